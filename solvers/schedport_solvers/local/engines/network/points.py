"""An outline as nodes and arcs.

Starts and ends that always keep their distance share a node. So a rigid task is one node, and so is a whole
job that cannot wait. A peak is a node too, with an arc from each of its points, which leaves one kind of
cost: that of a node's time.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import combinations, product
from typing import NamedTuple

from schedport_solvers.local.engines.network.spans import span_lags
from schedport_solvers.local.outline.parts import (
    END,
    FOREVER,
    START,
    Choice,
    Lag,
    Mode,
    Outline,
    Peak,
    Point,
    TimeCost,
)


class Place(NamedTuple):
    """A time: that of a node, plus an offset."""

    node: int
    offset: int


ZERO = Place(0, 0)


class Arc(NamedTuple):
    source: int
    target: int
    weight: int


class Term(NamedTuple):
    """As `TimeCost`, on the time of a node."""

    due: int
    early: int
    tardy: int
    late: int

    def at(self, time: int) -> int:
        return (
            self.tardy * (time - self.due) + self.late if time > self.due else self.early * (self.due - time)
        )


@dataclass
class Node:
    release: int = 0
    deadline: int = FOREVER
    terms: list[Term] = field(default_factory=list)


class Points:
    """Node 0 stays at time 0. Raises `LooseSpan` for a span that arcs cannot express."""

    def __init__(self, outline: Outline) -> None:
        self.outline, self.constant = outline, outline.constant
        self.nodes = [Node(0, 0)]
        self.arcs: dict[tuple[int, int], int] = {}
        """The weights of the arcs that always hold, by source and target."""
        self.switched: list[tuple[Arc, tuple[Choice, ...]]] = []
        """Arcs that hold when one or two choices are taken."""
        lags = [*outline.lags, *span_lags(outline)]
        self.places = self._merge(lags)
        """Of each task's start and end."""
        for task, modes in enumerate(outline.tasks):
            self._add_task(task, modes)
        for before, after, delay, _ in lags:
            self._add_arc(self.place(before), self.place(after), delay, before, after)
        for group in outline.ties:
            self._add_ties(group)
        for peak in outline.peaks:
            self._add_peak(peak)
        for cost in outline.time_costs:
            self._add_cost(cost)

    def place(self, point: Point) -> Place:
        return self.places[point.task][point.side]

    def _is_certain(self, choice: Choice | Point) -> bool:
        return len(choice.modes) == len(self.outline.tasks[choice.task])

    def _merge(self, lags: list[Lag]) -> list[tuple[Place, Place]]:
        """Make a node of each group of starts and ends at fixed distances. Its time is that of the first."""
        tied: dict[tuple[int, int], list[tuple[tuple[int, int], int]]] = defaultdict(list)
        for task, modes in enumerate(self.outline.tasks):
            least, most = _hull([mode.length for mode in modes if not mode.is_absent])
            if least == most:
                tied[task, START].append(((task, END), least))
                tied[task, END].append(((task, START), -least))
        for before, after, delay, is_exact in lags:
            if is_exact and self._is_certain(before) and self._is_certain(after):
                tied[before[:2]].append((after[:2], delay))
        found: dict[tuple[int, int], Place] = {}
        for root in product(range(len(self.outline.tasks)), (START, END)):
            if root in found:
                continue
            offsets, group = {root: 0}, [root]
            for point in group:  # it grows as it is read
                for other, distance in tied[point]:
                    if other not in offsets:
                        offsets[other] = offsets[point] + distance
                        group.append(other)
            node, least = self._add_node(Node()).node, min(offsets.values())
            found |= {point: Place(node, offset - least) for point, offset in offsets.items()}
        return [(found[task, START], found[task, END]) for task in range(len(self.outline.tasks))]

    def _add_node(self, node: Node) -> Place:
        self.nodes.append(node)
        return Place(len(self.nodes) - 1, 0)

    def _add_arc(self, before: Place, after: Place, delay: int, *conditions: Choice | Point) -> None:
        arc = Arc(before.node, after.node, before.offset + delay - after.offset)
        if arc.source == arc.target and arc.weight <= 0:
            return
        if choices := tuple(
            Choice(each.task, each.modes) for each in conditions if not self._is_certain(each)
        ):
            self.switched.append((arc, choices))
        else:
            self.arcs[arc[:2]] = max(arc.weight, self.arcs.get(arc[:2], arc.weight))

    def _add_task(self, task: int, modes: list[Mode]) -> None:
        """What all modes ask for always holds, and a mode that asks for more brings arcs of its own."""
        start, end = self.places[task]
        present = [mode for mode in modes if not mode.is_absent]
        for name, before, after in ("start", ZERO, start), ("end", ZERO, end), ("length", start, end):
            ranges = [getattr(mode, name) for mode in present]
            least, most = _hull(ranges)
            if before == ZERO:
                node = self.nodes[after.node]
                node.release = max(node.release, least - after.offset)
                node.deadline = min(node.deadline, most - after.offset)
            else:
                self._add_arc(before, after, least)
                if most < FOREVER:
                    self._add_arc(after, before, -most)
            for index, (own_least, own_most) in enumerate(ranges):
                if own_least > least:
                    self._add_arc(before, after, own_least, Choice(task, (index,)))
                if own_most < most:
                    self._add_arc(after, before, -own_most, Choice(task, (index,)))

    def _add_ties(self, group: tuple[Choice, ...]) -> None:
        """To take one choice and not another brings an arc that cannot hold."""
        for pair in combinations(group, 2):
            for taken, other in pair, pair[::-1]:
                left = set(range(len(self.outline.tasks[other.task]))) - set(other.modes)
                self._add_arc(ZERO, ZERO, 1, taken, Choice(other.task, tuple(sorted(left))))

    def _add_peak(self, peak: Peak) -> None:
        last = max([peak.floor, *(FOREVER + offset for _, offset in peak.reaches)])
        top = self._add_node(Node(peak.floor, last, [Term(peak.floor, 0, peak.weight, 0)]))
        self.constant += peak.weight * peak.floor
        for point, offset in peak.reaches:
            self._add_arc(self.place(point), top, offset, point)

    def _add_cost(self, cost: TimeCost) -> None:
        """A point that may not exist pays through a stand-in, which is on time when it does not."""
        place = self.place(cost.point)
        if not self._is_certain(cost.point):
            point, place = place, self._add_node(Node(min(0, cost.due), max(FOREVER, cost.due)))
            self._add_arc(point, place, 0, cost.point)
            if cost.early:
                self._add_arc(place, point, 0, cost.point)
        self.nodes[place.node].terms.append(Term(cost.due - place.offset, cost.early, cost.tardy, cost.late))


def _hull(ranges: list[tuple[int, int]]) -> tuple[int, int]:
    return min((least for least, _ in ranges), default=0), max((most for _, most in ranges), default=0)
