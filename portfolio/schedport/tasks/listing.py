"""The rows of a checked solution."""

from collections.abc import Iterator
from itertools import pairwise

from sched_model.checker import Schedule, read_schedule
from sched_model.model import Model
from schedport.gantt.calendars import setup_times
from schedport.tasks.rows import PlannedTask
from schedport.tasks.structure import TaskStructure
from schedport_xcsp.instance import Values


def list_tasks(model: Model, values: Values) -> list[PlannedTask]:
    """Return the tasks in the order of time, and then the unscheduled ones."""
    if not model.intervals:
        return []
    structure, schedule = TaskStructure(model), read_schedule(model, values)
    setups, lateness = _setups(structure, schedule), _lateness(structure, schedule)
    latest_first = sorted(setup_times(schedule).items(), key=lambda item: item[1], reverse=True)
    setup_starts = {structure.roots[model.setups[x]]: start for x, (start, _) in latest_first}
    rows = [
        PlannedTask(
            structure.name(x),
            structure.resource(member for member in structure.family[x] if schedule.present[member]),
            schedule.starts[x],
            schedule.ends[x],
            setups.get(x),
            lateness.get(x),
            setup_starts.get(x),
        )
        for x in structure.tasks
        if schedule.present[x]
    ]
    rows.sort(key=lambda row: (row.start, row.end))
    unneeded = set(_steps_of_other_routes(structure, schedule))
    unscheduled = [x for x in structure.tasks if not schedule.present[x] and x not in unneeded]
    return rows + [PlannedTask(structure.name(x)) for x in unscheduled]


def _setups(structure: TaskStructure, schedule: Schedule) -> dict[int, int]:
    """A task on several machines waits for the longest of its setups."""
    setups: dict[int, int] = {}
    for rule in structure.setup_rules:
        members, order = rule.sequence.intervals, schedule.order(rule.sequence)
        if rule.zero_ignored:
            order = [i for i in order if schedule.starts[members[i]] < schedule.ends[members[i]]]
        gaps = [0, *(rule.gap(i, j) for i, j in pairwise(order))]
        for position, gap in zip(order, gaps, strict=False):
            task = structure.roots[members[position]]
            setups[task] = max(setups.get(task, 0), gap)
    return setups


def _lateness(structure: TaskStructure, schedule: Schedule) -> dict[int, int]:
    """The due date of a span shows on the task that ends it."""
    lateness: dict[int, int] = {}
    tasks = set(structure.tasks)
    for x, due in structure.model.due_dates.items():
        if not schedule.present[x]:
            continue
        if structure.roots[x] in tasks:
            task = structure.roots[x]
        else:
            steps = [step for step in _below(x, structure) if step in tasks and schedule.present[step]]
            task = max(steps, key=schedule.ends.__getitem__, default=x)
        lateness[task] = max(lateness.get(task, 0), schedule.ends[x] - due)
    return lateness


def _steps_of_other_routes(structure: TaskStructure, schedule: Schedule) -> Iterator[int]:
    """Where an order takes one of several routes, the steps of the others are not work left undone."""
    for x in structure.spans:
        if not schedule.present[x] and schedule.present[structure.roots[x]]:
            yield from _below(x, structure)


def _below(x: int, structure: TaskStructure) -> list[int]:
    """Return the roots of all that an interval spans or chooses from, at any depth."""
    found, pending = {x: None}, [x]
    while pending:
        main = pending.pop()
        spanned = structure.spans[main].members if main in structure.spans else ()
        fresh = [member for member in (*spanned, *structure.members(main)) if member not in found]
        found |= dict.fromkeys(fresh)
        pending += fresh
    return [structure.roots[member] for member in found]
