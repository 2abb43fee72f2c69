"""Any lowered formula, posted in the few shapes that every solver gets right.

Solvers match expressions against patterns, and misread some: an `if`, a variable that occurs twice, `div` and
`mod` of a negative value. So an `intension` here is an atom, an `or` of atoms and 0/1 variables, or `eq(z,e)`
for one operation `e`. An atom compares up to three different variables and a constant by addition. Anything
else gets a variable of its own, or becomes a `sum`, `maximum` or `minimum`.

`schedport_xcsp.rewrites.shallow` goes further for the portfolio's solvers, and leaves no tree in a list. This
file keeps those small trees, since without them a sum of comparisons takes a variable for each.
"""

from collections.abc import Iterable, Sequence

from sched_model.lowering.target.algebra import (
    Var,
    absolute,
    add,
    any_of,
    bounds,
    choose,
    divide,
    eq,
    implies,
    lt,
    mul,
    ne,
    neg,
    negate,
    sub,
    truth,
)
from sched_model.lowering.target.atoms import (
    RELATIONS,
    fits_in_a_list,
    is_atom,
    is_linear,
    is_product,
    is_scaled,
    linear_atom,
    smaller_formulas,
)
from sched_model.lowering.target.declarations import Declarations
from sched_model.lowering.target.narrowing import factored, possible_values
from schedport_xcsp.bounds import EITHER, PREDICATES, meet
from schedport_xcsp.constraints import Condition, Extremum, Intension, Sum
from schedport_xcsp.domains import Domain
from schedport_xcsp.linear import linear_form
from schedport_xcsp.terms import Op, Term, names_in

_EXTREMA = {"max": "maximum", "min": "minimum"}


