"""Periods in which an interval may not start, end or run. Each holds vacuously when it is absent."""

from collections.abc import Iterable
from typing import Any

from sched_core.arguments import listed, paper_names, two_items
from sched_core.bridge.operand import Expr
from sched_core.errors import ModelError
from sched_core.recording import current
from sched_core.stating import state
from sched_core.times import exact_steps, period_steps
from sched_core.variables.interval import IntervalVar, one_interval
from sched_model.constructs.timing import Forbidden

Periods = Iterable[tuple[Any, Any]]


def _read_periods(periods: object, what: str) -> tuple[tuple[int, int], ...]:
    label = f"{what}: a period"
    pairs = [two_items(period, label) for period in listed(periods, f"{what}: the periods")]
    for a, b in pairs:
        if exact_steps(a, label, "down") >= exact_steps(b, label, "up"):
            raise ModelError(f"{what}: the period ({a}, {b}) is empty")
    return tuple(sorted(period_steps(period, label) for period in pairs))


def _forbid(construct: str, interval: object, periods: object) -> Expr:
    x = one_interval(interval, construct)
    shared = current().read_once("periods", periods, lambda: _read_periods(periods, f"{construct} of {x!r}"))
    return state(construct, Forbidden, x.number, construct.removeprefix("forbid_"), shared)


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
