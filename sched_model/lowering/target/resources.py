"""The `noOverlap` and `cumulative` globals, kept to the forms that every solver gets right.

That means: no variable twice, no constant length of zero, lengths and heights that are all constants or all
variables, and at least two tasks.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sched_model.lowering.target.algebra import Var, add, any_of, bounds, eq, le, sub
from sched_model.lowering.target.shallow import Shallow
from schedport_xcsp.constraints import AllDifferent, Condition, Cumulative, NoOverlap, NoOverlapBoxes, Terms
from schedport_xcsp.terms import Term


class Task(NamedTuple):
    """Lowered terms, none of them negative."""

    name: str
    start: Term
    length: Term
    height: Term


class Box(NamedTuple):
    """A task of positive length, on the machine with this number."""

    start: Term
    length: Term
    machine: Term


def post_machine(out: Shallow, tasks: Sequence[Task], encoding: str) -> None:
    """Keep the tasks from overlapping. Each has a positive length, and a height of 0 when it is absent."""
    if encoding == "cumulative" or any(task.height != 1 for task in tasks):
        post_cumulative(out, tasks, 1)
    elif len(tasks) > 1:
        taken: set[Var] = set()
        origins = _column(out, tasks, "start", taken)
        # ACE has a faulty shortcut for an `allDifferent` of up to four variables.
        if encoding == "auto" and len(tasks) > 4 and all(task.length == 1 for task in tasks):
            out.emit(AllDifferent, origins)
        else:
            out.emit(NoOverlap, origins, _column(out, tasks, "length", taken))


def post_boxes(out: Shallow, boxes: Sequence[Box]) -> None:
    """Keep the tasks that are on one machine from overlapping."""
    if len(boxes) < 2:
        return
    taken: set[Var] = set()
    starts = out.distinct([box.start for box in boxes], "start", taken)
    machines = out.distinct([box.machine for box in boxes], "machine", taken)
    lengths: Sequence[Term] = [box.length for box in boxes]
    if not all(isinstance(length, int) for length in lengths):
        lengths = out.distinct(lengths, "length", taken)
    origins = tuple(zip(starts, machines, strict=True))
    out.emit(NoOverlapBoxes, origins, tuple([(length, 1) for length in lengths]))


def post_cumulative(out: Shallow, tasks: Iterable[Task], capacity: Term) -> None:
    """At every time, the heights of the running tasks add up to at most the capacity."""
    lowest, highest = bounds(capacity)
    tasks = [task for task in tasks if bounds(task.length)[1] > 0 and bounds(task.height)[1] > 0]
    for task in tasks:
        if bounds(task.height)[0] > highest:
            out.require(eq(task.length, 0))
    tasks = [task for task in tasks if bounds(task.height)[0] <= highest]
    if sum(bounds(task.height)[1] for task in tasks) <= lowest:
        return
    if len(tasks) < 2 or highest <= 0:
        out.require(le(0, capacity))
        for task in tasks:
            out.require(any_of(eq(task.length, 0), le(task.height, capacity)))
        return
    limit = out.clamped(capacity, 0, highest, "capacity")
    if not isinstance(limit, int) and not all(isinstance(task.length, int) for task in tasks):
        # CoSoCo fails when both the capacity and the lengths vary, so a task takes up what is missing.
        latest = max(bounds(add(task.start, task.length))[1] for task in tasks)
        tasks.append(Task("unavailable", 0, latest, sub(highest, limit)))
        limit = highest
    taken: set[Var] = set()
    columns = [_column(out, tasks, field, taken) for field in ("start", "length", "height")]
    if not isinstance(limit, int):
        (limit,) = out.distinct([limit], "capacity", taken)
    out.emit(Cumulative, *columns, Condition("le", limit))


def _column(out: Shallow, tasks: Sequence[Task], field: str, taken: set[Var]) -> Terms:
    terms: list[Term] = [getattr(task, field) for task in tasks]
    if field != "start" and all(isinstance(term, int) for term in terms):
        return tuple(terms)
    for task, term in zip(tasks, terms, strict=True):
        out.variable(term, f"{task.name}_{field}")  # for the sake of its name
    return tuple(out.distinct(terms, field, taken))
