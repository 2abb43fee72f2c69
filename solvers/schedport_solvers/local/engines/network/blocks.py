"""The engine for jobs that cannot wait: exact delays tie the tasks into blocks that share only machines."""

from collections import defaultdict
from functools import lru_cache
from itertools import accumulate, permutations

import numpy as np

from schedport_solvers.local.engines.engine import Engine, Exchange, Found
from schedport_solvers.local.engines.network.arrays import blank, priced_nodes, records
from schedport_solvers.local.engines.network.cooling import Cooling, Walk, usual_change
from schedport_solvers.local.engines.network.points import Points
from schedport_solvers.local.engines.network.search import points_of
from schedport_solvers.local.kernels import blocks as kernels
from schedport_solvers.local.kernels.blocks import BEST, CURRENT
from schedport_solvers.local.kernels.cache import load_kernels
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.outline.features import Feature, features_of
from schedport_solvers.local.outline.parts import NONE, Machine, Mode, Outline, Seat, Solution
from schedport_solvers.local.outline.pricing import cost_of

_HOT, _COLD = 2.0, 1.0
"""As shares of the usual change in cost."""
_MIRROR_ODDS, _RIGID_PERCENT, _NEAR_PERCENT = 50, 50, 30
_MOST_BLOCKS, _MOST_PAIRS = 300, 500_000
"""The clashes are listed for each pair of tasks on a machine, before the search begins."""


class Shop:
    """The blocks are the nodes of the tasks. They are numbered from 0, so block `b` is node `b + 1`."""

    def __init__(self, points: Points) -> None:
        self.points, self.outline = points, points.outline
        self.count = max(start.node for start, _ in points.places)
        self.nodes = points.nodes[1 : self.count + 1]
        self.finishes = {source - 1: weight for (source, _), weight in points.arcs.items()}
        """How far the peak lies at least after the start of each block that counts for it."""
        self.clashes = self._clashes()

    def _clashes(self) -> list[list[tuple[int, int]]]:
        """For each pair of blocks, the distances from the first to the second at which they cannot run."""
        outline = self.outline
        visits = defaultdict(list)
        for (mode,), (first, last) in zip(outline.tasks, self.points.places, strict=True):
            for machine, kind in mode.seats:
                visits[machine].append((first.node - 1, first.offset, last.offset, kind))
        ranges: list[list[tuple[int, int]]] = [[] for _ in range(self.count**2)]
        for machine, stays in visits.items():
            matrix = outline.machines[machine].setups
            setups = None if matrix == NONE else outline.matrices[matrix]
            for (one, start, end, kind), (two, other_start, other_end, other_kind) in permutations(stays, 2):
                before, after = (setups[other_kind][kind], setups[kind][other_kind]) if setups else (0, 0)
                clash = start - other_end - before + 1, end + after - other_start - 1
                ranges[one * self.count + two].append(clash)
        return [_merged(each) for each in ranges]

    def serial_starts(self) -> list[int] | None:
        """Run the blocks one after the other, by their deadlines. None if that is not valid."""
        starts: dict[int, int] = {}
        for block in sorted(range(self.count), key=lambda block: self.nodes[block].deadline):
            ahead = ((start, self.clashes[other * self.count + block]) for other, start in starts.items())
            clear = [start + clashes[-1][1] + 1 for start, clashes in ahead if clashes]
            starts[block] = max([self.nodes[block].release, *clear])
            clashes_with_itself = any(a <= 0 <= b for a, b in self.clashes[block * self.count + block])
            if starts[block] > self.nodes[block].deadline or clashes_with_itself:
                return None
        return [starts[block] for block in range(self.count)]

    def solution_of(self, starts: list[int]) -> Solution:
        places = self.points.places
        return Solution(
            [starts[start.node - 1] + start.offset for start, _ in places],
            [starts[end.node - 1] + end.offset for _, end in places],
            [0] * len(places),
        )


def _merged(ranges: list[tuple[int, int]]) -> list[tuple[int, int]]:
    merged: list[tuple[int, int]] = []
    for first, last in sorted(ranges):
        if merged and first <= merged[-1][1] + 1:
            merged[-1] = merged[-1][0], max(merged[-1][1], last)
        else:
            merged.append((first, last))
    return merged


@lru_cache(maxsize=1)
def shop_of(outline: Outline) -> Shop | None:
    """Return the blocks, or None unless they are all there is, and the deadlines are loose."""
    points = points_of(outline)
    if points is None or len(outline.peaks) > 1 or len(points.nodes) > _MOST_BLOCKS:
        return None
    peak = len(points.nodes) - 1 if outline.peaks else NONE
    loads = np.bincount([seat.machine for (mode,) in outline.tasks for seat in mode.seats] or [0])
    has_instants = any(mode.seats and not mode.length[0] for (mode,) in outline.tasks)
    if any(target != peak for _, target in points.arcs) or has_instants or loads @ loads > _MOST_PAIRS:
        return None
    shop = Shop(points)
    return shop if shop.serial_starts() else None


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
        task = [Mode((0,), length=(1, 1), seats=(Seat(0, 0),))]
        walk = BlockWalk(Shop(Points(Outline(tasks=[task], machines=[Machine()]))), 0, np.zeros(1, np.uint8))
        load_kernels(cls.__name__, lambda: walk.advance(1, 1.0))

    def __init__(self, outline: Outline, exchange: Exchange) -> None:
        super().__init__(outline, exchange)
        if (shop := shop_of(outline)) is None:
            raise ValueError("the engine does not accept this outline")
        self._shop, self.cooling = shop, Cooling(outline, exchange)

    def search(self, worker: int, seed: int) -> None:
        self.cooling.run(BlockWalk(self._shop, seed, np.frombuffer(self.exchange.stop, np.uint8)), worker)


class BlockWalk(Walk):
    """It begins with the blocks one after the other."""

    def __init__(self, shop: Shop, seed: int, stop: Array) -> None:
        self._shop, self._stop = shop, stop
        nodes, terms = priced_nodes(shop.nodes)
        weight, floor = shop.outline.peaks[0][:2] if shop.outline.peaks else (0, 0)
        can_mirror = len(shop.finishes) == shop.count and len(terms) == 0
        state = {
            "weight": weight,
            "floor": floor,
            "mirror_odds": _MIRROR_ODDS if can_mirror else 0,
            "rigid_percent": _RIGID_PERCENT,
            "near_percent": _NEAR_PERCENT,
        }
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
            state=records(kernels.STATE, [state]),
            seed=np.random.SeedSequence(seed % 2**64).generate_state(1, np.uint64),
        )
        change = usual_change(shop.outline)
        self.hot, self.cold = _HOT * change, _COLD * change
        serial = shop.solution_of(shop.serial_starts() or [])
        self.restart(Found(serial, cost_of(shop.outline, serial)))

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
        for (node, offset), time in zip(
            (p[0] for p in self._shop.points.places), found.solution.starts, strict=True
        ):
            it.starts[:, node - 1] = time - offset
        it.orders[CURRENT] = np.argsort(it.starts[CURRENT])
        it.state["side"] = 0
        it.state["cost"] = it.state["best_cost"] = found.cost - self._shop.outline.constant

    def advance(self, steps: int, temperature: float) -> None:
        self._it.state["steps"] = steps
        kernels.anneal_blocks(self._it, temperature, self._stop)

    def best_cost(self) -> float:
        return int(self._it.state["best_cost"][0]) + self._shop.outline.constant

    def best(self) -> Found:
        solution = self._shop.solution_of(self._it.starts[BEST].tolist())
        return Found(solution, cost_of(self._shop.outline, solution))
