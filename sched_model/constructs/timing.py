"""Constraints on when intervals run. Each holds vacuously when an interval that it relates is absent."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from sched_model.constructs.base import Rule
from sched_model.constructs.calendars import Calendar, Periods
from sched_model.names import Side
from sched_model.window import INTERVAL_MAX
from schedport_xcsp.terms import Term

MAX_DELAY = "max_delay"
"""The tag of the `TimeLag` for a precedence's upper limit, which runs backwards with the limit negated."""


@dataclass(frozen=True, slots=True)
class TimeLag(Rule):
    """`before_side(before) + delay <= after_side(after)`, or `=` when `exact`. The delay may be negative.

    The eight precedences, chains, and `first`, `last` and `before` on a sequence are all made of these.
    """

    before: int
    after: int
    before_side: Side = "end"
    after_side: Side = "start"
    delay: Term = 0
    exact: bool = False

    def mentions(self) -> Sequence[int]:
        return self.before, self.after

    def operands(self) -> Sequence[Term]:
        return (self.delay,)


@dataclass(frozen=True, slots=True)
class TimeWindow(Rule):
    """`earliest <= s` and `e <= latest`: a release date, a deadline, or both."""

    interval: int
    earliest: Term = 0
    latest: Term = INTERVAL_MAX

    def mentions(self) -> Sequence[int]:
        return (self.interval,)

    def operands(self) -> Sequence[Term]:
        return self.earliest, self.latest


@dataclass(frozen=True, slots=True)
class Forbidden(Rule):
    """For each period `(a, b)`: `s` is not in `[a, b)`; or `e` is not in `(a, b]`; or `e <= a or s >= b`.

    The periods are sorted, none is empty, and they may overlap. A `b` of `INTERVAL_MAX` or more means for
    ever. Rules with the same periods share one tuple.

    With `calendars`, the periods are written out from them: they are the times at which one is closed.
    """

    interval: int
    what: Literal["start", "end", "extent"]
    periods: Periods
    calendars: tuple[Calendar, ...] = ()

    def mentions(self) -> Sequence[int]:
        return (self.interval,)
