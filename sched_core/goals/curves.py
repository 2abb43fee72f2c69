"""Piecewise-linear costs of a time.

The cost is written as a sum of parts that all have a positive weight, and that each either rise after a date
or fall until one. So the proof of the horizon covers it, and a convex cost needs no case distinction.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from math import lcm
from typing import Any, NamedTuple

from sched_core.arguments import integer, listed, two_items
from sched_core.bridge.operand import Expr
from sched_core.errors import ModelError
from sched_core.goals.lateness import cost_of_end
from sched_core.times import time_steps
from sched_model.building import add, le, lt, maximum, minimum, mul, sub
from schedport_xcsp.terms import Term

_NAME = "piecewise_linear"


class _Point(NamedTuple):
    time: int
    cost: int


def piecewise_linear(time: Any, points: Any, slope_before: int = 0, slope_after: int = 0) -> Expr:
    """The cost of a time, or of an interval's end, along the straight lines through `(time, cost)` points.

    Outside the points it goes on with the two slopes, which are costs for each step of time. Two points at
    one time make a jump: the first holds until that time and at it, and the second after it.
    """
    corners = _read_points(points)
    before = integer(slope_before, f"{_NAME}: slope_before")
    after = integer(slope_after, f"{_NAME}: slope_after")
    has_jump = any(a.time == b.time for a, b in pairwise(corners))
    slopes = [before, *_slopes(corners), after]
    parts = _hinges if slopes == sorted(slopes) and not has_jump else _ramps
    return Expr(cost_of_end(time, lambda at: add(*parts(at, corners, slopes)), _NAME))


def _read_points(points: object) -> list[_Point]:
    corners = []
    for point in listed(points, f"{_NAME}: the points"):
        time, cost = two_items(point, f"{_NAME}: a point (time, cost)")
        corners.append(
            _Point(time_steps(time, f"{_NAME}: a time", "down"), integer(cost, f"{_NAME}: a cost"))
        )
    if not corners:
        raise ModelError(f"{_NAME}: there is no point")
    for number, (a, b) in enumerate(pairwise(corners), 2):
        if b.time < a.time:
            raise ModelError(
                f"{_NAME}: the times must not fall, but point {number} lies before the one before it"
            )
    return corners


def _slopes(corners: list[_Point]) -> list[int]:
    """Return the slope from each point to the next, which is 0 at a jump."""
    slopes = [
        Fraction(b.cost - a.cost, b.time - a.time) if a.time < b.time else 0 for a, b in pairwise(corners)
    ]
    for number, slope in enumerate(slopes, 1):
        if slope.denominator > 1:
            factor = lcm(*(each.denominator for each in slopes))
            raise ModelError(
                f"{_NAME}: from point {number} to the next, the cost changes by {slope} in each step, "
                f"which must be a whole number. Count costs in smaller units: multiply them all by {factor}"
            )
    return [int(slope) for slope in slopes]


def _after(time: Term, date: int) -> Term:
    return maximum(sub(time, date), 0)


def _until(time: Term, date: int) -> Term:
    return maximum(sub(date, time), 0)


def _weighted(part: Term, weight: int) -> Term:
    return mul(part, weight) if weight else 0


def _hinges(time: Term, corners: list[_Point], slopes: list[int]) -> Iterator[Term]:
    """Yield a convex cost as its value at the lowest point, and a hinge wherever the slope changes."""
    lowest = min(corners, key=lambda corner: corner.cost)
    yield lowest.cost
    for corner, (left, right) in zip(corners, pairwise(slopes), strict=True):
        if corner.time <= lowest.time:
            yield _weighted(_until(time, corner.time), (0 if corner is lowest else right) - left)
        if corner.time >= lowest.time:
            yield _weighted(_after(time, corner.time), right - (0 if corner is lowest else left))


def _ramps(time: Term, corners: list[_Point], slopes: list[int]) -> Iterator[Term]:
    """Yield any cost as a part for each stretch, which is 0 at the stretch's lower end."""
    yield corners[0].cost
    yield _weighted(_until(time, corners[0].time), -slopes[0])
    for (a, b), slope in zip(pairwise(corners), slopes[1:], strict=False):
        rise = b.cost - a.cost
        yield min(rise, 0)
        if a.time == b.time:
            yield _weighted(lt(a.time, time) if rise > 0 else le(time, a.time), abs(rise))
        else:
            distance = _after(time, a.time) if rise > 0 else _until(time, b.time)
            yield _weighted(minimum(distance, b.time - a.time), abs(slope))
    yield _weighted(_after(time, corners[-1].time), slopes[-1])
