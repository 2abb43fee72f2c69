"""The arrays of the blocks, and the first time at which some blocks clash with none of some others."""

from typing import NamedTuple

from schedport_solvers.local.kernels.jit import Array, inlined, unsigned
from schedport_solvers.local.kernels.layout import record

BLOCK = record(wide="release deadline finish lead")
"""The makespan is at least the start plus `finish`, and the block is first busy at the start plus `lead`."""

CLASH = record(wide="first last")
"""A range of distances from the start of one block to that of another."""

CURSOR = record(wide="origin", indices="next end")
"""The clashes of a pair that still lie ahead, and the time from which they count."""

STATE = record(wide="cost best_cost weight floor steps")
"""The makespan costs `weight` for each unit of time, and counts as at least `floor`."""


class Blocks(NamedTuple):
    blocks: Array
    """A row for each *side*: 0 for time as it is, and 1 for time in a mirror."""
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
def watch(it: Blocks, pairs: int, side: int, placed: int, block: int, origin: int, shift: int) -> int:
    """Add a cursor for a pair, unless all its clashes lie before `shift`. Return the number of cursors."""
    count = it.orders.shape[1]
    pair = block * count + placed if side else placed * count + block
    cursor = it.cursors[unsigned(pairs)]
    first, end = it.first_clash[unsigned(pair)], it.first_clash[unsigned(pair + 1)]
    cursor.origin, cursor.next, cursor.end = origin, first, end
    return pairs + 1 if first < end and origin + it.clashes[unsigned(end - 1)].last >= shift else pairs


@inlined
def first_clear(it: Blocks, pairs: int, shift: int, most: int) -> int:
    """The least shift, from this one on, that no cursor's clashes cover. Or any shift above `most`."""
    has_moved = True
    while has_moved and shift <= most:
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
