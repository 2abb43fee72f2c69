"""Beam search for the makespan of rigid blocks.

A *draft* is a schedule of some of the blocks. Each round adds one more block to each draft in every way, at
its first start without a clash, and keeps the most promising results. A draft promises more the less time it
has used, and the higher the prices of its blocks: a price is about the time that a block is expected to cost.
"""

from typing import NamedTuple

import numpy as np

from schedport_solvers.local.kernels.blocks.clashes import Blocks, first_clear, watch
from schedport_solvers.local.kernels.jit import Array, Record, inlined, kernel, signed, step
from schedport_solvers.local.kernels.layout import FAR, record

UNPLACED = -FAR
SCALE = 16
"""Scores and prices are in this many parts of a unit of time."""

DRAFT = record(wide="score front makespan gain key parent block start")
"""The draft `parent` with `block` at `start`. None of its blocks begins after `front`."""

ROUND = record(wide="side width lookback front_weight longest parents children")
"""A block may begin up to `lookback` before the front. No makespan may pass `longest`."""

_MIXER = np.int64(0x2545F4914F6CDD1D)


class Beam(NamedTuple):
    round: Array
    prices: Array
    reaches: Array
    """A block clashes with none that begins more than this after its start."""
    parents: Array
    children: Array
    """A heap, with the worst score on top. Entry 0 is the one that is being considered."""
    starts: Array
    """The starts in each draft. The parents' and the children's halves change roles in each round."""
    keys: Array
    """The keys of recent drafts, by their low bits. Different orders often make the same draft."""
    active: Array


@inlined
def _keep_candidate(beam: Beam) -> None:
    """Put entry 0 into the heap, in place of the worst if that is full."""
    state, heap = beam.round[0], beam.children
    score = heap[0].score
    if state.children < state.width:
        state.children += 1
        place = state.children
        while place > 1 and heap[place // 2].score < score:
            heap[place] = heap[place // 2]
            place //= 2
    else:
        place = 1
        while 2 * place <= state.children:
            below = 2 * place
            below += below < state.children and heap[below + 1].score > heap[below].score
            if heap[below].score <= score:
                break
            heap[place] = heap[below]
            place = below
    heap[place] = heap[0]


@inlined
def _is_new(beam: Beam, key: int) -> bool:
    slot = (key >> 20) & (len(beam.keys) - 1)
    is_new: bool = beam.keys[slot] != key
    beam.keys[slot] = key
    return is_new


@inlined
def _key_with(draft: Record, block: int, start: int) -> int:
    """A sum of hashes, so it does not depend on the order in which the blocks came."""
    mixed = (start * 1021 + block + 1) * _MIXER
    return signed(draft.key + (mixed ^ (mixed >> 29)) * _MIXER)


@step
def _extend(it: Blocks, beam: Beam, parent: int, starts: Array) -> None:
    """Offer the heap all children of one draft."""
    state, draft, child = beam.round[0], beam.parents[parent], beam.children[0]
    blocks, weight, actives = it.blocks[state.side], state.front_weight, 0
    for block in range(len(starts)):
        beam.active[actives] = block
        actives += starts[block] + beam.reaches[block] >= draft.front - state.lookback
    for block in range(len(starts)):
        if starts[block] != UNPLACED:
            continue
        own, pairs = blocks[block], signed(0)
        start = max(own.release, draft.front - state.lookback - own.lead)
        worst = beam.children[1].score if state.children == state.width else FAR
        child.gain = draft.gain + beam.prices[block]
        # Beyond this start the front alone would make the score too bad.
        last = (worst + child.gain - (SCALE - weight) * draft.makespan) // weight - own.lead
        last = min(last, state.longest - own.finish)
        for placed in beam.active[:actives]:
            pairs = watch(it, pairs, state.side, placed, block, starts[placed], start)
        start = first_clear(it, pairs, start, last)
        child.front, child.makespan = (
            max(draft.front, start + own.lead),
            max(draft.makespan, start + own.finish),
        )
        child.score = weight * child.front + (SCALE - weight) * child.makespan - child.gain
        child.key, child.parent, child.block, child.start = (
            _key_with(draft, block, start),
            parent,
            block,
            start,
        )
        if start <= last and child.score < worst and _is_new(beam, child.key):
            _keep_candidate(beam)


@kernel
def complete_draft(it: Blocks, beam: Beam, rounds: int, stop: Array) -> None:
    """Go on from the `parents`, in half 0 of `starts`. The results replace them, in half `rounds % 2`."""
    state = beam.round[0]
    for number in range(rounds):
        old, new = beam.starts[number % 2], beam.starts[1 - number % 2]
        state.children = 0
        # A heap's last entries are its better ones. To take them first lets the bound bite sooner.
        for parent in range(state.parents - 1, -1, -1):
            if stop[0]:
                state.parents = 0
                return
            _extend(it, beam, parent, old[parent])
        state.parents = state.children
        for index in range(state.parents):
            beam.parents[index] = child = beam.children[index + 1]
            for block in range(old.shape[1]):
                new[index, block] = old[child.parent, block]
            new[index, child.block] = child.start
