"""The `noOverlap` and `cumulative` globals, kept to the forms that every solver gets right.

That means: no variable twice, no constant length of zero, lengths and heights that are all constants or all
variables, and at least two tasks.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from sched_core.algebra import add, any_of, eq, le, mul, sub
from sched_core.lowering.context import Lowering
from sched_core.lowering.modes import Modes
from sched_core.terms import Term, Var, bounds
from sched_core.variables.interval import IntervalVar


class Task(NamedTuple):
    """Lowered terms, none of them negative."""

    name: str
    start: Term
    length: Term
    height: Term


def tasks_of(out: Lowering, demands: Iterable[tuple[IntervalVar, Term]]) -> Iterator[Task]:
    """Yield a task for each interval and its height. Intervals that share a start become one task."""
    groups: dict[IntervalVar, dict[IntervalVar, Term]] = {}
    for x, demand in demands:
        if demand != 0 and out.placement(x).present != 0:
            heights = groups.setdefault(out.survey.root_of(x), {})
            heights[x] = add(heights.get(x, 0), demand)
    for root, heights in groups.items():
        (first, amount), *others = heights.items()
        modes = Modes.of(out, root) if others or amount != 1 else None
        height = modes.column(heights, f"{root.name}_height") if modes else None
        owner = first if height is None and not others else root
        if height is None:
            height = add(*(mul(out.placement(x).present, h) for x, h in heights.items()))
        yield Task(owner.name, out.placement(owner).start, out.placement(owner).length, height)


def post_machine(out: Lowering, intervals: Sequence[IntervalVar]) -> None:
    """No two of the intervals overlap. All have a positive length."""
    tasks = list(tasks_of(out, ((x, 1) for x in intervals)))
    if out.encoding == "cumulative" or any(task.height != 1 for task in tasks):
        post_cumulative(out, tasks, 1)
    elif len(tasks) > 1:
        taken: dict[Var, None] = {}
        origins = _column(out, tasks, "start", taken)
        # ACE has a faulty shortcut for an `allDifferent` of up to four variables.
        if out.encoding == "auto" and len(tasks) > 4 and all(task.length == 1 for task in tasks):
            out.emit("allDifferent", list=origins)
        else:
            out.emit("noOverlap", origins=origins, lengths=_column(out, tasks, "length", taken))


def post_cumulative(out: Lowering, tasks: Iterable[Task], capacity: Term) -> None:
    """At every time, the heights of the running tasks add up to at most the capacity."""
    tasks = [task for task in tasks if bounds(task.length)[1] > 0 and bounds(task.height)[1] > 0]
    for task in tasks:
        if bounds(task.height)[0] > bounds(capacity)[1]:
            out.require(eq(task.length, 0))
    tasks = [task for task in tasks if bounds(task.height)[0] <= bounds(capacity)[1]]
    most = sum(bounds(task.height)[1] for task in tasks)
    if most <= bounds(capacity)[0]:
        return
    if len(tasks) < 2 or bounds(capacity)[1] <= 0:
        out.require(le(0, capacity))
        for task in tasks:
            out.require(any_of(eq(task.length, 0), le(task.height, capacity)))
        return
    limit = out.clamped(capacity, 0, bounds(capacity)[1], "capacity")
    if not isinstance(limit, int) and not all(isinstance(task.length, int) for task in tasks):
        # CoSoCo fails when both the capacity and the lengths vary, so a task takes up what is missing.
        latest = max(bounds(add(task.start, task.length))[1] for task in tasks)
        tasks.append(Task("unavailable", 0, latest, sub(bounds(limit)[1], limit)))
        limit = bounds(limit)[1]
    taken: dict[Var, None] = {}
    columns = [_column(out, tasks, field, taken) for field in ("start", "length", "height")]
    if not isinstance(limit, int):
        (limit,) = out.distinct([limit], "capacity", taken)
    out.emit(
        "cumulative", origins=columns[0], lengths=columns[1], heights=columns[2], condition=f"(le,{limit})"
    )


def _column(out: Lowering, tasks: Sequence[Task], field: str, taken: dict[Var, None]) -> Sequence[Term]:
    terms: list[Term] = [getattr(task, field) for task in tasks]
    if field != "start" and all(isinstance(term, int) for term in terms):
        return terms
    for task, term in zip(tasks, terms, strict=True):
        out.variable(term, f"{task.name}_{field}")  # for the sake of its name
    return out.distinct(terms, field, taken)