class Shallow(Declarations):
    """Posts formulas, and gives terms their variables."""

    def require(self, formula: Term) -> None:
        """Make a lowered formula hold."""
        formula = truth(formula)
        if isinstance(formula, int):
            if not formula:  # solvers reject a constraint without variables
                never = self.once(
                    "impossible", lambda: self.new_var("impossible", Domain.between(0, 1), None)
                )
                self.emit(Intension, Op("eq", (never, 0)))
                self.emit(Intension, Op("eq", (never, 1)))
        elif not isinstance(formula, Op):
            self.emit(Intension, Op("eq", (formula, 1)))
        elif is_atom(formula):
            self.emit(Intension, formula)
        elif (clauses := smaller_formulas(formula)) is not None:
            for clause in clauses:
                self.require(clause)
        elif formula.name == "not":
            self.emit(Intension, Op("eq", (formula.args[0], 0)))
        elif formula.name == "or":
            self._require_some([self._literal(arg) for arg in formula.args])
        elif formula.name == "iff":
            self._require_equal(self.variable(formula.args[0], "holds"), formula.args[1])
        elif formula.name == "eq":
            self._require_equal(*formula.args)
        else:
            self._require_linear(formula.name, *formula.args)

    def _require_some(self, literals: list[Term]) -> None:
        clause = any_of(*literals)
        if not (isinstance(clause, Op) and clause.name == "or"):
            self.require(clause)
        elif not any(negate(literal) in clause.args for literal in clause.args if isinstance(literal, Var)):
            self.emit(Intension, clause)

    def _require_equal(self, a: Term, b: Term) -> None:
        for z, term in (a, b), (b, a):
            if isinstance(z, Var) and isinstance(term, Op) and not is_linear(term):
                fits = term.name not in PREDICATES or z.bounds == EITHER
                if fits and z not in names_in(term):
                    self._define(z, term)
                    return
        self._require_linear("eq", a, b)

    def _require_linear(self, relation: str, a: Term, b: Term) -> None:
        weights, constant = self.weights(a, b, inline=False)
        if (atom := linear_atom(relation, weights, constant)) is None:
            self._emit_sum(relation, weights, constant)
        elif isinstance(atom, Op) and atom.name != "not":
            self.emit(Intension, atom)
        else:
            self.require(atom)

    def require_sum(self, a: Term, relation: str, b: Term) -> None:
        """Make `a <relation> b` hold, as a `sum` even where an atom would do."""
        self._emit_sum(relation, *self.weights(a, b, inline=True))

    def _emit_sum(self, relation: str, weights: dict[Term, int], constant: int) -> None:
        whole = RELATIONS[relation](add(*(mul(part, weight) for part, weight in weights.items())), -constant)
        if len(weights) < 2 or isinstance(whole, int):
            self.require(whole)
            return
        coefficients, constant = list(weights.values()), constant + (relation == "lt")
        relation = "le" if relation == "lt" else relation
        if max(coefficients) < 0:
            coefficients, constant = [-c for c in coefficients], -constant
            relation = "ge" if relation == "le" else relation
        self.emit(Sum, tuple(weights), tuple(coefficients), Condition(relation, -constant))

    def weights(self, a: Term, b: Term, inline: bool) -> tuple[dict[Term, int], int]:
        """Return `a - b` as coefficients and a constant. Its parts are variables, or perhaps small trees."""
        found, constant = linear_form(a, b)
        weights: dict[Term, int] = {}
        for whole, times in found.items():
            part, factor = factored(whole)
            weight = times * factor
            operand = self.operand(part) if inline or len(found) > 2 else self.variable(part, _hint(part))
            weights[operand] = weights.get(operand, 0) + weight
        return {part: weight for part, weight in weights.items() if weight}, constant

    def operand(self, term: Term) -> Term:
        """Return what can stand for the term in the list of a sum, a maximum or an objective."""
        match term:
            case Op("if", (Var() as switch, then, 0)):
                term = product if fits_in_a_list(product := mul(switch, then)) else term
        return term if fits_in_a_list(term) else self.variable(term, _hint(term))

    def operands(self, terms: Sequence[Term]) -> list[Term]:
        """Return what can stand for the terms in the list of a maximum, each once."""
        return list(dict.fromkeys(map(self.operand, terms)))

    def _literal(self, predicate: Term) -> Term:
        """Return an atom, or a 0/1 variable or its negation, that is true when the predicate is."""
        if not isinstance(predicate, Op) or predicate.name == "not" or is_atom(predicate):
            return predicate
        if predicate.name not in RELATIONS:
            return self.variable(predicate, "holds")
        weights, constant = self.weights(predicate.args[0], predicate.args[1], inline=False)
        if (atom := linear_atom(predicate.name, weights, constant)) is not None and not is_product(atom):
            return atom
        total = self.variable(add(*(mul(part, weight) for part, weight in weights.items())), "total")
        return RELATIONS[predicate.name](total, -constant)

    def copy(self, term: Term, hint: str) -> Var:
        """Declare a new variable that equals the lowered term."""
        variable = self.new_var(hint, possible_values(term), term)
        self._require_equal(variable, term)
        return variable

    def variable(self, term: Term, hint: str) -> Var:
        """Return a variable that equals the lowered term, for the places where XCSP3 takes nothing else."""
        return term if isinstance(term, Var) else self.once(("variable", term), lambda: self.copy(term, hint))

    def distinct(self, terms: Iterable[Term], hint: str, taken: set[Var] | None = None) -> list[Var]:
        """Return a variable for each term, all different, and none of those in `taken`, which grows."""
        taken, found = set() if taken is None else taken, []
        repeats: dict[Var, int] = {}
        for term in terms:
            variable = original = self.variable(term, "constant" if isinstance(term, int) else hint)
            while variable in taken:
                repeats[original] = repeats.get(original, 0) + 1
                variable = self._twin(original, repeats[original])
            taken.add(variable)
            found.append(variable)
        return found

    def _twin(self, original: Var, number: int) -> Var:
        return self.once(("twin", original, number), lambda: self.copy(original, f"{original}_copy"))

    def clamped(self, term: Term, lo: int, hi: int, hint: str) -> Term:
        """Require the term to lie in a range, and return an equal one whose bounds show it."""
        least, most = bounds(term)
        if lo <= least and most <= hi:
            return term

        def make() -> Term:
            inside = (
                self.between(hint, *meet((lo, hi), (least, most)), term) if lo <= most and least <= hi else lo
            )
            self.require(eq(inside, term))
            return inside

        return self.once(("clamped", term, lo, hi), make)

    def _define(self, z: Var, term: Op) -> None:
        """Make `z` equal a term that is not a sum and does not hold `z`."""
        match term.name, term.args:
            case "if", (test, then, otherwise):
                test = self._literal(test)
                self.require(implies(test, eq(z, then)))
                self.require(any_of(test, eq(z, otherwise)))
            case "max" | "min", args:
                # CoSoCo crashes on a multiple of a variable here, whose values have gaps.
                listed = [self.variable(arg, "scaled") if is_scaled(arg) else arg for arg in args]
                self.emit(Extremum, _EXTREMA[term.name], tuple(self.operands(listed)), Condition("eq", z))
            case "mul", (*others, last):
                self.emit(
                    Intension, Op("eq", (z, Op("mul", tuple(self.distinct([mul(*others), last], "factor")))))
                )
            case "abs" | "dist", args:
                inner = args[0] if len(args) == 1 else sub(*args)
                self.emit(
                    Intension, Op("eq", (self._natural(z), Op("abs", (self.variable(inner, "difference"),))))
                )
            case "div" | "mod", (a, b):
                self._define_division(z, term.name, a, b)
            case _:
                self._define_truth(z, term)

    def _natural(self, z: Var) -> Var:
        """ACE refuses a result that may be negative where the operation cannot give one."""
        return self.variable(self.clamped(z, 0, max(z.bounds[1], 0), z), z)

    def _define_division(self, z: Var, name: str, a: Term, b: Term) -> None:
        if bounds(a)[0] < 0 or bounds(b)[0] < 1:
            divisor = self.clamped(absolute(b), 1, max(1, bounds(absolute(b))[1]), "divisor")
            size = divide(name, self.variable(absolute(a), "magnitude"), divisor)
            negative = lt(a, 0) if name == "mod" else ne(lt(a, 0), lt(b, 0))
            self.require(eq(z, choose(negative, neg(size), size)))
        elif isinstance(b, int):
            self.emit(Intension, Op("eq", (self._natural(z), Op(name, (self.variable(a, "dividend"), b)))))
        else:
            self.emit(
                Intension, Op("eq", (self._natural(z), Op(name, tuple(self.distinct([a, b], "operand")))))
            )

    def _define_truth(self, z: Var, predicate: Op) -> None:
        if predicate.name == "and" or predicate.name == "or":
            literals = [self._literal(arg) for arg in predicate.args]
            # `z = and(...)` is `not z = or(not ...)`.
            some, literals = (
                (z, literals) if predicate.name == "or" else (negate(z), [*map(negate, literals)])
            )
            self.require(any_of(negate(some), *literals))
            for literal in literals:
                self.require(implies(literal, some))
            return
        if predicate.name == "iff":
            atom = self._literal(eq(*(self.variable(arg, "holds") for arg in predicate.args)))
        else:
            atom = self._literal(predicate)
        if isinstance(atom, Op) and atom.name != "not":
            self.emit(Intension, Op("eq", (z, atom)))
        else:
            self._require_linear("eq", z, add(1, neg(atom.args[0])) if isinstance(atom, Op) else atom)


def _hint(term: Term) -> str:
    if not isinstance(term, Op):
        return "constant"
    return "holds" if term.name in PREDICATES else _EXTREMA.get(term.name, "value")
