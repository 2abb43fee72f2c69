"""Chains of segment swaps on one route, after Lin and Kernighan, but with no segment reversed.

The route is seen as a ring, in which node 0 joins its two ends. Opening one arc leaves a path. Each link of
the chain leads the path's last node to one of its best followers, which frees another node to do the same.
That swaps two segments, and gives the path a new last node. So only cheap arcs are ever added, and the chain
ends as soon as the path can be closed at a good price. It looks at successions alone, and not at times.
"""

from math import inf

from schedport_solvers.local.kernels.chance import below, fraction
from schedport_solvers.local.kernels.jit import Array, inlined, step, unsigned
from schedport_solvers.local.kernels.modes import BARRED, Catalogue, succession
from schedport_solvers.local.kernels.routes.plan import Plan, touch
from schedport_solvers.local.kernels.routes.ruin import route_of
from schedport_solvers.local.kernels.routes.timing import time_forward

_MOST_LINKS = 30
_PATH, _PLACES, _SPARE = range(3)
"""The rows of the scratch array. A node is a slot, counted from the route's first."""


@inlined
def _arc(catalogue: Catalogue, plan: Plan, number: int, earlier: int, later: int) -> float:
    """Return the price of a succession of two nodes, with its setup if that adds to a peak."""
    machine, first = catalogue.machines[unsigned(number)], plan.routes[unsigned(number)].first
    types = plan.visits[unsigned(first + earlier)].type, plan.visits[unsigned(first + later)].type
    arc = succession(catalogue.successions, machine, types[0], types[1])
    weight = plan.peaks[machine.peak].weight if machine.peak >= 0 else 0
    return inf if arc.setup == BARRED else float(arc.cost + weight * arc.setup)


@inlined
def _follower(
    modes: Array, plan: Plan, number: int, followers: Array, node: int, rank: int, seed: Array
) -> int:
    """Return a node that may well come after this one. Node 0 stands in for those on other routes."""
    route = plan.routes[unsigned(number)]
    if node == 0:
        return below(seed, route.count + 1)
    if rank == followers.shape[1]:
        return 0
    owner = modes[unsigned(plan.visits[unsigned(route.first + node)].mode)].task
    task = plan.tasks[unsigned(followers[unsigned(owner), unsigned(rank)])]
    return task.slot - route.first if route_of(modes, task) == number else 0


@step
def _best_link(
    catalogue: Catalogue,
    plan: Plan,
    number: int,
    followers: Array,
    scratch: Array,
    gain: float,
    barred: int,
    seed: Array,
) -> tuple[int, int, float, bool]:
    """Return where the two segments begin, the gain after their swap, and whether it lasts on closing.

    The gain must stay above 0 after each new arc. Without such a link, the first place is 0.
    """
    path, places, last = scratch[_PATH], scratch[_PLACES], plan.routes[number].count
    best, best_score, best_closed = (0, 0, 0.0, False), -inf, 0.0
    for rank in range(followers.shape[1] + 1):
        one = _follower(catalogue.modes, plan, number, followers, path[last], rank, seed)
        cut, opened = places[one], gain - _arc(catalogue, plan, number, path[last], one)
        if opened <= 0 or cut == 0 or cut == last or one == barred:
            continue
        freed = path[cut - 1]
        opened += _arc(catalogue, plan, number, freed, one)
        for second_rank in range(followers.shape[1] + 1):
            two = _follower(catalogue.modes, plan, number, followers, freed, second_rank, seed)
            second_cut = places[two]
            if second_cut <= cut:
                continue
            left = opened - _arc(catalogue, plan, number, freed, two)
            if left <= 0:
                continue
            left += _arc(catalogue, plan, number, path[second_cut - 1], two)
            closed = left - _arc(catalogue, plan, number, path[second_cut - 1], path[0])
            score = left * (1 + fraction(seed))
            if closed > best_closed:
                best, best_closed, best_score = (cut, second_cut, left, True), closed, inf
            elif score > best_score:
                best, best_score = (cut, second_cut, left, False), score
    return best


@inlined
def _swap(scratch: Array, cut: int, second_cut: int, size: int) -> None:
    """Swap the path's last segment with the one before it."""
    path, places, spare = scratch[_PATH], scratch[_PLACES], scratch[_SPARE]
    for place in range(cut, second_cut):
        spare[unsigned(place)] = path[unsigned(place)]
    for place in range(second_cut, size):
        node, target = path[unsigned(place)], place - second_cut + cut
        path[unsigned(target)], places[unsigned(node)] = node, target
    for place in range(cut, second_cut):
        node, target = spare[unsigned(place)], place + size - second_cut
        path[unsigned(target)], places[unsigned(node)] = node, target


@step
def follow_chain(
    catalogue: Catalogue, plan: Plan, followers: Array, scratch: Array, allowance: float, seed: Array
) -> bool:
    """Look for a new order of one route that costs less than `allowance` more, and time it forward."""
    task = plan.tasks[below(seed, len(plan.tasks))]
    number = route_of(catalogue.modes, task)
    if number < 0:
        return False
    first, size = plan.routes[number].first, plan.routes[number].count + 1
    path, places, node = scratch[_PATH], scratch[_PLACES], task.slot - first
    for place in range(size):
        path[unsigned(place)], places[unsigned(node)] = node, place
        node = node + 1 if node + 1 < size else 0
    gain, barred, closes = allowance + _arc(catalogue, plan, number, path[size - 1], path[0]), path[0], False
    for _ in range(_MOST_LINKS):
        cut, second_cut, gain, closes = _best_link(
            catalogue, plan, number, followers, scratch, gain, barred, seed
        )
        if cut:
            barred = path[second_cut]  # leading the new last node to it would undo the link
            _swap(scratch, cut, second_cut, size)
        if closes or not cut:
            break
    if not closes:
        return False
    touch(plan, number)
    place = places[0]
    for slot in range(first + 1, first + size):
        place = place + 1 if place + 1 < size else 0
        plan.visits[unsigned(slot)].mode = plan.kept_visits[unsigned(first + path[unsigned(place)])].mode
    time_forward(catalogue, plan, number, first + 1)
    return not plan.totals[0].pooled
