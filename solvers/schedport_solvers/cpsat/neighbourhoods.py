"""Parts of a schedule to set free, and what holds the rest in place."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise
from random import Random
from typing import NamedTuple

from schedport_solvers.cpsat.affine import Affine, truth
from schedport_solvers.cpsat.engine import Solution
from schedport_solvers.cpsat.model import Lookup
from schedport_solvers.cpsat.ranges import INFINITY, LIMIT
from schedport_solvers.cpsat.scheduling.tasks import Demand, Task
from schedport_solvers.cpsat.translation import Translation


class Restriction(NamedTuple):
    """Values to keep, and further constraints as text. The solution that it came from meets them all."""

    fixed: dict[int, int]
    text: str


def _start(task: Task) -> int | None:
    return task.start.pairs[0][0] if task.start.pairs else None


class Neighbourhoods:
    """`times` are the variables that can be set free: the starts of the tasks."""

    def __init__(self, translation: Translation) -> None:
        self._timeline, self._model = translation.timeline, translation.model
        self._resources = [
            *self._timeline.machines,
            *([task for task, _ in demands] for demands, _ in self._timeline.cumulatives),
        ]
        starts = {start for tasks in self._resources for task in tasks if (start := _start(task)) is not None}
        self.times = sorted(starts or self._model.starts)
        self._times = set(self.times)
        self._links = [lookup for lookup in self._model.lookups if self._is_link(lookup)]

    def _is_link(self, lookup: Lookup) -> bool:
        """Say whether it picks a task's start, as a successor does."""
        return any(cell.pairs and cell.pairs[0][0] in self._times for cell in lookup.cells)

    def window(self, solution: Solution, share: float, random: Random) -> set[int]:
        """Choose the tasks that start in one stretch of time."""
        ordered = sorted(self.times, key=lambda time: solution[time])
        size = max(2, round(share * len(ordered)))
        first = min(max(random.randint(-size // 2, len(ordered) - size // 2), 0), max(len(ordered) - size, 0))
        return set(ordered[first : first + size])

    def resources(self, solution: Solution, share: float, random: Random) -> set[int]:
        """Choose the tasks of a few resources, in a stretch of time when those hold too many."""
        size, chosen = max(2, round(share * len(self.times))), set[int]()
        for tasks in random.sample(self._resources, len(self._resources)):
            chosen.update(s for task in tasks if (s := _start(task)) and truth(task.present).value(solution))
            if len(chosen) >= 2 * size:
                break
        ordered = sorted(chosen or self.times, key=lambda time: solution[time])
        first = random.randint(0, max(len(ordered) - size, 0))
        return set(ordered[first : first + size])

    def scatter(self, solution: Solution, share: float, random: Random) -> set[int]:
        return set(random.sample(self.times, min(max(2, round(share * len(self.times))), len(self.times))))

    def pinned(self, solution: Solution, free: set[int]) -> Restriction:
        """The other tasks keep their times. That suits a cost that adds up over the tasks."""
        kept = {time for time in self.times if time not in free} | self._modes(free)
        ordered = sorted(self.times, key=lambda time: solution[time])
        settled = {b for a, b in pairwise(ordered) if a not in free and b not in free}
        for link in self._links:
            chosen = link.cells[link.position.value(solution)]
            if chosen.pairs and chosen.pairs[0][0] in settled:
                kept.update(index for index, _ in link.position.pairs)
        return Restriction({index: solution[index] for index in kept}, "")

    def ordered(self, solution: Solution, free: set[int]) -> Restriction:
        """The other tasks keep their order on each resource, so that all can move up when time is saved."""
        return Restriction(
            {index: solution[index] for index in self._modes(free)}, self.sequenced(solution, free)
        )

    def sequenced(self, solution: Solution, free: set[int]) -> str:
        """Return the precedences that put the other tasks in the order of their starts."""

        def held(task: Task) -> bool:
            return _start(task) not in free and bool(truth(task.present).value(solution))

        pairs: set[tuple[Task, Task]] = set()
        for tasks in self._timeline.machines:
            sequence = sorted(
                filter(held, tasks), key=lambda t: (t.start.value(solution), t.length.value(solution))
            )
            pairs.update(pairwise(sequence))
        for demands, capacity in self._timeline.cumulatives:
            pairs.update(_handovers([d for d in demands if held(d[0])], capacity.value(solution), solution))
        return "".join(_at_least_zero(b.start - self._timeline.end(a)) for a, b in pairs)

    def _modes(self, free: set[int]) -> set[int]:
        """Return the presences of the tasks that stay, but none that a free task shares."""
        kept, shared = set[int](), set[int]()
        for tasks in self._resources:
            for task in tasks:
                (shared if _start(task) in free else kept).add(max(task.present, ~task.present))
        return kept - shared


def _handovers(demands: list[Demand], capacity: int, solution: Solution) -> Iterator[tuple[Task, Task]]:
    """Yield pairs in which the first task hands some of the resource to the second."""
    ends: list[int] = [-INFINITY]
    holders: list[tuple[Task | None, int]] = [(None, capacity)]
    for task, height in sorted(demands, key=lambda demand: demand[0].start.value(solution)):
        start, needed = task.start.value(solution), height.value(solution)
        taken, position = needed, bisect_right(ends, start)
        while needed > 0 and position > 0:
            position -= 1
            giver, held = holders[position]
            if giver is not None:
                yield giver, task
            if held > needed:
                holders[position] = giver, held - needed
            else:
                del ends[position], holders[position]
            needed -= held
        if taken:
            end = start + task.length.value(solution)
            position = bisect_right(ends, end)
            ends.insert(position, end)
            holders.insert(position, (task, taken))


def _at_least_zero(expression: Affine) -> str:
    indices, weights = [pair[0] for pair in expression.pairs], [pair[1] for pair in expression.pairs]
    domain = [-expression.constant, 4 * LIMIT]
    return f"constraints{{linear{{vars:{indices} coeffs:{weights} domain:{domain}}}}}"
