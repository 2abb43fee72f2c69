"""What the lags say about the order of the list, and which tasks belong together."""

from collections.abc import Iterable, Sequence
from itertools import compress
from typing import Any

from sched_model.graphs import listed_by
from schedport_solvers.local.engines.catalogue import Unfit
from schedport_solvers.local.engines.general.orders import bonded
from schedport_solvers.local.engines.general.restating import member_lags
from schedport_solvers.local.kernels.general.layout import LAST_TIME
from schedport_solvers.local.outline.graphs import components, rings
from schedport_solvers.local.outline.parts import END, START, Lag, Outline, Point

_LARGEST_BUNDLE, _LARGEST_JOB = 4, 32


def _groups(count: int, arcs: Iterable[tuple[int, int]]) -> list[list[int]]:
    successors: list[list[int]] = [[] for _ in range(count)]
    for source, target in arcs:
        successors[source].append(target)
    return components(successors)


def _numbering(groups: Sequence[Sequence[int]]) -> dict[int, int]:
    return {task: number for number, group in enumerate(groups) for task in group}


class Links:
    """A lag is *forward* if it keeps its second task from starting first, and is on no cycle of such lags.

    So is one from a member to the task that spans it.
    """

    def __init__(self, outline: Outline) -> None:
        self._outline, count = outline, len(outline.tasks)
        self.shortest = [
            min((mode.length[0] for mode in task if not mode.is_absent), default=0) for task in outline.tasks
        ]
        arcs = [(lag.before.task, lag.after.task) for lag in outline.lags]
        self.member_lags = {lag for span in outline.spans for lag in member_lags(span)}
        inward = {(lag.after.task, lag.before.task) for lag in self.member_lags}
        late_starts = {(span.main.task, START) for span in outline.spans}  # known only after the members
        leads = [
            lag in self.member_lags
            or (arc not in inward and lag.before[:2] not in late_starts and self._start_gap(lag) >= 0)
            for arc, lag in zip(arcs, outline.lags, strict=True)
        ]
        ranked = _groups(count, (arc for arc, lead in zip(arcs, leads, strict=True) if lead))
        rank = _numbering(ranked)
        self.is_forward = [lead and rank[a] < rank[b] for (a, b), lead in zip(arcs, leads, strict=True)]
        forward = list(compress(outline.lags, self.is_forward))
        if self.member_lags and not self.member_lags <= set(forward):
            raise Unfit("a spanning task cannot stand after all its members")
        self._last_to_first = sorted(forward, key=lambda lag: -rank[lag.before.task])

        bonds = [(subject.task, neighbour.anchor.task) for subject, neighbour in bonded(outline)]
        bonds += [(b, a) for a, b in bonds]
        arcs += bonds
        cycles = _groups(count, (arc for arc in arcs if arc not in inward))
        bundles = [[task] for task in range(count)]
        bundles += [group for group in _groups(count, bonds) if len(group) > 1] if bonds else []
        bundles += [group for group in cycles if 1 < len(group) <= _LARGEST_BUNDLE]
        self.bundle_of, self.next_in_bundle = _numbering(bundles), rings(bundles)
        jobs = _groups(count, [*arcs, *((b, a) for a, b in arcs)])
        small = [
            sorted(group, key=rank.__getitem__) for group in (*cycles, *jobs) if len(group) <= _LARGEST_JOB
        ]
        self.next_in_job = {task: task for task in range(count)} | rings(small)

    def tails(self) -> list[int]:
        """Return for each task how far the first peak lies after its end at least, if that is sure."""
        outline = self._outline
        tails = [-LAST_TIME] * len(outline.tasks)
        for point, offset in outline.peaks[0].reaches if outline.peaks else ():
            if self._is_sure(point) and (point.side == END or self._is_rigid(point.task)):
                tails[point.task] = max(tails[point.task], offset - self._before_end(point))
        for before, after, delay, _ in self._last_to_first:
            if (
                self._is_sure(before)
                and self._is_sure(after)
                and (before.side == END or self._is_rigid(before.task))
            ):
                tail = delay - self._before_end(before) + self._before_end(after) + tails[after.task]
                tails[before.task] = max(tails[before.task], tail)
        return tails

    def urgencies(self) -> list[int]:
        """Return the time by which each task should start, for its own dates and its successors."""
        ends = [
            max(mode.end[1] for mode in task if not mode.is_absent or len(task) == 1)
            for task in self._outline.tasks
        ]
        for cost in self._outline.time_costs:
            ends[cost.point.task] = min(ends[cost.point.task], cost.due)
        starts = [end - length for end, length in zip(ends, self.shortest, strict=True)]
        for lag in self._last_to_first:
            starts[lag.before.task] = min(
                starts[lag.before.task], starts[lag.after.task] - self._start_gap(lag)
            )
        return starts

    def listed_by(self, keys: Sequence[Any]) -> list[int]:
        """Return the tasks in the order of their keys, except that each waits for its forward lags."""
        return listed_by(keys, ((lag.before.task, lag.after.task) for lag in self._last_to_first))

    def _start_gap(self, lag: Lag) -> int:
        before, after, delay, _ = lag
        return delay + before.side * self.shortest[before.task] - after.side * self.shortest[after.task]

    def _before_end(self, point: Point) -> int:
        return self.shortest[point.task] if point.side == START else 0

    def _is_sure(self, point: Point) -> bool:
        return len(point.modes) == len(self._outline.tasks[point.task])

    def _is_rigid(self, task: int) -> bool:
        return all(mode.length[1] == self.shortest[task] for mode in self._outline.tasks[task])
