"""Annealing on the order of the blocks.

A move changes the order, keeps the blocks before the change where they are, and gives each of the others its
first start without a clash. That scrambles all that follows the change, so in some moves the blocks well
behind it keep their distances, and move as one.
"""

from math import log

from schedport_solvers.local.kernels.blocks.clashes import BEST, CURRENT, TRIAL, Blocks, first_clear, watch
from schedport_solvers.local.kernels.chance import below, fraction
from schedport_solvers.local.kernels.jit import Array, inlined, kernel, signed, step
from schedport_solvers.local.kernels.layout import FAR
from schedport_solvers.local.kernels.network.costs import cost_at

_NEAR_PERCENT, _RIGID_PERCENT = 30, 50


@inlined
def _first_fit(it: Blocks, first: int, end: int, shift: int) -> int:
    """The least shift, from this one on, at which a range of the trial order clashes with none before it."""
    order, starts, pairs = it.orders[TRIAL], it.starts[TRIAL], signed(0)
    for placed in order[:first]:
        for block in order[first:end]:
            origin = starts[placed] - starts[block]
            pairs = watch(it, pairs, signed(0), signed(placed), signed(block), origin, shift)
    return first_clear(it, pairs, shift, signed(FAR))


@step
def _place(it: Blocks, changed: int, rigid_from: int, limit: int) -> int:
    """Place the trial order from `changed` on. Return its cost, or `FAR` if it passes a limit."""
    state, order, starts = it.state[0], it.orders[TRIAL], it.starts[TRIAL]
    blocks = it.blocks[0]
    makespan, total = state.floor, 0
    for position in range(len(order)):
        block = order[position]
        if changed <= position <= rigid_from:
            end = len(order) if position == rigid_from else position + 1
            shift = -FAR
            for member in order[position:end]:
                shift = max(shift, blocks[member].release - starts[member])
            if position == rigid_from:  # so many blocks fit into no earlier hole
                shift = max(shift, starts[order[position - 1]] - starts[block])
            shift = _first_fit(it, position, end, shift)
            for member in order[position:end]:
                starts[member] += shift
        makespan = max(makespan, starts[block] + blocks[block].finish)
        total += cost_at(it.terms, it.nodes[block], starts[block])
        if total + state.weight * makespan > limit or starts[block] > blocks[block].deadline:
            return FAR
    return signed(total + state.weight * makespan)


@inlined
def _accept(it: Blocks, cost: int) -> None:
    """Make the trial the current solution."""
    state = it.state[0]
    for index in range(it.orders.shape[1]):
        it.starts[CURRENT, index] = it.starts[TRIAL, index]
        it.orders[CURRENT, index] = it.orders[TRIAL, index]
        if cost < state.best_cost:
            it.starts[BEST, index] = it.starts[TRIAL, index]
    state.cost, state.best_cost = cost, min(cost, state.best_cost)


@inlined
def _vary(it: Blocks) -> tuple[int, int]:
    """Swap two blocks of the trial order, or move one. Return the first and last position changed."""
    order, count = it.orders[TRIAL], it.orders.shape[1]
    one = below(it.seed, count)
    two = below(it.seed, count)
    if below(it.seed, 100) < _NEAR_PERCENT:
        two = min(one + 1 + below(it.seed, 4), count - 1)
    if below(it.seed, 2):
        one, two = two, one
    if below(it.seed, 3) == 0:
        order[one], order[two] = order[two], order[one]
    else:
        block, direction = order[one], 1 if one < two else -1
        for position in range(one, two, direction):
            order[position] = order[position + direction]
        order[two] = block
    return min(one, two), max(one, two)


@kernel
def anneal_blocks(it: Blocks, temperature: float, stop: Array) -> None:
    """Make `steps` moves."""
    state, count = it.state[0], it.orders.shape[1]
    for _ in range(state.steps):
        if stop[0]:
            return
        for index in range(count):
            it.orders[TRIAL, index], it.starts[TRIAL, index] = (
                it.orders[CURRENT, index],
                it.starts[CURRENT, index],
            )
        first, last = _vary(it)
        rigid_from = last + 1 + below(it.seed, 4) if below(it.seed, 100) < _RIGID_PERCENT else count
        cost = _place(it, first, rigid_from, state.cost + int(-temperature * log(fraction(it.seed))))
        if cost < FAR:
            _accept(it, cost)
