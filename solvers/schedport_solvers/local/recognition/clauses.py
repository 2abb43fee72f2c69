"""Formulas as clauses, whose literals are linear inequalities on times or opaque conditions."""

from collections.abc import Callable, Mapping
from functools import cache
from itertools import product
from math import prod
from typing import TypeAlias

from schedport_solvers.linear import Linear, linear
from schedport_xcsp.domains import Domain
from schedport_xcsp.terms import Op, Term, names_in, op

Literal: TypeAlias = Linear | Term
"""A `Linear` is true when it is at most 0."""
Clause: TypeAlias = list[Literal]

_OPPOSITES = {"le": "gt", "gt": "le", "lt": "ge", "ge": "lt", "eq": "ne", "ne": "eq"}
_MOST_CLAUSES = 16


def combined(first: Linear, second: Linear, factor: int, constant: int = 0) -> Linear:
    """`first + factor * second + constant`"""
    weights = dict(first.weights)
    for atom, weight in second.weights.items():
        weights[atom] = weights.get(atom, 0) + factor * weight
        if not weights[atom]:
            del weights[atom]
    return Linear(weights, first.constant + factor * second.constant + constant)


def as_choice(term: Term, domains: Mapping[str, Domain]) -> tuple[Term, Term, Term] | None:
    """Read `if(test, a, b)`, or a product with a 0/1 variable, as the test and its two outcomes."""
    match term:
        case Op("if", (test, then, otherwise)):
            return test, then, otherwise
        case Op("mul", (left, right)):
            for flag, other in ((left, right), (right, left)):
                if isinstance(flag, str) and domains[flag].ranges == ((0, 1),):
                    return flag, other, 0
                if isinstance(flag, Op) and flag.name in _OPPOSITES:
                    return flag, other, 0
    return None


class Clausifier:
    """`is_time` tells the variables whose comparisons are to be opened up."""

    def __init__(self, domains: Mapping[str, Domain], is_time: Callable[[str], bool]) -> None:
        self._domains = domains
        self._linear = cache(linear)
        self.has_time: Callable[[Term], bool] = cache(lambda term: any(map(is_time, names_in(term))))

    def clauses(self, formula: Term, positive: bool = True) -> list[Clause]:
        """Return clauses that all hold exactly when the formula has the given truth value."""
        whole: list[Clause] = [[formula if positive else op("not", formula)]]
        match formula:
            case Op("not", (inner,)):
                return self.clauses(inner, not positive)
            case Op("imp", (premise, conclusion)):
                return self.clauses(op("or", op("not", premise), conclusion), positive)
            case Op("if", (test, then, otherwise)):
                cases = op("and", op("imp", test, then), op("or", test, otherwise))
                return self.clauses(cases, positive)
            case Op("and" | "or" as name, args):
                parts = [self.clauses(arg, positive) for arg in args]
                if (name == "and") == positive:
                    return [clause for part in parts for clause in part]
                return _either(parts) or whole
            case Op(name, (left, right)) if name in _OPPOSITES:
                name = name if positive else _OPPOSITES[name]
                if self.has_time(left) or self.has_time(right):
                    return self._comparison(name, self._linear(left), self._linear(right)) or whole
                return [[op(name, left, right)]]
        return whole

    def _comparison(self, name: str, left: Linear, right: Linear) -> list[Clause] | None:
        if name == "eq":
            return self._at_most_zero(combined(left, right, -1)) + self._at_most_zero(
                combined(right, left, -1)
            )
        if name == "ne":
            sides = combined(left, right, -1, 1), combined(right, left, -1, 1)
            return _either([self._at_most_zero(side) for side in sides])
        small, large = (left, right) if name in ("le", "lt") else (right, left)
        return self._at_most_zero(combined(small, large, -1, int(name in ("lt", "gt"))))

    def _at_most_zero(self, form: Linear) -> list[Clause]:
        nested = [atom for atom in form.weights if isinstance(atom, Op) and self.has_time(atom)]
        # Each nested term multiplies the clauses, and a precedence has no use for more than two.
        for atom in nested if len(nested) <= 2 else ():
            weight = form.weights[atom]
            rest = combined(form, Linear({atom: 1}), -weight)
            if atom.name == ("max" if weight > 0 else "min"):
                forms = [combined(rest, self._linear(arg), weight) for arg in atom.args]
                return [clause for each in forms for clause in self._at_most_zero(each)]
            if choice := as_choice(atom, self._domains):
                test, *outcomes = choice
                then, otherwise = (self._at_most_zero(combined(rest, linear(x), weight)) for x in outcomes)
                guarded = _either([self.clauses(test, False), then]), _either([self.clauses(test), otherwise])
                if guarded[0] and guarded[1]:
                    return guarded[0] + guarded[1]
        return [[form]]


def _either(parts: list[list[Clause]]) -> list[Clause] | None:
    sizes = [len(part) for part in parts]
    if prod(sizes) > _MOST_CLAUSES * max(sizes):
        return None
    return [[literal for clause in chosen for literal in clause] for chosen in product(*parts)]
