"""An outline as rigid blocks of tasks, and the distances at which they clash."""

from collections import defaultdict
from functools import lru_cache
from itertools import permutations

import numpy as np

from schedport_solvers.local.engines.network.points import Points
from schedport_solvers.local.engines.network.search import points_of
from schedport_solvers.local.outline.parts import NONE, Outline, Solution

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
