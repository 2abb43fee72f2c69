"""Aggregates over the present intervals of a list, and over expressions."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from sched_core.algebra import add, all_of, any_of, choose, maximum, minimum
from sched_core.arguments import paper_names
from sched_core.bridge.operand import Expr, Operand, as_term
from sched_core.errors import ModelError
from sched_core.expressions.times import Duration, HorizonValue
from sched_core.terms import Term
from sched_core.variables.attribute import Attribute, accessor, presence
from sched_core.variables.interval import IntervalVar, interval_list, one_interval
from sched_core.variables.window import INTERVAL_MAX


def count_present(intervals: Iterable[IntervalVar]) -> Expr:
    """How many of the intervals are present."""
    return Expr(add(*map(presence, interval_list(intervals, "count_present"))))


def _some_present(intervals: Sequence[IntervalVar]) -> Term:
    return any_of(*map(presence, intervals))


def first_start(intervals: Sequence[IntervalVar]) -> Term:
    """The least start of the present intervals, when there is one."""
    anchor = next((x for x in intervals if not x.optional), None)
    filler = HorizonValue(beyond_all=True) if anchor is None else Attribute(anchor, "start")
    return minimum(*(accessor(x, "start", filler) for x in intervals))


def last_end(intervals: Sequence[IntervalVar]) -> Term:
    """The greatest end of the present intervals, or 0."""
    return maximum(*(accessor(x, "end", 0) for x in intervals))


def earliest_start(intervals: Iterable[IntervalVar], absent_value: Operand = INTERVAL_MAX) -> Expr:
    """The least start of the present intervals. With none: `absent_value`, by default the horizon."""
    members = interval_list(intervals, "earliest_start")
    absent = as_term(absent_value, "earliest_start: absent_value")
    fallback = HorizonValue(beyond_all=False) if absent == INTERVAL_MAX else absent
    return Expr(choose(_some_present(members), first_start(members), fallback))


def latest_end(intervals: Iterable[IntervalVar], absent_value: Operand = 0) -> Expr:
    """The greatest end of the present intervals, or `absent_value` when none is present."""
    members, absent = (
        interval_list(intervals, "latest_end"),
        as_term(absent_value, "latest_end: absent_value"),
    )
    return Expr(
        last_end(members) if absent == 0 else choose(_some_present(members), last_end(members), absent)
    )


def makespan(intervals: Iterable[IntervalVar]) -> Expr:
    """The greatest end of the present intervals, or 0 when none is present."""
    return Expr(last_end(interval_list(intervals, "makespan")))


def span_length(intervals: Iterable[IntervalVar], absent_value: Operand = 0) -> Expr:
    """`latest_end - earliest_start`, or `absent_value` when none is present."""
    members = interval_list(intervals, "span_length")
    absent = as_term(absent_value, "span_length: absent_value")
    return Expr(choose(_some_present(members), Duration(first_start(members), last_end(members)), absent))


@paper_names(a="interval1", b="interval2")
def overlap_length(interval1: IntervalVar, interval2: IntervalVar, absent_value: Operand = 0) -> Expr:
    """How long both intervals run at once, or `absent_value` when either is absent."""
    both = [one_interval(x, "overlap_length") for x in (interval1, interval2)]
    start, end = (
        maximum(*(Attribute(x, "start") for x in both)),
        minimum(*(Attribute(x, "end") for x in both)),
    )
    absent = as_term(absent_value, "overlap_length: absent_value")
    return Expr(choose(all_of(*map(presence, both)), Duration(start, end), absent))


def _extremum(construct: str, pick: Callable[..., Term], args: tuple[Any, ...]) -> Expr:
    values = list(args[0]) if len(args) == 1 and isinstance(args[0], Iterable) else args
    if not values:
        raise ModelError(f"{construct}: there is no argument")
    return Expr(pick(*(as_term(value, f"{construct}: an argument") for value in values)))


def expr_min(*args: Any) -> Expr:
    """The least of the expressions, given one by one or as a list."""
    return _extremum("expr_min", minimum, args)


def expr_max(*args: Any) -> Expr:
    """The greatest of the expressions, given one by one or as a list."""
    return _extremum("expr_max", maximum, args)
