"""The linear form of a term: a constant, and a coefficient for each part that is not a sum.

`3 * (x + 2) - max(y, z)` has the constant 6, and the coefficients 3 for `x` and -1 for `max(y, z)`.
"""

from collections.abc import Iterable
from math import prod
from typing import NamedTuple

from schedport_xcsp.terms import Op, Term


class Linear(NamedTuple):
    """The parts stand in the order of their first use, and no weight is 0."""

    weights: dict[Term, int]
    constant: int


def linear_form(term: Term, minus: Term = 0) -> Linear:
    """Return the linear form of `term - minus`."""
    return linear_sum([(1, term), (-1, minus)])


def linear_sum(weighted: Iterable[tuple[int, Term]]) -> Linear:
    """Return the linear form of a sum of terms, each with a constant factor."""
    weights: dict[Term, int] = {}
    constant = 0
    pending = list(weighted)[::-1]  # a stack, since a long chain of subtractions is deep
    while pending:
        weight, term = pending.pop()
        if isinstance(term, int):
            constant += weight * term
        elif isinstance(term, Op) and (parts := _parts(weight, term)) is not None:
            pending += reversed(parts)
        else:
            weights[term] = weights.get(term, 0) + weight
    return Linear({part: weight for part, weight in weights.items() if weight}, constant)


def _parts(weight: int, term: Op) -> list[tuple[int, Term]] | None:
    """Return the weighted operands of a linear operation, or None for any other."""
    name, args = term
    if name == "add":
        return [(weight, arg) for arg in args]
    if name == "sub":
        return [(weight, args[0]), (-weight, args[1])]
    if name == "neg":
        return [(-weight, args[0])]
    if name != "mul":
        return None
    unknown = tuple([arg for arg in args if not isinstance(arg, int)])
    if len(unknown) == len(args) > 1:
        return None
    factor = prod([arg for arg in args if isinstance(arg, int)])
    rest = Op("mul", unknown) if len(unknown) > 1 else unknown[0] if unknown else 1
    return [(weight * factor, rest)]
