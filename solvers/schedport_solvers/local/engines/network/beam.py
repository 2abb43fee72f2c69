"""Runs of the beam search, each a little wider than the one before.

No one setting suits all shops, so each run draws its own. It works forwards or in mirrored time, and half of
the runs keep the beginning of the best schedule, which gives all their width to its end.
"""

import numpy as np

from schedport_solvers.local.engines.network.arrays import blank
from schedport_solvers.local.engines.network.shop import Shop
from schedport_solvers.local.kernels.blocks.beam import DRAFT, ROUND, SCALE, UNPLACED, Beam, complete_draft
from schedport_solvers.local.kernels.blocks.clashes import BEST, Blocks
from schedport_solvers.local.kernels.jit import Array

_FIRST_WIDTH, _WIDENING = 8.0, 1.06
_MOST_STARTS = 300_000
"""In all the drafts of a round."""
_LOOKBACK, _PRICE_NOISE = (0.1, 0.7), 0.02
"""As shares of the mean length of a block."""
_PRICE_LEVEL = 0.7, 1.6
"""At 1, the prices of all blocks add up to the makespan."""
_FRONT_WEIGHT = SCALE // 4, 7 * SCALE // 8


class BeamSearch:
    @staticmethod
    def suits(shop: Shop, it: Blocks) -> bool:
        """Whether the cost is the makespan of all blocks, and no deadline binds below that of the best."""
        blocks = it.blocks[0]
        makespan = (it.starts[BEST] + blocks["finish"]).max()
        is_loose = bool((blocks["deadline"] + blocks["finish"] >= makespan).all())
        return len(shop.finishes) == shop.count and len(it.terms) == 0 and is_loose

    def __init__(self, it: Blocks, seed: int, stop: Array) -> None:
        self._it, self._stop, self._random = it, stop, np.random.default_rng(seed % 2**64)
        self._lengths = np.maximum(1, -it.blocks[1]["lead"])
        count = len(self._lengths)
        self._width, self._widest = _FIRST_WIDTH, _MOST_STARTS // count
        self._reaches = self._find_reaches()
        self._beam = Beam(
            round=blank(ROUND, 1),
            prices=np.zeros(count, np.int64),
            reaches=np.zeros(count, np.int64),
            parents=blank(DRAFT, self._widest),
            children=blank(DRAFT, self._widest + 1),
            starts=np.zeros((2, self._widest, count), np.int64),
            keys=np.zeros(2**16, np.int64),
            active=np.zeros(count, np.int64),
        )

    def _find_reaches(self) -> list[Array]:
        """For each side. A pair without clashes counts as if it had one at distance 0."""
        it, count = self._it, len(self._lengths)
        ends = it.first_clash[1:].astype(np.int64)
        lasts = np.append(0, it.clashes["last"])[np.where(ends > it.first_clash[:-1], ends, 0)]
        table = lasts.reshape(count, count)
        return [(pairs + it.blocks[side]["lead"]).max(axis=1) for side, pairs in enumerate([table, table.T])]

    def improve(self, best: Array) -> list[int] | None:
        """Make one run. Return the starts of the blocks if the makespan is less than with `best`."""
        beam, side = self._beam, int(self._random.integers(2))
        makespan = int((best + self._it.blocks[0]["finish"]).max())
        kept = int(self._random.integers(len(best))) if self._random.random() < 0.5 else 0
        self._draw_settings(side, makespan)
        self._set_first_draft(side, makespan - best if side else best, kept)
        rounds = len(best) - kept
        complete_draft(self._it, beam, rounds, self._stop)
        self._width = min(self._width * _WIDENING, self._widest)
        makespans = beam.parents["makespan"][: beam.round["parents"][0]]
        if len(makespans) == 0 or makespans.min() >= makespan:
            return None
        starts = beam.starts[rounds % 2, makespans.argmin()]
        return [int(start) for start in (makespans.min() - starts if side else starts)]

    def _draw_settings(self, side: int, makespan: int) -> None:
        beam, random, lengths = self._beam, self._random, self._lengths
        prices = lengths / lengths.sum() * makespan * random.uniform(*_PRICE_LEVEL)
        beam.prices[:] = SCALE * random.normal(prices, _PRICE_NOISE * lengths.mean())
        beam.reaches[:] = self._reaches[side]
        state = beam.round
        state["side"], state["width"], state["longest"] = side, int(self._width), makespan - 1
        state["lookback"] = int(random.uniform(*_LOOKBACK) * lengths.mean())
        state["front_weight"] = random.integers(*_FRONT_WEIGHT)

    def _set_first_draft(self, side: int, starts: Array, kept: int) -> None:
        """It has the first `kept` blocks of a schedule. Its random key sets this run's keys apart."""
        beam, blocks = self._beam, self._it.blocks[side]
        begins = starts + blocks["lead"]
        members = np.argsort(begins)[:kept]
        beam.starts[0, 0] = UNPLACED
        beam.starts[0, 0, members] = starts[members]
        draft = beam.parents[:1]
        draft["front"] = begins[members].max(initial=(blocks["release"] + blocks["lead"]).min())
        draft["makespan"] = (starts + blocks["finish"])[members].max(
            initial=(blocks["release"] + blocks["finish"]).max()
        )
        draft["gain"], draft["key"], beam.round["parents"] = 0, self._random.integers(2**62), 1
