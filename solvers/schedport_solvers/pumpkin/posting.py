"""State an instance in Pumpkin, once it has been through `forms.PASSES`.

Its formulas are shallow: an atom, an `or` of atoms, or the definition of a variable by an atom, `abs` or
`mul`. An atom is a linear comparison, which Pumpkin can make conditional on a literal.
"""

from typing import Any, TypeAlias

from pumpkin_solver import Comparator, Model, Predicate, constraints

from schedport_xcsp import constraints as c
from schedport_xcsp.bounds import is_predicate
from schedport_xcsp.domains import Domain
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.instance import Instance
from schedport_xcsp.linear import linear_form
from schedport_xcsp.rewrites.unary import within
from schedport_xcsp.terms import Op, Term, op

# Pumpkin's classes carry no types.
Integer: TypeAlias = Any
Literal: TypeAlias = Any
Stated: TypeAlias = Any

_OPPOSITE = {"lt": "ge", "le": "gt", "ge": "lt", "gt": "le", "eq": "ne", "ne": "eq"}
# A gap in a domain is cut out value by value up to this width, and by a clause beyond it.
_WIDEST_HOLE = 8


class Infeasible(Exception):
    """Propagation alone has shown that there is no solution. Pumpkin then takes nothing more."""


class Posting:
    """Raises `Infeasible`."""

    def __init__(self, instance: Instance, seed: int) -> None:
        self.model = Model(seed=seed % 2**64)
        self._tag = self.model.new_constraint_tag()  # tags only serve proof logs, so one does for all
        self._domains = instance.variables
        self._integers: dict[Term, Integer] = {}
        self._literals: dict[Term, Literal] = {}
        for name, domain in instance.variables.items():
            self._declare(name, domain)
        for constraint in instance.constraints:
            self._post(constraint)

    def integer(self, term: Term) -> Integer:
        """Return Pumpkin's variable for a name or a constant."""
        if isinstance(term, int) and term not in self._integers:
            self._integers[term] = self.model.new_integer_variable(term, term)
        return self._integers[term]

    def require(self, atom: Term, premise: Literal | None = None) -> None:
        """Make a linear comparison hold, or hold whenever the premise does."""
        assert isinstance(atom, Op)
        weights, constant = linear_form(*atom.args)
        sign = -1 if atom.name in ("ge", "gt") else 1
        terms = [self.integer(name).scaled(sign * weight) for name, weight in weights.items()]
        limit = -sign * constant - (atom.name in ("lt", "gt"))
        kinds = {"eq": constraints.Equals, "ne": constraints.NotEquals}
        kind = kinds.get(atom.name, constraints.LessThanOrEquals)
        self._add(kind(terms or [self.integer(0)], limit, self._tag), premise)

    def _add(self, constraint: Stated, premise: Literal | None = None) -> None:
        try:
            if premise is None:
                self.model.add_constraint(constraint)
            else:
                self.model.add_implication(constraint, premise)
        except RuntimeError:
            if not self.model.is_inconsistent():
                raise
        if self.model.is_inconsistent():
            raise Infeasible

    def _declare(self, name: str, domain: Domain) -> None:
        if domain.ranges == ((0, 1),):
            literal = self.model.new_boolean_variable()
            self._integers[name] = literal.as_integer()
            for value, is_value in (1, literal), (0, literal.negate()):
                self._literals[op("eq", name, value)] = self._literals[op("ne", name, 1 - value)] = is_value
        else:
            self._integers[name] = self.model.new_integer_variable(domain.lo, domain.hi)
            self._exclude(name, within(Domain.between(domain.lo, domain.hi), domain, inside=False))

    def _exclude(self, name: Term, values: Domain) -> None:
        for lo, hi in values.ranges:
            if hi - lo < _WIDEST_HOLE:
                for value in range(lo, hi + 1):
                    self.require(op("ne", name, value))
            else:
                self._post_clause((op("lt", name, lo), op("gt", name, hi)))

    def _post(self, constraint: c.Constraint) -> None:
        tag = self._tag
        match constraint:
            case c.Intension(predicate):
                self._post_formula(predicate)
            case c.Sum(terms, coefficients, (operator, int() | str() as limit)):
                products = [op("mul", a, x) for a, x in zip(coefficients, terms, strict=True)]
                self.require(op(operator, op("add", *products), limit))
            case c.Extension((str(name),), Domain() as values, positive):
                self._exclude(name, within(self._domains[name], values, inside=not positive))
            case c.Extension(terms, tuple() as rows, positive):
                table = constraints.Table if positive else constraints.NegativeTable
                self._add(table(self._all(terms), [list(row) for row in rows], tag))
            case c.AllDifferent(terms, ()):
                self._add(constraints.AllDifferent(self._all(terms), tag))
            case c.Extremum(kind, terms, ("eq", int() | str() as value)):
                extremum = constraints.Maximum if kind == "maximum" else constraints.Minimum
                self._add(extremum(self._all(terms), self.integer(value), tag))
            case c.Element(terms, str(index), ("eq", int() | str() as value)):
                self._add(
                    constraints.Element(self.integer(index), self._all(terms), self.integer(value), tag)
                )
            case c.Cumulative(origins, lengths, heights, ("le", int(capacity))):
                self._add(
                    constraints.Cumulative(self._all(origins), list(lengths), list(heights), capacity, tag)
                )
            case _:
                raise Unsupported(f"Pumpkin lacks this form of {type(constraint).__name__}")

    def _post_formula(self, predicate: Term) -> None:
        match predicate:
            case Op("or", atoms):
                self._post_clause(atoms)
            case Op("eq", (str(name), Op() as atom)) if is_predicate(atom):
                literal = self._literal(op("eq", name, 1))
                self.require(atom, literal)
                self.require(Op(_OPPOSITE[atom.name], atom.args), literal.negate())
            case Op("eq", (str(name), Op("abs", (signed,)))):
                self._add(constraints.Absolute(*self._all((signed, name)), self._tag))
            case Op("eq", (str(name), Op("mul", factors))):
                self._add(constraints.Times(*self._all((*factors, name)), self._tag))
            case _:
                self.require(predicate)

    def _post_clause(self, atoms: tuple[Term, ...]) -> None:
        if len(atoms) == 2 and not any(map(_is_on_one_variable, atoms)):
            # Two tasks in either order: one Boolean chooses the side.
            side = self.model.new_boolean_variable()
            self.require(atoms[0], side)
            self.require(atoms[1], side.negate())
        else:
            self._add(constraints.Clause([self._literal(atom) for atom in atoms], self._tag))

    def _literal(self, atom: Term) -> Literal:
        """Return a literal that is true exactly when the atom is."""
        if atom not in self._literals:
            assert isinstance(atom, Op)
            opposite = Op(_OPPOSITE[atom.name], atom.args)
            if _is_on_one_variable(atom):
                literal = self.model.predicate_as_boolean(self.predicate(atom), self._tag)
            else:
                literal = self.model.new_boolean_variable()
                self.require(atom, literal)
                self.require(opposite, literal.negate())
            self._literals[atom], self._literals[opposite] = literal, literal.negate()
        return self._literals[atom]

    def predicate(self, atom: Op) -> Any:
        """Return Pumpkin's own form of a comparison between a variable and a constant."""
        name, value = atom.args
        assert isinstance(value, int)
        comparator, shift = {
            "eq": (Comparator.Equal, 0),
            "ne": (Comparator.NotEqual, 0),
            "le": (Comparator.LessThanOrEqual, 0),
            "lt": (Comparator.LessThanOrEqual, -1),
            "ge": (Comparator.GreaterThanOrEqual, 0),
            "gt": (Comparator.GreaterThanOrEqual, 1),
        }[atom.name]
        return Predicate(self.integer(name), comparator, value + shift)

    def _all(self, terms: c.Terms) -> list[Integer]:
        return [self.integer(term) for term in terms]


def _is_on_one_variable(atom: Term) -> bool:
    return isinstance(atom, Op) and isinstance(atom.args[0], str) and isinstance(atom.args[1], int)
