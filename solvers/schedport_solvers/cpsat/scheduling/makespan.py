"""Redundant constraints between the resources and a variable of the cost that follows all their tasks."""

from collections.abc import Sequence
from typing import NamedTuple

from schedport_solvers.cpsat.affine import TRUE, Affine, constant, truth, variable, weighted_sum
from schedport_solvers.cpsat.ranges import LIMIT
from schedport_solvers.cpsat.scheduling.choices import Equations
from schedport_solvers.cpsat.scheduling.precedences import PrecedenceGraph
from schedport_solvers.cpsat.scheduling.tasks import Pool, Task, Timeline

_MOST_MAKESPANS = 32


class _Window(NamedTuple):
    """The tasks lie between `opening` and `closing`, and `opening <= closing` even when all are absent."""

    opening: int
    closing: Affine


def bound_by_work(cost: Affine, equations: Equations, timeline: Timeline) -> None:
    """A resource's work fits between its tasks' earliest start and the makespan less their shortest tail."""
    model = timeline.model
    makespans = [index for index, weight in cost.pairs if weight > 0]
    if not 0 < len(makespans) <= _MOST_MAKESPANS or not timeline.has_resources:
        return
    graph = PrecedenceGraph(model)
    heads, tails = graph.heads(), {index: graph.tails(index) for index in makespans}
    timeline.floors = {index: heads[index] for index in makespans}

    def window(tasks: Sequence[Task]) -> _Window | None:
        if any(len(task.start.pairs) != 1 or task.start.pairs[0][1] != 1 for task in tasks):
            return None
        for makespan, distances in tails.items():
            after = [_tail(task, distances, equations, timeline) for task in tasks]
            if None not in after:
                opening = min(heads[task.start.pairs[0][0]] + task.start.constant for task in tasks)
                return _Window(opening, variable(makespan) - min(t for t in after if t is not None))
        return None

    resources = [([(task, constant(1)) for task in tasks], constant(1)) for tasks in timeline.machines]
    for demands, capacity in [*resources, *timeline.cumulatives]:
        if span := window([task for task, _ in demands]):
            work = weighted_sum(
                (1, _least_work(task, height, equations, timeline))
                for demand in demands
                for task, height in timeline.modes_of(demand)
            )
            room = (span.closing - span.opening) * model.bounds(capacity)[1]
            timeline.has_makespan = True
            if model.reach(work - room) <= LIMIT:
                model.compare(work, "le", room)
                for makespan, rate in room.pairs:
                    needed = -((room.constant - model.bounds(work)[0]) // rate)
                    timeline.floors[makespan] = max(timeline.floors[makespan], needed)
                if work.pairs and capacity == constant(1):
                    _join_pool(
                        Pool({task.start for task, _ in demands if task.present != TRUE}, work, room),
                        timeline,
                    )


def _join_pool(machine: Pool, timeline: Timeline) -> None:
    linked = [machine, *(pool for pool in timeline.pools if not pool.starts.isdisjoint(machine.starts))]
    timeline.pools = [pool for pool in timeline.pools if pool.starts.isdisjoint(machine.starts)]
    work, room = weighted_sum((1, p.work) for p in linked), weighted_sum((1, p.room) for p in linked)
    timeline.pools.append(Pool(machine.starts.union(*(pool.starts for pool in linked)), work, room))


def _tail(task: Task, distances: dict[int, int], equations: Equations, timeline: Timeline) -> int | None:
    """Return a time that separates the task's end, when it is present, from the makespan."""
    model, start = timeline.model, task.start.pairs[0][0]
    shortest, longest = model.bounds(task.length)
    if shortest < 0:
        return None
    found = [distances[start] - task.start.constant - longest] if start in distances else []
    if task.finish and task.finish.pairs and (end := task.finish.pairs[0][0]) in distances:
        found.append(distances[end] - task.finish.constant)
    for length, end in timeline.ends_of(start):
        if end in distances and model.domains[length][0][0] >= 0:
            in_mode = (equations.by_mode(variable(length)) or {}).get(task.present)
            excess = model.bounds(task.length - (variable(length) if in_mode is None else in_mode))[1]
            found.append(distances[end] - task.start.constant - max(excess, 0))
    return max(found, default=None)


def _least_work(task: Task, height: Affine, equations: Equations, timeline: Timeline) -> Affine:
    """Return a linear expression that does not exceed length times height, nor 0 when the task is absent."""
    model = timeline.model
    lengths, heights = equations.by_mode(task.length), equations.by_mode(height)
    if task.present != TRUE:
        return truth(task.present) * (model.bounds(task.length)[0] * model.bounds(height)[0])
    if lengths and heights and lengths.keys() == heights.keys():
        return weighted_sum((length * heights[mode], truth(mode)) for mode, length in lengths.items())
    if height.pairs:
        return height * model.bounds(task.length)[0]
    return task.length * height.constant
