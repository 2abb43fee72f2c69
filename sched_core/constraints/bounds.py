"""Release dates and deadlines. Each holds vacuously when the interval is absent."""

from sched_core.arguments import paper_names
from sched_core.bridge.conversion import Operand
from sched_core.bridge.operand import Expr
from sched_core.variables.interval import IntervalVar, dated
from sched_model.window import INTERVAL_MAX


def release_date(interval: IntervalVar, time: Operand) -> Expr:
    """`s >= time`. `interval >= time` says the same."""
    return dated("release_date", interval, time, INTERVAL_MAX)


def deadline(interval: IntervalVar, time: Operand) -> Expr:
    """`e <= time`. `interval <= time` says the same."""
    return dated("deadline", interval, 0, time)


@paper_names(earliest="earliest_start", latest="latest_end")
def time_window(interval: IntervalVar, earliest_start: Operand, latest_end: Operand) -> Expr:
    """`s >= earliest_start` and `e <= latest_end`."""
    return dated("time_window", interval, earliest_start, latest_end)
