"""Sums and comparisons of times that lie between two steps.

In `end_of(a) + 90 seconds`, with steps of a minute, neither 1 nor 2 is safe: that depends on the side of the
comparison on which the sum will stand. So a sum remembers what rounding took from it, and the comparison,
which knows the safe side, is the one to round.
"""

from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from sched_core.operators import operate
from sched_model.building import add
from sched_model.timescale import Rounding
from schedport_xcsp.terms import Term

EXACT_OPERATORS: dict[str, Rounding | None] = {
    **{"add": None, "sub": None},
    **{"le": "down", "gt": "down", "ge": "up", "lt": "up"},
}
"""For a comparison, the rounding of its right side that keeps its truth for every whole left side."""


class Unrounded(NamedTuple):
    """The value `term + excess`."""

    term: Term
    excess: Fraction | int = 0


def operate_exactly(name: str, left: Unrounded, right: Unrounded) -> Unrounded:
    """Apply one of `EXACT_OPERATORS`."""
    if name == "add":
        return Unrounded(operate(name, left.term, right.term), left.excess + right.excess)
    if name == "sub":
        return Unrounded(operate(name, left.term, right.term), left.excess - right.excess)
    to_whole = ceil if EXACT_OPERATORS[name] == "up" else floor
    return Unrounded(operate(name, left.term, add(right.term, to_whole(right.excess - left.excess))))
