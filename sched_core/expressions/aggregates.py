"""Aggregates over the present intervals of a list, and over expressions."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from sched_core.arguments import paper_names
from sched_core.bridge.conversion import Operand, as_term
from sched_core.bridge.operand import Expr
from sched_core.errors import ModelError
from sched_core.recording import current
from sched_core.variables.interval import (
    IntervalVar,
    accessor,
    interval_list,
    numbers,
    one_interval,
    own_value,
    presence,
)
from sched_core.variables.periods import IntervalOrPeriod, is_period, one_period
from sched_model.building import add, all_of, any_of, choose, maximum, minimum, sub
from sched_model.constructs.values import FirstStart
from sched_model.names import HORIZON
from sched_model.window import INTERVAL_MAX
from schedport_xcsp.terms import Term


def count_present(intervals: Iterable[IntervalVar]) -> Expr:
    """How many of the intervals are present."""
    return Expr(add(*map(presence, interval_list(intervals, "count_present"))))


def _if_some_present(intervals: Sequence[IntervalVar], value: Term, absent: Term) -> Term:
    if not all(x.optional for x in intervals):
        return value
    return choose(any_of(*map(presence, intervals)), value, absent) if intervals else absent


def _first_start(intervals: Sequence[IntervalVar], absent: Term) -> Term:
    """The least start of the present intervals, or `absent`."""
    if not intervals:
        return absent
    anchor = next((x for x in intervals if not x.optional), None)
    if anchor is None:
        return current().define(FirstStart(numbers(intervals), absent))
    # An absent interval counts as one that is sure to be present.
    return minimum(*(accessor(x, "start", own_value(anchor, "start")) for x in intervals))


def _duration(start: Term, end: Term) -> Term:
    return maximum(sub(end, start), 0)


def _last_end(intervals: Sequence[IntervalVar]) -> Term:
    """The greatest end of the present intervals, or 0."""
    return maximum(*(accessor(x, "end", 0) for x in intervals))


def earliest_start(intervals: Iterable[IntervalVar], absent_value: Operand = INTERVAL_MAX) -> Expr:
    """The least start of the present intervals. With none: `absent_value`, by default the horizon."""
    members = interval_list(intervals, "earliest_start")
    absent = as_term(absent_value, "earliest_start: absent_value")
    return Expr(_first_start(members, HORIZON if absent == INTERVAL_MAX else absent))


def latest_end(intervals: Iterable[IntervalVar], absent_value: Operand = 0) -> Expr:
    """The greatest end of the present intervals, or `absent_value` when none is present."""
    members, absent = (
        interval_list(intervals, "latest_end"),
        as_term(absent_value, "latest_end: absent_value"),
    )
    return Expr(_last_end(members) if absent == 0 else _if_some_present(members, _last_end(members), absent))


def makespan(intervals: Iterable[IntervalVar]) -> Expr:
    """The greatest end of the present intervals, or 0 when none is present."""
    return Expr(_last_end(interval_list(intervals, "makespan")))


def span_length(intervals: Iterable[IntervalVar], absent_value: Operand = 0) -> Expr:
    """`latest_end - earliest_start`, or `absent_value` when none is present."""
    members = interval_list(intervals, "span_length")
    absent = as_term(absent_value, "span_length: absent_value")
    return Expr(_if_some_present(members, _duration(_first_start(members, 0), _last_end(members)), absent))


@paper_names(a="interval1", b="interval2")
def overlap_length(
    interval1: IntervalOrPeriod, interval2: IntervalOrPeriod, absent_value: Operand = 0
) -> Expr:
    """How long both intervals run at once, or `absent_value` when either is absent. Each may be a period."""
    presences, starts, ends = zip(_extent(interval1), _extent(interval2), strict=True)
    absent = as_term(absent_value, "overlap_length: absent_value")
    return Expr(choose(all_of(*presences), _duration(maximum(*starts), minimum(*ends)), absent))


def _extent(subject: object) -> tuple[Term, Term, Term]:
    """Return the presence, the start and the end of an interval or a period."""
    if is_period(subject):
        return 1, *one_period(subject, "overlap_length")
    x = one_interval(subject, "overlap_length")
    return presence(x), own_value(x, "start"), own_value(x, "end")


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
