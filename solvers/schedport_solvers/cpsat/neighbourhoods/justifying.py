"""Slide tasks as early or as late as their order allows, which changes no order and raises no cost.

With all that comes before a stretch of time as early as it can be, and all that comes after it as late, the
stretch has all the room that the partial order offers. Its neighbourhood can then treat the rest as fixed, or
as one block that shifts, and needs no variable for it.

An activity is *anchored*, and never slides, if a rule that lags cannot stand for depends on its times.
"""

from collections import defaultdict, deque
from collections.abc import Collection, Iterator

from sched_model.names import field_of
from schedport_solvers.cpsat.neighbourhoods.anatomy import Anatomy, Line, Summand
from schedport_solvers.cpsat.neighbourhoods.folding import reprice
from schedport_solvers.cpsat.neighbourhoods.partial_order import Arc, far_arcs, handovers, neighbour_arcs
from schedport_solvers.cpsat.neighbourhoods.schedule import Schedule
from schedport_xcsp.linear import linear_form
from schedport_xcsp.terms import Op

Network = tuple[dict[int, list[tuple[int, int]]], dict[int, list[tuple[int, int]]]]
"""By root, the later and the earlier activities, each with the least distance between the two starts."""

Peak = list[tuple[int, str, int]]
"""A summand that is the greatest of some times: for each an interval, its side, and a constant to add."""


