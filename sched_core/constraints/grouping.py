"""`alternative`, `span` and `synchronize`: one interval that stands for several."""

from collections.abc import Iterable

from sched_core.arguments import integer
from sched_core.bridge.operand import Expr
from sched_core.stating import state
from sched_core.variables.interval import (
    IntervalVar,
    distinct_intervals,
    interval_list,
    numbers,
    one_interval,
)
from sched_model.constructs.grouping import Alternative, Span, Synchronize


def alternative(main: IntervalVar, alternatives: Iterable[IntervalVar], cardinality: int = 1) -> Expr:
    """When `main` is present, exactly `cardinality` members are, with its start and end; else none is."""
    what = f"alternative of {one_interval(main, 'alternative')!r}"
    members = distinct_intervals([main, *interval_list(alternatives, what)], what)[1:]
    count = integer(cardinality, f"{what}: cardinality", at_least=1)
    return state("alternative", Alternative, main.number, numbers(members), count)


def span(main: IntervalVar, subtasks: Iterable[IntervalVar]) -> Expr:
    """`main` is present exactly when a subtask is, and runs from their first start to their last end."""
    return state("span", Span, one_interval(main, "span").number, numbers(interval_list(subtasks, "span")))


def synchronize(main: IntervalVar, intervals: Iterable[IntervalVar]) -> Expr:
    """When `main` is present, each present interval has its start and end."""
    leader = one_interval(main, "synchronize")
    return state("synchronize", Synchronize, leader.number, numbers(interval_list(intervals, "synchronize")))
