"""Aggregates over the present intervals of a list."""

from collections.abc import Iterable

from sched_core.bridge.operand import Expr
from sched_core.expressions.accessors import end_of
from sched_core.terms import maximum
from sched_core.variables.interval import IntervalVar, interval_list


def makespan(intervals: Iterable[IntervalVar]) -> Expr:
    """The latest end of the present intervals, or 0 when there is none."""
    return Expr(maximum(*(end_of(x).term for x in interval_list(intervals, "makespan"))))