class Justifier:
    """`loose` has the activities that can slide, and `peaks` the summands that only gain by earlier times."""

    def __init__(self, anatomy: Anatomy) -> None:
        self._anatomy = anatomy
        self.peaks: dict[int, Peak] = {}
        for position, summand in enumerate(anatomy.summands):
            if peak := self._as_peak(summand):
                self.peaks[position] = peak
        self.loose = anatomy.activities.keys() - {anatomy.roots[x] for x in self._anchored()}
        intervals = anatomy.model.intervals
        self.can_shift = bool(self.peaks) and not (
            anatomy.forbidden or any(interval.intensity or interval.strides for interval in intervals)
        )
        """Whether the late part of a schedule stays valid when it shifts, and costs less for it."""

    def _as_peak(self, summand: Summand) -> Peak:
        term, peak = summand.term, Peak()
        for arg in term.args if isinstance(term, Op) and term.name == "max" else [term]:
            weights, constant = linear_form(arg)
            for part, weight in weights.items():
                field = field_of(part) if isinstance(part, str) and weight == len(weights) == 1 else None
                if not field or field[1] not in ("start", "end"):
                    return []
                peak.append((field[0], field[1], constant))
        is_mandatory = not any(self._anatomy.model.intervals[x].optional for x, _, _ in peak)
        return peak if summand.weight > 0 and is_mandatory else []

    def _anchored(self) -> Iterator[int]:
        anatomy = self._anatomy
        yield from (x.number for x in anatomy.model.intervals if x.intensity or x.strides)
        yield from (*anatomy.forbidden, *anatomy.groupings_of)
        for position, reads in enumerate(anatomy.reads):
            yield from () if position in self.peaks else reads.timed
        for reads in anatomy.resource_reads.values():
            yield from reads.timed
        for level in anatomy.levels:
            yield from level.rule.mentions() if level.heights is None else ()
        for states in anatomy.states:
            yield from (rule.interval for rule in states.rules)
        for line in anatomy.lines:
            yield from () if self._lags_can_keep(line) else line.sequence.intervals

    def _lags_can_keep(self, line: Line) -> bool:
        anatomy = self._anatomy
        windows = [anatomy.windows[x] for x in line.sequence.intervals]
        has_instants = any(window and window.length[0] == 0 for window in windows)
        has_gaps = any(rule.transitions for rule in line.machines)
        if not (line.is_read or line.order_rules or has_gaps):
            return True
        return bool(line.machines) and not has_instants and line.sequence.number not in anatomy.reader.timed

    def network(self, schedule: Schedule) -> Network:
        """Return the lags that keep every rule on the loose activities, at their present lengths."""
        anatomy, starts, ends, present = self._anatomy, schedule.starts, schedule.ends, schedule.present
        distances = [(a, b, ends[a] - starts[a] + gap) for a, b, gap in self._resource_arcs(schedule)]
        for lag in anatomy.lags:
            a, b = lag.before, lag.after
            if present[a] and present[b] and isinstance(lag.delay, int):
                slack = schedule.time(b, lag.after_side) - schedule.time(a, lag.before_side) - lag.delay
                distances.append((a, b, starts[b] - starts[a] - slack))
                if lag.exact:
                    distances.append((b, a, starts[a] - starts[b]))
        later, earlier, roots = defaultdict(list), defaultdict(list), anatomy.roots
        for a, b, distance in distances:
            later[roots[a]].append((roots[b], distance))
            earlier[roots[b]].append((roots[a], distance))
        return later, earlier

    def _resource_arcs(self, schedule: Schedule) -> Iterator[Arc]:
        starts, ends = schedule.starts, schedule.ends
        for line in self._anatomy.lines:
            members = line.sequence.intervals
            for rule in line.machines:
                order = schedule.order(line.sequence)
                if rule.zero_ignored:
                    order = [i for i in order if starts[members[i]] < ends[members[i]]]
                yield from neighbour_arcs(rule, order, with_gaps=bool(rule.transitions))
                if rule.transitions and not rule.direct:
                    lengths = [ends[members[i]] - starts[members[i]] for i in order]
                    yield from far_arcs(rule, order, lengths, line.reach)
        for level in self._anatomy.levels:
            if level.heights and isinstance(level.rule.most, int):
                users = [x for x in level.heights if schedule.present[x]]
                yield from handovers(users, level.heights, level.rule.most, schedule)

    def early(self, schedule: Schedule, network: Network) -> Schedule:
        """Return the schedule with each loose activity as early as it can be."""
        limits = {root: self._limits(schedule, root)[0] for root in self.loose if schedule.present[root]}
        return self._moved(schedule, _settled(limits, schedule.starts, network[0], network[1]))

    def late(self, schedule: Schedule, network: Network, roots: Collection[int]) -> Schedule:
        """Return the schedule with those of these activities that are loose as late as they can be."""
        limits = {root: self._limits(schedule, root)[1] for root in roots if root in self.loose}
        for position, peak in self.peaks.items():
            top = schedule.costs[position] // self._anatomy.summands[position].weight
            for x, side, constant in peak:
                if (root := self._anatomy.roots[x]) in limits:
                    room = top - constant - schedule.time(x, side)
                    limits[root] = min(limits[root], schedule.starts[root] + room)
        # Late in time is early in negated time, along the arcs reversed.
        negated = {root: -limit for root, limit in limits.items()}
        found = _settled(negated, [-start for start in schedule.starts], network[1], network[0])
        return self._moved(schedule, {root: -start for root, start in found.items()})

    def _limits(self, schedule: Schedule, root: int) -> tuple[int, int]:
        """Return the earliest and the latest start that the windows of an activity allow."""
        start, length = schedule.starts[root], schedule.ends[root] - schedule.starts[root]
        earliest, latest = 0, None
        for x in self._anatomy.activities[root]:
            if schedule.present[x] and (window := self._anatomy.windows[x]):
                earliest = max(earliest, window.start[0], window.end[0] - length)
                own = min(window.start[1], window.end[1] - length)
                latest = own if latest is None else min(latest, own)
        return min(earliest, start), start if latest is None else max(latest, start)

    def _moved(self, schedule: Schedule, starts: dict[int, int]) -> Schedule:
        moved = schedule.copy()
        for root, start in starts.items():
            if step := start - schedule.starts[root]:
                for x in self._anatomy.activities[root]:
                    if schedule.present[x]:
                        moved.starts[x] += step
                        moved.ends[x] += step
        reprice(self._anatomy, moved, self.peaks)
        return moved


def _settled(
    limits: dict[int, int],
    now: list[int],
    onward: dict[int, list[tuple[int, int]]],
    backward: dict[int, list[tuple[int, int]]],
) -> dict[int, int]:
    """Return the least times from the limits on that keep all arcs. The others stay where they are `now`.

    The present times keep the arcs, so no time passes those, and cycles do no harm.
    """
    times = dict(limits)
    for root in limits:
        for other, distance in backward.get(root, ()):
            if other not in limits:
                times[root] = max(times[root], now[other] + distance)
    waiting = set(limits)
    queue = deque(sorted(limits, key=now.__getitem__))
    while queue:
        root = queue.popleft()
        waiting.remove(root)
        for other, distance in onward.get(root, ()):
            if other in times and times[root] + distance > times[other]:
                times[other] = times[root] + distance
                if other not in waiting:
                    waiting.add(other)
                    queue.append(other)
    return times
