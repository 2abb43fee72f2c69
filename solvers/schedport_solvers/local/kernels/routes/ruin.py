"""Removal of strings of visits that lie near each other (Christiaens and Vanden Berghe, 2020).

A string leaves a gap that is large enough to be of use, and tasks from nearby strings can fill it. Near is
either what the matrices say, or at the same time on another route.
"""

from schedport_solvers.local.kernels.chance import below
from schedport_solvers.local.kernels.jit import Array, Record, inlined, step
from schedport_solvers.local.kernels.modes import Catalogue
from schedport_solvers.local.kernels.routes.plan import MISSING, TOUCHED, Plan, take_out, touch
from schedport_solvers.local.kernels.routes.timing import time_backward, time_forward

_MEAN_REMOVED, _LONGEST_STRING = 10, 12
_MOST_MISSING, _ABSENT_SAMPLE = 50, 8
_BY_TIME, _AT_RANDOM = 0, 1


@inlined
def route_of(modes: Array, task: Record) -> int:
    """Return the task's route, or -1 if it is missing or absent."""
    return -1 if task.mode == MISSING else int(modes[task.mode].machine)


@inlined
def slot_at(visits: Array, route: Record, time: int) -> int:
    """Return the slot of the first visit that ends after this time, or that of the route's last mark."""
    slot: int = route.first + 1
    while slot <= route.first + route.count and visits[slot].end <= time:
        slot += 1
    return slot


@step
def _remove_string(modes: Array, plan: Plan, number: int, centre: int, longest: int, seed: Array) -> None:
    """Take out a string around a slot. Half of the strings are split by some visits that stay."""
    route = plan.routes[number]
    length = 1 + below(seed, min(longest, route.count))
    spared = below(seed, min(route.count - length, 2 * _LONGEST_STRING) + 1) if below(seed, 2) else 0
    span = length + spared
    low, high = max(route.first + 1, centre - span + 1), min(centre, route.first + route.count + 1 - span)
    first = low + below(seed, high - low + 1)
    split = first + below(seed, length + 1)
    frees_pinned = below(seed, 64) == 0
    touch(plan, number)
    for slot in range(first, first + span):
        task = modes[plan.visits[slot].mode].task
        stays = split <= slot < split + spared or (plan.tasks[task].is_pinned and not frees_pinned)
        if not stays and plan.tasks[task].mode != MISSING:
            take_out(modes, plan, task)


@inlined
def _pool_waiting(modes: Array, plan: Plan, seed: Array) -> None:
    """Give the missing tasks another chance, and a sample of the absent ones."""
    count, totals = len(plan.tasks), plan.totals[0]
    shift = below(seed, count)
    for turn in range(count if totals.missing else 0):
        task = (turn + shift) % count
        if plan.tasks[task].mode == MISSING and totals.pooled < _MOST_MISSING:
            take_out(modes, plan, task)
    for _ in range(_ABSENT_SAMPLE):
        task = below(seed, count)
        if plan.tasks[task].mode != MISSING and route_of(modes, plan.tasks[task]) < 0:
            take_out(modes, plan, task)


@step
def ruin(catalogue: Catalogue, plan: Plan, neighbours: Array, seed: Array) -> None:
    """Fill the pool. Each row of `neighbours` has the tasks nearest to one task, which itself comes first."""
    modes, tasks = catalogue.modes, plan.tasks
    _pool_waiting(modes, plan, seed)
    origin, longest = below(seed, len(tasks)), 1 + below(seed, _LONGEST_STRING)
    strings = 1 + below(seed, 4 * _MEAN_REMOVED // (1 + longest) - 1)
    nearness, returns = below(seed, 5), below(seed, 2) == 0 or len(plan.routes) == 1
    time = modes[tasks[origin].first_mode].release
    if route_of(modes, tasks[origin]) >= 0:
        time = plan.visits[tasks[origin].slot].start
    for rank in range(neighbours.shape[1]):
        task = below(seed, len(tasks)) if rank and nearness <= _AT_RANDOM else neighbours[origin, rank]
        number, centre = route_of(modes, tasks[task]), tasks[task].slot
        if number < 0:
            if tasks[task].mode != MISSING and plan.totals[0].pooled < 2 * _MEAN_REMOVED:
                take_out(modes, plan, task)
            continue
        route = plan.routes[number]
        if route.is_touched and not returns:
            continue
        if nearness == _BY_TIME:
            centre = min(slot_at(plan.visits, route, time), route.first + route.count)
        _remove_string(modes, plan, number, centre, longest, seed)
        strings -= 1
        if not strings:
            break
    for index in range(plan.totals[0].touched):
        number = plan.lists[TOUCHED, index]
        time_forward(catalogue, plan, number, plan.routes[number].first + 1)
        time_backward(catalogue, plan, number)
