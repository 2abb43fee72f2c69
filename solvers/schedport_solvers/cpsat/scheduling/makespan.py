"""Redundant constraints between the resources and a variable of the cost that follows all their tasks.

A resource's work fits between the earliest start of its tasks and the makespan less their shortest tail.
CP-SAT does not derive that, and it is often the bound that proves an optimum.
"""

from collections.abc import Sequence

from schedport_solvers.cpsat.affine import TRUE, Affine, constant, truth, variable, weighted_sum
from schedport_solvers.cpsat.model import SatModel
from schedport_solvers.cpsat.ranges import LIMIT
from schedport_solvers.cpsat.scheduling.precedences import PrecedenceGraph
from schedport_solvers.cpsat.scheduling.tasks import Demand, Pool, Task, Timeline

_MOST_MAKESPANS = 32
_ONE = constant(1)


def bound_by_work(cost: Affine, timeline: Timeline) -> None:
    """Post the bound of each resource, and fill in the timeline's `floors`, `pools` and `has_makespan`."""
    model = timeline.model
    makespans = [index for index, weight in cost.pairs if weight > 0]
    if not 0 < len(makespans) <= _MOST_MAKESPANS or not timeline.has_resources:
        return
    graph = PrecedenceGraph(model)
    heads, tails = graph.heads(), {index: graph.tails(index) for index in makespans}
    timeline.floors = {index: heads[index] for index in makespans}
    machines = [([(task, _ONE) for task in tasks], _ONE) for tasks in timeline.machines]
    for demands, capacity in [*machines, *timeline.cumulatives]:
        if (span := _span([task for task, _ in demands], heads, tails, model)) is not None:
            timeline.has_makespan = True
            _fit(demands, span * model.bounds(capacity)[1], capacity == _ONE, timeline)


def _span(
    tasks: Sequence[Task], heads: dict[int, int], tails: dict[int, dict[int, int]], model: SatModel
) -> Affine | None:
    """Return the time that the tasks have, by a makespan. It is not negative, even when all are absent."""
    if any(len(task.start.pairs) != 1 or task.start.pairs[0][1] != 1 for task in tasks):
        return None
    for makespan, distances in tails.items():
        after = [tail for task in tasks if (tail := _tail(task, distances, model)) is not None]
        if len(after) == len(tasks):
            opening = min(heads[task.start.pairs[0][0]] + task.start.constant for task in tasks)
            return variable(makespan) - (min(after) + opening)
    return None


def _tail(task: Task, distances: dict[int, int], model: SatModel) -> int | None:
    """Return a time that separates the task's end, when it is present, from the makespan."""
    start, (shortest, longest) = task.start.pairs[0][0], model.bounds(task.length)
    if shortest < 0:
        return None
    found = [distances[start] - task.start.constant - longest] if start in distances else []
    finish = task.finish or model.named(task.start + task.length)
    if finish and len(finish.pairs) == 1 and finish.pairs[0][1] == 1 and finish.pairs[0][0] in distances:
        found.append(distances[finish.pairs[0][0]] - finish.constant)
    return max(found, default=None)


def _fit(demands: Sequence[Demand], room: Affine, is_machine: bool, timeline: Timeline) -> None:
    model = timeline.model
    modes = [mode for demand in demands for mode in timeline.modes_of(demand)]
    work = weighted_sum((1, _least_work(task, height, model)) for task, height in modes)
    if model.reach(work - room) > LIMIT:
        return
    model.compare(work, "le", room)
    for makespan, rate in room.pairs:
        needed = -((room.constant - model.bounds(work)[0]) // rate)
        timeline.floors[makespan] = max(timeline.floors[makespan], needed)
    if work.pairs and is_machine:
        _join_pool(Pool({task.start for task, _ in modes if task.present != TRUE}, work, room), timeline)


def _least_work(task: Task, height: Affine, model: SatModel) -> Affine:
    """Return a linear expression that does not exceed length times height, nor 0 when the task is absent."""
    if not (task.length.pairs or height.pairs or task.present != TRUE):
        return constant(task.length.constant * height.constant)
    if task.present != TRUE:
        return truth(task.present) * (model.bounds(task.length)[0] * model.bounds(height)[0])
    return height * model.bounds(task.length)[0] if height.pairs else task.length * height.constant


def _join_pool(machine: Pool, timeline: Timeline) -> None:
    linked = [machine, *(pool for pool in timeline.pools if not pool.starts.isdisjoint(machine.starts))]
    timeline.pools = [pool for pool in timeline.pools if pool.starts.isdisjoint(machine.starts)]
    work, room = weighted_sum((1, p.work) for p in linked), weighted_sum((1, p.room) for p in linked)
    timeline.pools.append(Pool(machine.starts.union(*(pool.starts for pool in linked)), work, room))
