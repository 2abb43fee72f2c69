"""The engine for jobs that cannot wait: exact delays tie the tasks into blocks that share only machines."""

import time
from itertools import accumulate

import numpy as np

from schedport_solvers.local.engines.engine import Engine, Exchange, Found
from schedport_solvers.local.engines.network.arrays import blank, priced_nodes, records
from schedport_solvers.local.engines.network.beam import BeamSearch
from schedport_solvers.local.engines.network.cooling import Cooling, Walk
from schedport_solvers.local.engines.network.points import Points
from schedport_solvers.local.engines.network.shop import Shop, shop_of
from schedport_solvers.local.engines.scales import cost_per_time
from schedport_solvers.local.kernels.blocks import clashes as kernels
from schedport_solvers.local.kernels.blocks.annealing import anneal_blocks
from schedport_solvers.local.kernels.blocks.clashes import BEST, CURRENT
from schedport_solvers.local.kernels.cache import load_kernels
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.outline.features import Feature, features_of
from schedport_solvers.local.outline.parts import END, Machine, Mode, Outline, Peak, Point, Reach, Seat
from schedport_solvers.local.outline.pricing import cost_of

_HOT, _COLD = 0.12, 0.08
"""As shares of what it costs to delay a block by its length."""
_SUM_HEAT = 5.0
"""A sum is searched hotter, since a move delays many blocks."""
_BEAM_SHARE = 0.9
"""Of the time, where the beam search applies. The annealing reaches what the beam's rule cannot build."""


class BlockEngine(Engine):
    """For a cost that never gains from a later start."""

    takes = frozenset(
        [
            *(Feature.LAG_CYCLES, Feature.EXACT_LAGS, Feature.DEADLINES),
            *(Feature.MACHINES, Feature.SEVERAL_SEATS, Feature.SETUPS, Feature.DISTANT_SETUPS),
            *(Feature.PEAKS, Feature.TARDINESS, Feature.LATE_COUNTS),
        ]
    )

    @classmethod
    def accepts(cls, outline: Outline) -> bool:
        has_blocks = Feature.EXACT_LAGS in features_of(outline)
        return has_blocks and super().accepts(outline) and shop_of(outline) is not None

    @classmethod
    def load(cls, outline: Outline | None = None) -> None:
        def call_each() -> None:
            task = [Mode((0,), length=(1, 1), seats=(Seat(0, 0),))]
            makespan = Peak(1, 0, (Reach(Point(0, END, (0,)), 0),))
            shop = Shop(Points(Outline(tasks=[task], machines=[Machine()], peaks=[makespan])))
            BlockWalk(shop, 0, np.zeros(1, np.uint8)).call_kernels()

        load_kernels(cls.__name__, call_each)

    def __init__(self, outline: Outline, exchange: Exchange) -> None:
        super().__init__(outline, exchange)
        if (shop := shop_of(outline)) is None:
            raise ValueError("the engine does not accept this outline")
        self._shop, self.cooling = shop, Cooling(outline, exchange, is_rugged=True)

    def search(self, worker: int, seed: int) -> None:
        self.cooling.run(
            BlockWalk(self._shop, seed, np.frombuffer(self.exchange.stop, np.uint8)), worker, seed
        )


class BlockWalk(Walk):
    """It begins with the blocks one after the other."""

    def __init__(self, shop: Shop, seed: int, stop: Array) -> None:
        self._shop, self._stop = shop, stop
        nodes, terms = priced_nodes(shop.nodes)
        weight, floor = shop.outline.peaks[0][:2] if shop.outline.peaks else (0, 0)
        self._it = kernels.Blocks(
            blocks=self._block_records(floor),
            first_clash=np.fromiter(accumulate(map(len, shop.clashes), initial=0), np.uint32),
            clashes=np.array([each for pair in shop.clashes for each in pair], kernels.CLASH).view(
                np.recarray
            ),
            nodes=nodes,
            terms=terms,
            cursors=blank(kernels.CURSOR, shop.count**2),
            orders=np.zeros((2, shop.count), np.uint32),
            starts=np.zeros((3, shop.count), np.int64),
            state=records(kernels.STATE, [{"weight": weight, "floor": floor}]),
            seed=np.random.SeedSequence(seed % 2**64).generate_state(1, np.uint64),
        )
        block_length = -self._it.blocks[1]["lead"].mean()
        change = max(1.0, cost_per_time(shop.outline) * block_length) * (_SUM_HEAT if len(terms) else 1)
        self.hot, self.cold = _HOT * change, _COLD * change
        serial = shop.solution_of(shop.serial_starts() or [])
        self.restart(Found(serial, cost_of(shop.outline, serial)))
        self._beam = BeamSearch(self._it, seed, stop) if BeamSearch.suits(shop, self._it) else None
        self._beam_credit = 0.0
        """The seconds that the beam search may take before the annealing has its turn."""

    def _block_records(self, floor: int) -> Array:
        """In mirrored time, `release` and `finish` change places, and a block begins with its last task."""
        shop = self._shop
        blocks = blank(kernels.BLOCK, 2, shop.count)
        releases = [node.release for node in shop.nodes]
        finishes = [shop.finishes.get(block, floor - node.deadline) for block, node in enumerate(shop.nodes)]
        blocks["release"], blocks["finish"] = (releases, finishes), (finishes, releases)
        blocks["deadline"] = [node.deadline for node in shop.nodes]
        for _, (node, offset) in shop.points.places:
            blocks["lead"][1, node - 1] = min(blocks["lead"][1, node - 1], -offset)
        return blocks

    def restart(self, found: Found) -> None:
        it = self._it
        for (node, offset), start in zip(
            (p[0] for p in self._shop.points.places), found.solution.starts, strict=True
        ):
            it.starts[:, node - 1] = start - offset
        it.orders[CURRENT] = np.argsort(it.starts[CURRENT])
        it.state["cost"] = it.state["best_cost"] = found.cost - self._shop.outline.constant

    def advance(self, steps: int, temperature: float) -> None:
        began = time.thread_time()
        self._it.state["steps"] = steps
        anneal_blocks(self._it, temperature, self._stop)
        self._beam_credit += (time.thread_time() - began) * _BEAM_SHARE / (1 - _BEAM_SHARE)
        while self._beam and self._beam_credit > 0 and not self._stop[0]:
            began = time.thread_time()
            if starts := self._beam.improve(self._it.starts[BEST]):
                solution = self._shop.solution_of(starts)
                self.restart(Found(solution, cost_of(self._shop.outline, solution)))
            self._beam_credit -= time.thread_time() - began

    def call_kernels(self) -> None:
        """Call each kernel once, whatever the clock says."""
        anneal_blocks(self._it, 1.0, self._stop)
        BeamSearch(self._it, 0, self._stop).improve(self._it.starts[BEST])

    def best_cost(self) -> float:
        return int(self._it.state["best_cost"][0]) + self._shop.outline.constant

    def best(self) -> Found:
        solution = self._shop.solution_of(self._it.starts[BEST].tolist())
        return Found(solution, cost_of(self._shop.outline, solution))
