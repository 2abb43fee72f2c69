"""The swap of two segments, on one route or on two. If one is empty, this is the or-opt move.

Insertion moves one task at a time, so it cannot see that a whole batch of one type is better off elsewhere,
or that two routes should trade their tails. The new routes are copied together from the kept ones.
"""

from math import inf

from schedport_solvers.local.kernels.chance import below
from schedport_solvers.local.kernels.jit import Array, Record, inlined, signed, step, unsigned
from schedport_solvers.local.kernels.modes import Catalogue
from schedport_solvers.local.kernels.routes.plan import MISSING, Plan, affords, set_mode, touch
from schedport_solvers.local.kernels.routes.pricing import rise_with
from schedport_solvers.local.kernels.routes.ruin import route_of, slot_at
from schedport_solvers.local.kernels.routes.timing import time_forward

_NEAREST, _SHORT = 12, 4
_SHAPES, _TAILS, _LAST_SINGLE = 16, 0, 5
"""A swap draws one of so many shapes: the tails of the routes, single visits, or else longer segments."""


@inlined
def _batch_edge(visits: Array, route: Record, slot: int, direction: int) -> int:
    """Move a cut, which lies before `slot`, until it parts two types."""
    while route.first + 1 < slot <= route.first + route.count and visits[slot - 1].type == visits[slot].type:
        slot += direction
    return slot


@inlined
def _segment(visits: Array, route: Record, slot: int, least: int, shape: int, seed: Array) -> tuple[int, int]:
    """Return a range of slots from about this one: the route's tail, a few visits, or whole batches."""
    beyond = route.first + route.count + 1
    if shape == _TAILS:
        return slot, beyond
    if shape <= _LAST_SINGLE:
        return slot, min(slot + least, beyond)
    length = least
    if below(seed, 4) == 0:
        length += below(seed, _SHORT if below(seed, 3) else route.count + 1)
    if below(seed, 4):
        slot = _batch_edge(visits, route, slot, signed(-1))
    end = min(slot + length, beyond)
    return slot, _batch_edge(visits, route, end, signed(1)) if below(seed, 4) else end


@step
def _append(modes: Array, plan: Plan, number: int, first: int, end: int) -> bool:
    """Add these kept visits to a route. Return whether each has a mode there that the budgets allow."""
    route = plan.routes[number]
    for slot in range(first, end):
        chosen = plan.kept_visits[unsigned(slot)].mode
        if modes[unsigned(chosen)].machine != number:
            owner = modes[chosen].task
            task, chosen = plan.tasks[owner], MISSING
            for index in range(task.first_mode, task.end_mode):
                if chosen == MISSING and modes[index].machine == number and affords(plan, modes[index]):
                    chosen = index
            if chosen == MISSING:
                return False
            set_mode(modes, plan, owner, chosen)
        route.count += 1
        plan.visits[unsigned(route.first + route.count)].mode = chosen
    return True


@inlined
def _reopen(plan: Plan, number: int, slot: int) -> int:
    """Cut a route short before this slot. Return the slot of the last mark that it had."""
    route = plan.routes[number]
    beyond: int = route.first + route.count + 1
    touch(plan, number)
    route.count = slot - route.first - 1
    return beyond


@inlined
def _swap_within(
    catalogue: Catalogue, plan: Plan, number: int, early: tuple[int, int], late: tuple[int, int]
) -> bool:
    beyond = _reopen(plan, number, early[0])
    for first, end in (late, (early[1], late[0]), early, (late[1], beyond)):
        _append(catalogue.modes, plan, number, first, end)
    time_forward(catalogue, plan, number, early[0])
    return True


@inlined
def _reverse(catalogue: Catalogue, plan: Plan, number: int, first: int, end: int) -> bool:
    touch(plan, number)
    for slot in range(first, end):
        plan.visits[unsigned(slot)].mode = plan.kept_visits[unsigned(first + end - 1 - slot)].mode
    time_forward(catalogue, plan, number, first)
    return not plan.totals[0].pooled


@inlined
def _swap_between(
    catalogue: Catalogue, plan: Plan, here: int, there: int, ours: tuple[int, int], theirs: tuple[int, int]
) -> bool:
    modes = catalogue.modes
    touch(plan, there)  # even if the first route fails, it has given the other's tasks new slots
    for first, end in (ours, theirs):
        for slot in range(first, end):
            set_mode(modes, plan, modes[plan.kept_visits[slot].mode].task, signed(MISSING))
    for number, leaving, coming in ((here, ours, theirs), (there, theirs, ours)):
        beyond = _reopen(plan, number, leaving[0])
        if not _append(modes, plan, number, coming[0], coming[1]):
            return False
        _append(modes, plan, number, leaving[1], beyond)
        time_forward(catalogue, plan, number, leaving[0])
        if plan.totals[0].pooled:
            return False
    return True


@inlined
def swap_segments(catalogue: Catalogue, plan: Plan, neighbours: Array, limit: float, seed: Array) -> bool:
    """Make a random swap, and time it forward. If the answer is False, it must be undone.

    It is not made at all if the routes would cost more than the limit more.
    """
    modes, visits = catalogue.modes, plan.kept_visits
    origin = below(seed, len(plan.tasks))
    task = plan.tasks[origin]
    here = route_of(modes, task)
    if below(seed, 2):  # go beside a neighbour, or take its place
        other = plan.tasks[neighbours[origin, below(seed, min(_NEAREST, neighbours.shape[1]))]]
        there, slot = route_of(modes, other), other.slot + below(seed, 2)
    else:  # go to about the same time, or anywhere on the same route
        there, slot = modes[task.first_mode + below(seed, task.end_mode - task.first_mode)].machine, -1
    if here < 0 or there < 0:
        return False
    target = plan.routes[there]
    if slot < 0 and here == there:
        slot = target.first + 1 + below(seed, target.count + 1)
    elif slot < 0:
        slot = slot_at(visits, target, visits[task.slot].start) + below(seed, 5) - 2
        slot = min(max(slot, target.first + 1), target.first + target.count + 1)
    shape = below(seed, _SHAPES)
    if here == there and shape == _TAILS:  # the 2-opt move: the tails of one route trade places by a reversal
        return _reverse(catalogue, plan, here, min(task.slot + 1, slot), max(task.slot + 1, slot))
    ours = _segment(visits, plan.routes[here], task.slot, signed(1), shape, seed)
    theirs = _segment(visits, target, slot, below(seed, 2), shape, seed)
    if here != there:
        rise = rise_with(catalogue, plan, here, ours, (theirs,), inf)
        if rise == inf or rise + rise_with(catalogue, plan, there, theirs, (ours,), limit - rise) > limit:
            return False
        return _swap_between(catalogue, plan, here, there, ours, theirs)
    early, late = (ours, theirs) if ours[0] < theirs[0] else (theirs, ours)
    pieces = late, (early[1], late[0]), early
    if early[1] > late[0] or rise_with(catalogue, plan, here, (early[0], late[1]), pieces, limit) > limit:
        return False
    return _swap_within(catalogue, plan, here, early, late) and not plan.totals[0].pooled
