"""What a route would cost if it were pieced together from segments, without changing the plan.

Most swaps are refused, and this finds that out several times sooner than making and undoing them.
"""

from math import inf

from schedport_solvers.local.kernels.jit import Array, Record, inlined, unsigned
from schedport_solvers.local.kernels.modes import Catalogue, earliest_times, is_in_time, succession, time_cost
from schedport_solvers.local.kernels.routes.plan import MISSING, Plan

Segment = tuple[int, int]


@inlined
def _mode_on(modes: Array, task: Record, machine: int) -> int:
    for index in range(task.first_mode, task.end_mode):
        if modes[unsigned(index)].machine == machine:
            return index
    return MISSING


@inlined
def rise_with(
    catalogue: Catalogue, plan: Plan, number: int, gap: Segment, pieces: tuple[Segment, ...], limit: float
) -> float:
    """Return how much more a route costs with these pieces in the place of the slots `gap`.

    The answer may be too low, since it overlooks distant setups and budgets. Above the limit it is not exact.
    """
    route, machine, modes = (
        plan.routes[unsigned(number)],
        catalogue.machines[unsigned(number)],
        catalogue.modes,
    )
    last = plan.visits[unsigned(gap[0] - 1)]
    kind, end, rise = last.type, last.end, last.paid - route.cost
    for first, beyond in pieces:
        for slot in range(first, beyond):
            mode = modes[unsigned(plan.visits[unsigned(slot)].mode)]
            if mode.machine != number:
                chosen = _mode_on(modes, plan.tasks[unsigned(mode.task)], number)
                if chosen == MISSING:
                    return inf
                rise += modes[unsigned(chosen)].cost - mode.cost
                mode = modes[unsigned(chosen)]
            change = succession(catalogue.successions, machine, kind, mode.type)
            start, end = earliest_times(catalogue, mode, end + change.setup)
            if not is_in_time(mode, start, end):
                return inf
            kind, rise = mode.type, rise + change.cost + time_cost(catalogue.dues, mode, start, end)
    for slot in range(gap[1], route.first + route.count + 1):
        visit = plan.visits[unsigned(slot)]
        mode, change = (
            modes[unsigned(visit.mode)],
            succession(catalogue.successions, machine, kind, visit.type),
        )
        start, end = earliest_times(catalogue, mode, end + change.setup)
        if start > visit.latest:
            return inf
        kind, rise = visit.type, rise + change.cost + time_cost(catalogue.dues, mode, start, end)
        as_before = rise + route.cost - visit.paid  # if the rest of the route cost what it does now
        if start == visit.start or not route.needs_walk or (start > visit.start and as_before > limit):
            return float(as_before)
    return float(rise + succession(catalogue.successions, machine, kind, 0).cost)
