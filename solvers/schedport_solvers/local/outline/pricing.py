"""What a solution of an outline costs, and the orders on its machines."""

from itertools import pairwise
from typing import NamedTuple

from schedport_solvers.local.outline.parts import NONE, Mode, Outline, Solution


class Visit(NamedTuple):
    """A task on a machine. Visits sort into the machine's order."""

    start: int
    end: int
    rank: int
    task: int
    type: int


def chosen_modes(outline: Outline, solution: Solution) -> list[Mode]:
    """Return the mode of each task."""
    return [task[mode] for task, mode in zip(outline.tasks, solution.modes, strict=True)]


def machine_orders(outline: Outline, solution: Solution) -> list[list[Visit]]:
    """Return the tasks of each machine, first to last."""
    orders: list[list[Visit]] = [[] for _ in outline.machines]
    starts, ends, _, ranks = solution
    for task, mode in enumerate(chosen_modes(outline, solution)):
        for machine, kind in mode.seats:
            rank = task if ranks is None else ranks[task]
            orders[machine].append(Visit(starts[task], ends[task], rank, task, kind))
    for order in orders:
        order.sort()
    return orders


def cost_of(outline: Outline, solution: Solution) -> int:
    """Return the cost, whether or not the solution is valid."""
    cost = outline.constant + sum(mode.cost for mode in chosen_modes(outline, solution))
    for weight, floor, reaches in outline.peaks:
        times = [solution.time(point) + offset for point, offset in reaches if solution.takes(point)]
        cost += weight * max([floor, *times])
    for each in outline.time_costs:
        if solution.takes(each.point):
            cost += each.at(solution.time(each.point))
    return cost + _succession_costs(outline, solution)


def _succession_costs(outline: Outline, solution: Solution) -> int:
    if all(machine.costs == NONE for machine in outline.machines):
        return 0
    cost = 0
    for machine, order in zip(outline.machines, machine_orders(outline, solution), strict=True):
        if order and machine.costs != NONE:
            matrix = outline.matrices[machine.costs]
            cost += machine.first_costs[order[0].type] + machine.last_costs[order[-1].type]
            cost += sum(matrix[earlier.type][later.type] for earlier, later in pairwise(order))
    return cost
