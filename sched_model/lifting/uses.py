"""What an entry on a resource says of its task."""

from collections.abc import Sequence
from typing import NamedTuple

from sched_model.lifting.statement import Entry, Resource, Statement
from sched_model.lifting.tasks import Task, Tasks
from sched_model.window import INTERVAL_MAX
from schedport_xcsp.linear import linear_form
from schedport_xcsp.terms import Term


class Use(NamedTuple):
    """In each mode, the task holds `heights[mode]` of a lane from its start plus `offsets[mode]`.

    `lengths` is None when the length is the task's `stretch`.
    """

    task: Task
    offsets: Sequence[int]
    lengths: Sequence[int] | None
    heights: Sequence[Term]
    lanes: Sequence[int]


def read_uses(resource: Resource, tasks: Tasks, statement: Statement) -> list[Use] | None:
    """Return a use for each entry, or None if one cannot be read.

    A length that no mode decides becomes the `stretch` of its task, if that has none yet.
    """
    uses = []
    for entry in resource.entries:
        if (use := _use(entry, tasks, statement)) is None:
            return None
        if resource.condition is None and use.lengths is not None and min(use.lengths) < 0:
            return None
        uses.append(use)
    return uses


def _use(entry: Entry, tasks: Tasks, statement: Statement) -> Use | None:
    if (placed := _place(entry.start, tasks)) is None:
        return None
    task, offsets = placed
    lengths, lanes = tasks.column(entry.length, task), tasks.column(entry.lane, task)
    if lengths is None and task.stretch is None:
        shortest, longest = statement.range(entry.length)
        if shortest >= 0 and task.window[1] + longest < INTERVAL_MAX:
            task.stretch = entry.length
    if lanes is None or (lengths is None and (entry.length != task.stretch or any(offsets))):
        return None
    heights = tasks.column(entry.height, task)
    if heights is None:
        return Use(task, offsets, lengths, [entry.height] * task.choice.size, lanes)
    return Use(task, offsets, lengths, heights, lanes)


def _place(start: Term, tasks: Tasks) -> tuple[Task, Sequence[int]] | None:
    """Return the task whose start this is, and how much later it is in each mode."""
    task, _ = tasks.moment_of.get(start, (None, None))
    if task and not task.is_given:
        return task, [0] * task.choice.size
    if (split := tasks.split(linear_form(start))) is None:
        return None
    if not split.moments and not split.columns and 0 <= split.constant + tasks.shift < INTERVAL_MAX:
        return tasks.fixed_at(split.constant), [0]
    if list(split.moments.values()) != [("start", 1)]:
        return None
    (task,) = split.moments
    if not split.columns.keys() <= {task.choice} or (task.is_given and task.choice.size > 1):
        return None
    column = split.columns.get(task.choice, [0] * task.choice.size)
    return task, [value + split.constant + tasks.shift for value in column]
