"""Periods in which an interval may not start, end or run. Each holds vacuously when it is absent."""

from collections.abc import Iterable
from dataclasses import dataclass

from sched_core.algebra import all_of, any_of, implies, le, lt
from sched_core.arguments import listed, pair, paper_names
from sched_core.bridge.operand import Expr
from sched_core.constraints.rule import Rule
from sched_core.errors import ModelError
from sched_core.lowering.context import Lowering
from sched_core.lowering.horizon import Horizon
from sched_core.terms import Term
from sched_core.variables.interval import IntervalVar, one_interval

Periods = Iterable[tuple[int, int]]


@dataclass(frozen=True, eq=False, repr=False)
class Forbidden(Rule):
    """For each period `(a, b)`: `s` is not in `[a, b)`; or `e` is not in `(a, b]`; or `e <= a or s >= b`."""

    tag = "forbidden"

    periods: tuple[tuple[int, int], ...]

    def survey(self, horizon: Horizon) -> None:
        for _, stop in self.periods:
            horizon.date(stop + (self.construct == "forbid_end"))

    def lower(self, out: Lowering) -> Term:
        x = out.placement(self.intervals[0])

        def avoids(a: int, b: int) -> Term:
            before = lt(x.start, a) if self.construct == "forbid_start" else le(x.end, a)
            after = lt(b, x.end) if self.construct == "forbid_end" else le(b, x.start)
            return implies(x.present, any_of(before, after))

        return all_of(*(avoids(a, b) for a, b in self.periods))


def _forbid(construct: str, interval: object, periods: object) -> Expr:
    x = one_interval(interval, construct)
    what = f"{construct} of {x!r}"
    pairs = tuple(pair(period, f"{what}: a period") for period in listed(periods, f"{what}: the periods"))
    for a, b in pairs:
        if a >= b:
            raise ModelError(f"{what}: the period ({a}, {b}) is empty")
    return Expr(Forbidden(construct, (x,), pairs))


@paper_names(periods="forbidden_periods")
def forbid_start(interval: IntervalVar, forbidden_periods: Periods) -> Expr:
    """The interval starts in no period `[a, b)`."""
    return _forbid("forbid_start", interval, forbidden_periods)


@paper_names(periods="forbidden_periods")
def forbid_end(interval: IntervalVar, forbidden_periods: Periods) -> Expr:
    """The interval ends in no period `(a, b]`."""
    return _forbid("forbid_end", interval, forbidden_periods)


@paper_names(periods="forbidden_periods")
def forbid_extent(interval: IntervalVar, forbidden_periods: Periods) -> Expr:
    """`e <= a or s >= b` for each period `(a, b)`."""
    return _forbid("forbid_extent", interval, forbidden_periods)
