"""The `noOverlap` and `cumulative` globals, kept to the forms that every solver gets right.

That means: distinct variables as origins, no constant length of zero, lengths and heights that are all
constants or all variables, and at least two tasks.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sched_core.lowering.context import Lowering
from sched_core.lowering.xml import Global
from sched_core.terms import Term, Var, any_of, bounds, eq, le, mul
from sched_core.variables.interval import IntervalVar


class Demand(NamedTuple):
    interval: IntervalVar
    height: Term


class _Task(NamedTuple):
    name: str
    start: Term
    length: Term
    height: Term


def post_no_overlap(out: Lowering, intervals: Sequence[IntervalVar]) -> None:
    """The intervals are mandatory and of positive length."""
    tasks = [_Task(x.name, out.placement(x).start, out.placement(x).length, 1) for x in intervals]
    if len(tasks) > 1:
        out.emit(
            Global("noOverlap", {"origins": _origins(out, tasks), "lengths": _column(out, tasks, "length")})
        )


def post_cumulative(out: Lowering, demands: Iterable[Demand], capacity: Term) -> None:
    """The heights are never negative. An optional interval's height is multiplied by its presence."""
    out.require(le(0, capacity))
    tasks = []
    for interval, height in demands:
        x = out.placement(interval)
        task = _Task(interval.name, x.start, x.length, mul(x.present, out.term(height)))
        if bounds(task.length)[1] > 0 and bounds(task.height)[1] > 0:
            tasks.append(task)
    if len(tasks) == 1:
        out.require(any_of(eq(tasks[0].length, 0), le(tasks[0].height, capacity)))
    elif tasks:
        limit = capacity if isinstance(capacity, int) else out.variable(capacity, "capacity")
        lengths, heights = _column(out, tasks, "length"), _column(out, tasks, "height")
        parts = {"origins": _origins(out, tasks), "lengths": lengths, "heights": heights}
        out.emit(Global("cumulative", {**parts, "condition": f"(le,{limit})"}))


def _origins(out: Lowering, tasks: list[_Task]) -> list[Term]:
    origins: dict[Var, None] = {}
    for task in tasks:
        origin = out.variable(task.start, f"{task.name}_start")
        origins[out.copy(origin, f"{task.name}_start") if origin in origins else origin] = None
    return list(origins)


def _column(out: Lowering, tasks: list[_Task], field: str) -> list[Term]:
    terms: list[Term] = [getattr(task, field) for task in tasks]
    if all(isinstance(term, int) for term in terms):
        return terms
    return [out.variable(term, f"{task.name}_{field}") for task, term in zip(tasks, terms, strict=True)]
