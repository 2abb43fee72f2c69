"""Costs of missing a due date. Work that is absent costs nothing.

Each function takes one interval, or a list, of which it gives the sum. A due date and a weight may then be
one for all, a list with one for each, or a dict with the keys of a dict of intervals. A time such as
`makespan(tasks)` may stand in place of an interval's end.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from sched_core.arguments import listed
from sched_core.bridge.conversion import Operand, as_term, is_operand
from sched_core.bridge.operand import Expr
from sched_core.errors import ModelError
from sched_core.recording import current
from sched_core.variables.interval import IntervalVar, one_interval, own_value, presence
from sched_model.building import add, choose, lt, maximum, mul, sub
from sched_model.timescale import Rounding
from schedport_xcsp.terms import Term


def tardiness(intervals: Any, due: Any, weight: Any = 1) -> Expr:
    """`weight * max(0, end - due)`"""
    return _total("tardiness", lambda end, date: maximum(sub(end, date), 0), intervals, due, weight)


def earliness(intervals: Any, due: Any, weight: Any = 1) -> Expr:
    """`weight * max(0, due - end)`"""
    return _total("earliness", lambda end, date: maximum(sub(date, end), 0), intervals, due, weight)


def count_late(intervals: Any, due: Any, weight: Any = 1) -> Expr:
    """How many intervals end after their due date. Each counts with its weight."""
    return _total("count_late", lambda end, date: lt(date, end), intervals, due, weight)


def cost_of_end(subject: Operand, cost: Callable[[Term], Term], construct: str) -> Term:
    """Return the cost of a time, or that of an interval's end, which is 0 when the interval is absent."""
    if is_operand(subject):
        return cost(as_term(subject, construct))
    x = one_interval(subject, construct)
    when_present = cost(own_value(x, "end"))
    return choose(presence(x), when_present, 0) if x.optional else when_present


def _total(construct: str, cost: Callable[[Term, Term], Term], intervals: Any, due: Any, weight: Any) -> Expr:
    safe_side: Rounding = "up" if construct == "earliness" else "down"

    def weighted(subject: object, own_due: object, own_weight: object) -> Term:
        date = as_term(own_due, f"{construct} of {subject!r}: the due date", safe_side)
        factor = as_term(own_weight, f"{construct} of {subject!r}: the weight")
        unweighted = cost_of_end(subject, lambda end: cost(end, date), construct)
        if construct != "earliness":
            _note_due_date(subject, date)
        return mul(unweighted, factor)

    subjects = _listed(intervals, f"{construct}: the intervals") if _are_many(intervals) else [intervals]
    dates = _one_for_each(due, intervals, len(subjects), f"{construct}: the due dates")
    weights = _one_for_each(weight, intervals, len(subjects), f"{construct}: the weights")
    return Expr(add(*map(weighted, subjects, dates, weights)))


def _are_many(value: object) -> bool:
    return isinstance(value, Iterable) and not (isinstance(value, str) or is_operand(value))


def _listed(values: object, what: str) -> list[Any]:
    return listed(values.values() if isinstance(values, Mapping) else values, what)


def _one_for_each(values: Any, intervals: Any, count: int, what: str) -> list[Any]:
    if not _are_many(values):
        return [values for _ in range(count)]
    if isinstance(values, Mapping) and isinstance(intervals, Mapping):
        if missing := [key for key in intervals if key not in values]:
            raise ModelError(f"{what} have no entry for {missing[0]!r}")
        return [values[key] for key in intervals]
    each = listed(values, what)
    if len(each) != count:
        raise ModelError(f"{what} are {len(each)}, but the intervals are {count}")
    return each


def _note_due_date(subject: object, date: Term) -> None:
    """A plan shows how late each task is. Of several due dates, the earliest counts."""
    if isinstance(subject, IntervalVar) and isinstance(date, int):
        known = current().due_dates
        known[subject.number] = min(date, known.get(subject.number, date))
