"""Formulas as clauses, so that a precedence or a disjunction looks the same however it was spelt.

A literal is a linear form that must be at most 0, or any other term that must be true.
"""

from collections.abc import Callable
from itertools import product
from math import prod
from typing import TypeAlias

from sched_model.building import negate
from schedport_xcsp.bounds import is_predicate
from schedport_xcsp.linear import Linear, linear_sum
from schedport_xcsp.terms import Op, Term, names_in, op

Literal: TypeAlias = Linear | Term
Clause: TypeAlias = list[Literal]

ORDERS = {"le": (1, 0), "lt": (1, 1), "ge": (-1, 0), "gt": (-1, 1)}
"""For each comparison of `a` with `b`, the factor and the constant that make `a - b` at most 0."""

_MOST_GROWTH = 16
"""A disjunction of conjunctions stays one literal when it would multiply the clauses by more."""
_MOST_NESTED = 2


def at_most_zero(comparison: Op) -> Linear:
    """Return the form that is at most 0 exactly when one of `ORDERS` holds."""
    sign, strictness = ORDERS[comparison.name]
    left, right = comparison.args
    return linear_sum(((sign, left), (-sign, right), (1, strictness)))


class Clausifier:
    """Equalities and conditional values are opened up only where they hold one of `times`."""

    def __init__(self, times: set[str], is_flag: Callable[[Term], bool]) -> None:
        self._times, self._is_flag = times, is_flag

    def has_time(self, term: Term) -> bool:
        """Say whether the term uses one of the times."""
        return not self._times.isdisjoint(names_in(term))

    def clauses(self, formula: Term) -> list[Clause]:
        """Return clauses that all hold exactly when the formula does."""
        if not isinstance(formula, Op):
            return [[formula]]
        name, args = formula
        if name in ORDERS:
            return self._inequality(at_most_zero(formula))
        if name == "or":
            return _either([self.clauses(arg) for arg in args]) or [[formula]]
        if name == "and":
            return [clause for arg in args for clause in self.clauses(arg)]
        simpler = self._simpler(formula)
        return [[formula]] if simpler is None else self.clauses(simpler)

    def _simpler(self, formula: Op) -> Term | None:
        """Return the formula with `and`, `or` or an order on top, if it can be written so."""
        match formula:
            case Op("imp", (premise, conclusion)):
                return op("or", negate(premise), conclusion)
            case Op("if", (test, then, otherwise)):
                return op("and", op("imp", test, then), op("or", test, otherwise))
            case Op("eq", (a, b)) if self.has_time(formula):
                return op("and", op("le", a, b), op("ge", a, b))
            case Op("ne", (a, b)) if self.has_time(formula):
                return op("or", op("lt", a, b), op("gt", a, b))
            case Op("not", (Op("not", (inner,)),)):
                return inner
            case Op("not", (Op("and" | "or" as name, args),)):
                return Op("or" if name == "and" else "and", tuple(map(negate, args)))
            case Op("not", (Op("imp", (premise, conclusion)),)):
                return op("and", premise, negate(conclusion))
            case Op("not", (inner,)) if (opposite := negate(inner)) != formula:
                return opposite
        return None

    def _inequality(self, form: Linear) -> list[Clause]:
        nested = [part for part in form.weights if isinstance(part, Op)]
        for part in nested if len(nested) <= _MOST_NESTED else ():
            if part.name == ("max" if form.weights[part] > 0 else "min"):
                return [clause for arg in part.args for clause in self._inequality(_with(form, part, arg))]
            if self.has_time(part) and (cases := self._cases(part)):
                test, then, otherwise = cases
                when = _either([self.clauses(negate(test)), self._inequality(_with(form, part, then))])
                unless = _either([self.clauses(test), self._inequality(_with(form, part, otherwise))])
                if when and unless:
                    return when + unless
        return [[form]]

    def _cases(self, term: Op) -> tuple[Term, ...] | None:
        """Read `if(test, a, b)`, or a product with a 0/1 value, as the test and its two outcomes."""
        if term.name == "if":
            return term.args
        if term.name == "mul" and len(term.args) == 2:
            for test, other in (term.args, term.args[::-1]):
                if self._is_flag(test) or is_predicate(test):
                    return test, other, 0
        return None


def _with(form: Linear, part: Term, replacement: Term) -> Linear:
    parts = [(weight, replacement if each is part else each) for each, weight in form.weights.items()]
    return linear_sum([*parts, (1, form.constant)])


def _either(options: list[list[Clause]]) -> list[Clause] | None:
    sizes = [len(option) for option in options]
    if prod(sizes) > _MOST_GROWTH * max(sizes):
        return None
    return [[literal for clause in chosen for literal in clause] for chosen in product(*options)]
