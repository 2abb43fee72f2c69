"""An instance under construction, and the way in which a rule on constraints becomes a pass."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import wraps
from itertools import count
from typing import TypeAlias

from schedport_xcsp.bounds import Bounds
from schedport_xcsp.constraints import Condition, Constraint, Intension
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Instance
from schedport_xcsp.rewrites.formulas import normal, truth
from schedport_xcsp.rewrites.unary import restriction, satisfying_values
from schedport_xcsp.terms import Op, Term, names_in, op

Pass: TypeAlias = Callable[[Instance], Instance]


class Draft:
    """Starts with an instance's variables.

    Each variable that it adds is a function of the others, so that solutions correspond one to one.
    """

    def __init__(self, original: Instance, keep_constraints: bool = False) -> None:
        self.domains = dict(original.variables)
        self.constraints = list(original.constraints) if keep_constraints else []
        self._original = original
        self._names = (f"aux_{number}" for number in count())
        self._defined: dict[tuple[Term, Bounds], str] = {}

    def instance(self) -> Instance:
        return replace(self._original, variables=self.domains, constraints=tuple(self.constraints))

    def post(self, constraint: Constraint) -> None:
        self.constraints.append(constraint)

    @contextmanager
    def collecting(self) -> Iterator[list[Constraint]]:
        """Divert what is posted meanwhile into a list, for a pass that goes on rewriting it."""
        kept, self.constraints = self.constraints, []
        try:
            yield self.constraints
        finally:
            self.constraints = kept

    def require(self, formula: Term) -> None:
        predicate, _ = truth(normal(formula, self))
        if isinstance(predicate, Op):
            for part in predicate.args if predicate.name == "and" else [predicate]:
                self._post_predicate(part)
        elif not predicate:
            a, b = self.fresh((0, 1)), self.fresh((0, 1))  # no solver takes a constant as a constraint
            self.constraints += [Intension(op("lt", a, b)), Intension(op("lt", b, a))]

    def _post_predicate(self, predicate: Term) -> None:
        names = names_in(predicate)
        name = next(names)
        unary = all(other == name for other in names)
        values = satisfying_values(predicate, name, self.domains[name]) if unary else None
        if values is None:
            self.post(Intension(predicate))
        else:
            self.restrict(name, values)

    def restrict(self, name: str, values: Domain) -> None:
        """Keep the variable to these values of its domain."""
        if not values.ranges:
            self.require(0)
        elif values != self.domains[name]:
            self.constraints += restriction(name, values, self.domains[name])

    def simplified(self, term: Term) -> Term:
        return normal(term, self)[0]

    def span(self, term: Term) -> Bounds:
        return normal(term, self)[1]

    def fresh(self, values: Bounds | Domain) -> str:
        """Declare a variable. The caller posts what defines it."""
        name = next(n for n in self._names if n not in self.domains and n not in self._original.arrays)
        self.domains[name] = values if isinstance(values, Domain) else Domain.between(*values)
        return name

    def variable(self, term: Term, within: Bounds | None = None) -> str:
        """Return a variable that equals the term. With `within`, the term is required to lie in that span."""
        if isinstance(term, str) and within is None:
            return term
        if within and within[0] > within[1]:
            self.require(0)
        simple, span = normal(term, self)
        limits = _overlap(span, within or span)
        if isinstance(simple, str) and limits == span:
            return simple
        if (simple, limits) not in self._defined:
            self._defined[simple, limits] = self._define(simple, limits)
        return self._defined[simple, limits]

    def copy(self, variable: str) -> str:
        """Return a new variable that equals this one."""
        name = self.fresh(self.domains[variable])
        self.require(op("eq", name, variable))
        return name

    def _define(self, term: Term, limits: Bounds) -> str:
        name = self.fresh(limits)
        self.require(op("eq", name, term))
        return name


def _overlap(span: Bounds, within: Bounds) -> Bounds:
    """Without an overlap, return a value of `within`, which the term then fails to equal."""
    lo, hi = max(span[0], within[0]), min(span[1], within[1])
    return (lo, hi) if lo <= hi else (within[0], within[0])


def meets(value: Term, condition: Condition) -> Term:
    """Return the formula that says that the value meets the condition."""
    if not isinstance(condition.operand, Domain):
        return op(condition.operator, value, condition.operand)
    inside = any_of(
        *(
            op("eq", value, lo) if lo == hi else op("and", op("ge", value, lo), op("le", value, hi))
            for lo, hi in condition.operand.ranges
        )
    )
    return inside if condition.operator == "in" else op("not", inside)


def any_of(*formulas: Term) -> Term:
    return op("or", *formulas) if formulas else 0


def all_of(*formulas: Term) -> Term:
    return op("and", *formulas) if formulas else 1


def constraint_pass(rule: Callable[[Draft, Constraint], None]) -> Pass:
    """Make a pass of a rule that posts to the draft what stands for one constraint."""

    @wraps(rule, assigned=("__module__", "__name__", "__doc__"))
    def apply(instance: Instance) -> Instance:
        draft = Draft(instance)
        for constraint in instance.constraints:
            rule(draft, constraint)
        return draft.instance()

    return apply
