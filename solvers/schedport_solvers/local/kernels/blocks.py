"""Annealing for rigid blocks of tasks, such as jobs that cannot wait.

Two blocks *clash* at some distances between their starts, and nothing else ties them. A move changes the
order of the blocks, keeps those before the change where they are, and gives each of the others its first
start without a clash. That scrambles all that follows the change, so two things protect what is good:

- The blocks well behind the change may keep their distances, and move as one.
- For a makespan, time is mirrored now and then. The beginning is then the end, which is cheap to change.
"""

from math import log
from typing import NamedTuple

from schedport_solvers.local.kernels.chance import below, fraction
from schedport_solvers.local.kernels.jit import Array, inlined, kernel, signed, step, unsigned
from schedport_solvers.local.kernels.layout import FAR, record
from schedport_solvers.local.kernels.network.costs import cost_at

BLOCK = record(wide="release deadline finish lead")
"""The makespan is at least the start plus `finish`, and the block is first busy at the start plus `lead`."""

CLASH = record(wide="first last")
"""A range of distances from the start of one block to that of another."""

CURSOR = record(wide="origin", indices="next end")
"""The clashes of a pair that still lie ahead, and the time from which they count."""

STATE = record(wide="side cost best_cost weight floor steps mirror_odds rigid_percent near_percent")
"""`side` is 1 while time is mirrored, which changes at one step in `mirror_odds`, or never if that is 0."""


class Blocks(NamedTuple):
    blocks: Array
    """A row for each side."""
    first_clash: Array
    """Where the sorted clashes from block `a` to `b` begin, at `a * count + b`. The next entry ends them."""
    clashes: Array
    nodes: Array
    terms: Array
    cursors: Array
    orders: Array
    starts: Array
    """`orders` and `starts` have the rows `CURRENT` and `TRIAL`, and `starts` also `BEST`."""
    state: Array
    seed: Array


CURRENT, TRIAL, BEST = 0, 1, 2


@inlined
def _first_fit(it: Blocks, first: int, end: int, shift: int) -> int:
    """The least shift, from this one on, at which a range of the trial order clashes with none before it."""
    order, starts, count = it.orders[TRIAL], it.starts[TRIAL], it.orders.shape[1]
    pairs = 0
    for placed in order[:first]:
        for block in order[first:end]:
            pair = block * count + placed if it.state[0].side else placed * count + block
            cursor = it.cursors[unsigned(pairs)]
            cursor.next, cursor.end = it.first_clash[unsigned(pair)], it.first_clash[unsigned(pair + 1)]
            cursor.origin = starts[placed] - starts[block]
            pairs += cursor.next < cursor.end and cursor.origin + it.clashes[cursor.end - 1].last >= shift
    has_moved = True
    while has_moved:
        before, kept = shift, 0
        for index in range(pairs):
            cursor = it.cursors[unsigned(index)]
            origin, clash, stop = cursor.origin, cursor.next, cursor.end
            while clash < stop and origin + it.clashes[clash].first <= shift:
                shift = max(shift, origin + it.clashes[clash].last + 1)
                clash = unsigned(clash + 1)
            cursor = it.cursors[unsigned(kept)]
            cursor.origin, cursor.next, cursor.end = origin, clash, stop
            kept += clash < stop
        pairs, has_moved = kept, shift > before
    return shift


@step
def _place(it: Blocks, changed: int, rigid_from: int, limit: int) -> int:
    """Place the trial order from `changed` on. Return its cost, or `FAR` as soon as that passes the limit."""
    state, order, starts = it.state[0], it.orders[TRIAL], it.starts[TRIAL]
    blocks = it.blocks[state.side]
    makespan, total = state.floor, 0
    for position in range(len(order)):
        block = order[position]
        if changed <= position <= rigid_from:
            end = len(order) if position == rigid_from else position + 1
            shift = -FAR
            for member in order[position:end]:
                shift = max(shift, blocks[member].release - starts[member])
            if position == rigid_from:  # so many blocks fit into no earlier hole
                previous = order[position - 1]
                shift = max(
                    shift, starts[previous] + blocks[previous].lead - starts[block] - blocks[block].lead
                )
            shift = _first_fit(it, position, end, shift)
            for member in order[position:end]:
                starts[member] += shift
        makespan = max(makespan, starts[block] + blocks[block].finish)
        total += cost_at(it.terms, it.nodes[block], starts[block])
        if total + state.weight * makespan > limit:
            return FAR
    return signed(total + state.weight * makespan)


@inlined
def _mirror_time(it: Blocks, row: int) -> int:
    """The time about which a row is mirrored: its makespan."""
    time = -FAR
    for block in range(it.orders.shape[1]):
        time = max(time, it.starts[row, block] + it.blocks[it.state[0].side, block].finish)
    return time


@inlined
def _accept(it: Blocks, cost: int) -> None:
    """Make the trial the current solution, unless it misses a deadline."""
    state, count = it.state[0], it.orders.shape[1]
    origin, sign = (_mirror_time(it, TRIAL), -1) if state.side else (0, 1)
    for block in range(count):
        if origin + sign * it.starts[TRIAL, block] > it.blocks[0, block].deadline:
            return
    for block in range(count):
        it.starts[CURRENT, block], it.orders[CURRENT, block] = (
            it.starts[TRIAL, block],
            it.orders[TRIAL, block],
        )
        if cost < state.best_cost:
            it.starts[BEST, block] = origin + sign * it.starts[TRIAL, block]
    state.cost, state.best_cost = cost, min(cost, state.best_cost)


@inlined
def _mirror(it: Blocks) -> None:
    """Mirror time, and sort the order by the new starts."""
    state, order, starts = it.state[0], it.orders[CURRENT], it.starts[CURRENT]
    time = _mirror_time(it, CURRENT)
    state.side = 1 - state.side
    blocks = it.blocks[state.side]
    for block in range(len(order)):
        starts[block], place = time - starts[block], block
        while (
            place
            and starts[order[place - 1]] + blocks[order[place - 1]].lead > starts[block] + blocks[block].lead
        ):
            order[place] = order[place - 1]
            place -= 1
        order[place] = block


@inlined
def _vary(it: Blocks) -> tuple[int, int]:
    """Swap two blocks of the trial order, or move one. Return the first and last position changed."""
    order, count = it.orders[TRIAL], it.orders.shape[1]
    one = below(it.seed, count)
    two = below(it.seed, count)
    if below(it.seed, 100) < it.state[0].near_percent:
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
        if state.mirror_odds and below(it.seed, state.mirror_odds) == 0:
            _mirror(it)
        for index in range(count):
            it.orders[TRIAL, index], it.starts[TRIAL, index] = (
                it.orders[CURRENT, index],
                it.starts[CURRENT, index],
            )
        first, last = _vary(it)
        rigid_from = last + 1 + below(it.seed, 4) if below(it.seed, 100) < state.rigid_percent else count
        cost = _place(it, first, rigid_from, state.cost + int(-temperature * log(fraction(it.seed))))
        if cost < FAR:
            _accept(it, cost)
