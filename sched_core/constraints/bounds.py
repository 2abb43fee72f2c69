"""Release dates and deadlines. Each holds vacuously when the interval is absent."""

from dataclasses import dataclass

from sched_core.algebra import all_of, implies, le
from sched_core.arguments import paper_names
from sched_core.bridge.operand import Expr, Operand, as_term
from sched_core.constraints.rule import Formula
from sched_core.lowering.survey import Survey
from sched_core.terms import Term, bounds
from sched_core.variables.attribute import Attribute, presence
from sched_core.variables.interval import IntervalVar, one_interval
from sched_core.variables.window import INTERVAL_MAX, Window, check_date


@dataclass(frozen=True, eq=False, repr=False)
class TimeWindow(Formula):
    """`p(x)  =>  earliest <= s(x) and e(x) <= latest`"""

    tag = "bounds"

    earliest: Term
    latest: Term

    def assume(self, facts: Survey) -> None:
        window = Window(start=(bounds(self.earliest)[0], INTERVAL_MAX), end=(0, bounds(self.latest)[1]))
        facts.restrict(self.intervals[0], window)


def _window(construct: str, interval: object, earliest: object, latest: object) -> Expr:
    x = one_interval(interval, construct)
    lo, hi = (as_term(time, f"{construct} of {x!r}: the time") for time in (earliest, latest))
    check_date(bounds(lo)[0], f"{construct} of {x!r}")
    inside = all_of(le(lo, Attribute(x, "start")), le(Attribute(x, "end"), hi))
    return Expr(TimeWindow(construct, (x,), implies(presence(x), inside), lo, hi))


def release_date(interval: IntervalVar, time: Operand) -> Expr:
    """`s >= time`. `interval >= time` says the same."""
    return _window("release_date", interval, time, INTERVAL_MAX)


def deadline(interval: IntervalVar, time: Operand) -> Expr:
    """`e <= time`. `interval <= time` says the same."""
    return _window("deadline", interval, 0, time)


@paper_names(earliest="earliest_start", latest="latest_end")
def time_window(interval: IntervalVar, earliest_start: Operand, latest_end: Operand) -> Expr:
    """`s >= earliest_start` and `e <= latest_end`."""
    return _window("time_window", interval, earliest_start, latest_end)
