"""A state function over time. A task joins a segment of its state, or opens a new one. See `timelines`."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from sched_model.constructs.base import FORBIDDEN
from sched_model.constructs.states import StateTimeline
from schedport_solvers.local.construction.timelines import Times, Undo
from schedport_solvers.local.outline.parts import NO_LIMIT, NONE, StateNeed
from schedport_solvers.local.outline.segments import stretch_of

_RECENT_SEGMENTS = 16
_START, _END = attrgetter("start"), attrgetter("end")


class _Segment(NamedTuple):
    """An edge is fixed when a task is aligned with it."""

    start: int
    end: int
    state: int
    has_fixed_start: bool = False
    has_fixed_end: bool = False


class _Change(NamedTuple):
    """The segment takes the place of those from `first` up to `after`."""

    first: int
    after: int
    segment: _Segment


class StateLine:
    def __init__(self, timeline: StateTimeline) -> None:
        self._timeline, initial = timeline, timeline.initial_state
        self._segments = [] if initial is None else [_Segment(-1, 0, initial)]
        self._voids: list[Times] = []
        """The stretches in which there must be no state."""

    def recent(self) -> int:
        """Return the time from which a search for a segment is short."""
        return self._segments[-_RECENT_SEGMENTS].start if len(self._segments) > _RECENT_SEGMENTS else 0

    def fit(self, need: StateNeed, start: int, end: int) -> Times | None:
        since, until = stretch_of(need, self._timeline, start, end)
        found = (since, until) if since >= until else self._fit_stretch(need, since, until)
        if found is None or need.when == "during":
            return found
        return (start + found[0] - since, end) if need.when == "before" else (start, found[0])

    def book(self, need: StateNeed, start: int, end: int) -> Undo:
        since, until = stretch_of(need, self._timeline, start, end)
        saved = self._segments, self._voids
        if since < until and need.lo == NONE:
            self._voids = [*self._voids, (since, until)]
        elif since < until:
            first, after, segment = next(self._changes(need, since, until))
            self._segments = [*self._segments[:first], segment, *self._segments[after:]]

        def undo() -> None:
            self._segments, self._voids = saved

        return undo

    def _met(self, since: int, until: int) -> tuple[int, int]:
        return bisect_right(self._segments, since, key=_END), bisect_left(self._segments, until, key=_START)

    def _fit_stretch(self, need: StateNeed, since: int, until: int) -> Times | None:
        segments, (first, after) = self._segments, self._met(since, until)
        if need.lo == NONE:
            return segments[after - 1].end if first < after else since, until
        if ends := [end for start, end in self._voids if start < until and since < end]:
            return max(ends), until
        if any(self._changes(need, since, until)):
            return since, until
        if first < after and need.end_aligned:
            segment = segments[first]
            if until < segment.end and any(self._changes(need, since, segment.end)):
                return since, segment.end
        later = [segments[first].start, segments[first].end] if first < len(segments) else []
        if first:
            later += [
                segments[first - 1].end + self._gap(segments[first - 1].state, x) for x in self._states(need)
            ]
        since = min((time for time in later if time > since), default=NO_LIMIT)
        return (since, until) if since < NO_LIMIT else None

    def _changes(self, need: StateNeed, since: int, until: int) -> Iterator[_Change]:
        """Yield the ways to serve a need: by the segments that it meets, the one before, or a new one."""
        segments, (first, after) = self._segments, self._met(since, until)
        for begin in [first] if first < after else [first - 1, first]:
            joined = segments[max(begin, 0) : after]
            states = {segment.state for segment in joined}
            for state in self._states(need) if not joined else [x for x in states if need.lo <= x <= need.hi]:
                own = _Segment(since, until, state, need.start_aligned, need.end_aligned)
                union = _union([*joined, own]) if begin >= 0 and len(states) < 2 else None
                if union and self._has_room(change := _Change(begin, after, union)):
                    yield change

    def _has_room(self, change: _Change) -> bool:
        first, after, segment = change
        if any(start < segment.end and segment.start < end for start, end in self._voids):
            return False
        row = [*self._segments[max(first - 1, 0) : first], segment, *self._segments[after : after + 1]]
        return all(a.end + self._gap(a.state, b.state) <= b.start for a, b in pairwise(row))

    def _states(self, need: StateNeed) -> Sequence[int]:
        known = self._timeline.states
        return [state for state in ([need.lo] if known is None else known) if need.lo <= state <= need.hi]

    def _gap(self, earlier: int, later: int) -> int:
        gap = self._timeline.transitions[earlier][later] if self._timeline.transitions else 0
        return NO_LIMIT if gap == FORBIDDEN else gap


def _union(parts: list[_Segment]) -> _Segment | None:
    """Return one segment that holds them all, or None if that would move a fixed edge."""
    start, end = min(map(_START, parts)), max(map(_END, parts))
    starts = {part.start for part in parts if part.has_fixed_start}
    ends = {part.end for part in parts if part.has_fixed_end}
    is_possible = starts <= {start} and ends <= {end}
    return _Segment(start, end, parts[0].state, bool(starts), bool(ends)) if is_possible else None
