"""The time that a resource needs: it opens with its first task, does all their work, and leaves a tail.

The work of a task with alternatives is the least over its members. So that a free choice of machines counts
too, the machines that alternatives connect also form one *pool*, whose capacity is their number.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from sched_model.analysis.bound.paths import Paths
from sched_model.constructs.levels import LevelLimit
from sched_model.names import field_name
from schedport_xcsp.constraints import Condition, Cumulative, NoOverlap
from schedport_xcsp.terms import Term


class Demand(NamedTuple):
    """Work that every solution does between `start` and `end + end_offset`."""

    start: str
    end: str
    end_offset: int
    work: int


class Resource(NamedTuple):
    capacity: int
    demands: list[Demand]


def least_peak(paths: Paths, tails: dict[str, int], resources: list[Resource]) -> int | None:
    """Return a least value of the peak that has these tails, or None when nothing certain leads to it."""
    floors = [paths.head(name) + tail for name, tail in tails.items() if paths.is_certain(name)]
    for capacity, demands in resources:
        rows = [
            (paths.head(each.start), each.work, tails[each.end] - each.end_offset)
            for each in demands
            if each.end in tails
        ]
        floors += _crowded(rows, capacity)
        floors += _crowded([(tail, work, head) for head, work, tail in rows], capacity)  # in mirrored time
    return max(floors, default=None)


def _crowded(rows: list[tuple[int, int, int]], capacity: int) -> Iterator[int]:
    """For each head, yield the bound of the tasks that cannot start before it."""
    total, tails = 0, None
    for head, work, tail in sorted(rows, reverse=True):
        total += work
        tails = tail if tails is None else min(tails, tail)
        yield head - (-total // capacity) + tails


def resources_of(paths: Paths) -> list[Resource]:
    """Return the machines, their pools and the cumulative resources, each with the work that it must do."""
    found = [*_Loads(paths).resources(), *_plain_resources(paths)]
    return [resource for resource in found if resource.capacity > 0]


class _Loads:
    """The height of each interval on each resource. Resources are numbered, and the machines come first."""

    def __init__(self, paths: Paths) -> None:
        self._paths, self._survey = paths, paths.survey
        self._capacities = [1] * len(self._survey.machines)
        self._heights: dict[int, Counter[int]] = defaultdict(Counter)
        self._add_machines()
        for limit in self._survey.model.rules(LevelLimit):
            self._add_level(limit)

    def resources(self) -> list[Resource]:
        resources = [Resource(capacity, []) for capacity in self._capacities]
        pending = [x for x in range(len(self._survey.model.intervals)) if not self._is_member(x)]
        while pending:
            x = pending.pop()
            start, end = field_name(x, "start"), field_name(x, "end")
            if not self._paths.is_certain(start):
                pending += self._paths.options(x)
                continue
            for resource, work in self._least_work(x).items():
                resources[resource].demands.append(Demand(start, end, 0, work))
        return resources

    def _is_member(self, x: int) -> bool:
        """The work of a member is counted with its main."""
        rule = self._survey.alternatives.get(self._survey.main_of.get(x, -1))
        return rule is not None and x in rule.members

    def _least_work(self, x: int) -> Counter[int]:
        """Return what the interval and its members do on each resource, when it is present."""
        length = self._survey.ranges.of_field(x, "length")[0]
        work = Counter({resource: height * length for resource, height in self._heights[x].items()})
        if options := [self._least_work(member) for member in self._paths.options(x)]:
            chosen = self._survey.alternatives[x].cardinality
            for resource in options[0]:
                work[resource] += chosen * min(option[resource] for option in options)
        return +work  # without the zeros

    def _add_machines(self) -> None:
        pools = self._pools()
        for x, machines in self._survey.machines_of.items():
            for machine in set(machines):
                self._heights[x][machine] = 1
                if machine in pools:
                    self._heights[x][pools[machine]] += 1

    def _pools(self) -> dict[int, int]:
        """Add a resource for each pool, and return the pool of each machine that is in one."""
        groups = {machine: [machine] for machine in range(len(self._survey.machines))}
        for rule in self._survey.alternatives.values():
            machines = [machine for x in rule.members for machine in self._survey.machines_of.get(x, ())]
            for machine in machines[1:]:
                smaller, larger = sorted((groups[machines[0]], groups[machine]), key=len)
                if smaller is not larger:
                    larger += smaller
                    groups.update(dict.fromkeys(smaller, larger))
        pools: dict[int, int] = {}
        for machine, group in groups.items():
            if len(group) > 1 and machine not in pools:
                pools.update(dict.fromkeys(group, len(self._capacities)))
                self._capacities.append(len(group))
        return pools

    def _add_level(self, limit: LevelLimit) -> None:
        if limit.most is None or limit.period is not None or limit.during is not None:
            return
        ranges, pieces = self._survey.ranges, limit.profile.pieces
        heights = [ranges.of(piece.height)[0] for piece in pieces]
        if min(heights, default=0) < 0:  # that piece would make room for the others
            return
        for piece, height in zip(pieces, heights, strict=True):
            if piece.kind == "pulse" and piece.interval is not None:
                self._heights[piece.interval][len(self._capacities)] += height
        self._capacities.append(ranges.of(limit.most)[1])


def _plain_resources(paths: Paths) -> Iterator[Resource]:
    """Yield the resources that XCSP3 constraints state on plain variables."""
    ranges = paths.survey.ranges

    def demands(origins: tuple[Term, ...], lengths: tuple[Term, ...], heights: list[int]) -> list[Demand]:
        shortest = [ranges.of(length)[0] for length in lengths]
        return [
            Demand(origin, origin, length, length * height)
            for origin, length, height in zip(origins, shortest, heights, strict=True)
            if isinstance(origin, str) and paths.is_certain(origin) and length > 0 and height > 0
        ]

    for constraint in paths.survey.model.constraints:
        match constraint:
            case NoOverlap(origins, lengths):
                yield Resource(1, demands(origins, lengths, [1] * len(origins)))
            case Cumulative(origins, lengths, heights, Condition("le" | "lt", int() | str() as limit)):
                lowest = [ranges.of(height)[0] for height in heights]
                if min(lowest, default=0) >= 0:
                    yield Resource(ranges.of(limit)[1], demands(origins, lengths, lowest))
