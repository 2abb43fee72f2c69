"""All the timelines together: the first times at which a mode fits, and a trail to take bookings back."""

from schedport_solvers.local.construction.states import StateLine
from schedport_solvers.local.construction.timelines import LevelLine, MachineLine, Times, Undo
from schedport_solvers.local.construction.times import earliest_times
from schedport_solvers.local.outline.parts import Mode, Outline
from schedport_xcsp.bounds import Bounds

_MOST_ROUNDS = 3000
"""Needs of one mode that contradict each other would push it later for ever."""


class Resources:
    def __init__(self, outline: Outline) -> None:
        self._outline = outline
        self._machines = [MachineLine(outline, machine) for machine in outline.machines]
        self._levels = [LevelLine(level) for level in outline.levels]
        self._states = [StateLine(timeline) for timeline in outline.timelines]
        self.trail: list[Undo] = []

    def fit(self, mode: Mode, length: Bounds, start: int, least_end: int) -> Times | None:
        """Return early times at which the mode fits, or None.

        Looking into every old gap would take quadratic time, so that is done only if nothing else is found.
        """
        recent = start
        for load in mode.loads:
            if not self._levels[load.level].has_room(load.after):
                return None
            recent = max(recent, self._levels[load.level].recent())
        for seat in mode.seats:
            recent = max(recent, self._machines[seat.machine].recent())
        for need in mode.needs:
            recent = max(recent, self._states[need.timeline].recent())
        found = self._first_fit(mode, length, recent, least_end)
        return self._first_fit(mode, length, start, least_end) if found is None and recent > start else found

    def _first_fit(self, mode: Mode, length: Bounds, start: int, least_end: int) -> Times | None:
        for _ in range(_MOST_ROUNDS):
            times = earliest_times(self._outline, mode, length, start, least_end)
            if times is None or (asked := self._objection(mode, times, length[0])) is None:
                return None
            if asked == times:
                return times
            start = asked[0]
            if asked[1] > times[1]:
                least_end = asked[1]
        return None

    def _objection(self, mode: Mode, times: Times, shortest: int) -> Times | None:
        """Return what the first timeline that is not content asks for instead."""
        for machine, kind in mode.seats:
            if (asked := self._machines[machine].fit(kind, *times, shortest)) != times:
                return asked
        for load in mode.loads:
            if (asked := self._levels[load.level].fit(load, *times, shortest)) != times:
                return asked
        for guard in mode.guards:
            own = sum(load.during for load in mode.loads if load.level == guard.level)
            if (asked := self._levels[guard.level].fit_guard(guard, own, *times)) != times:
                return asked
        mark, asked = len(self.trail), times
        for need in mode.needs:  # each is booked for a moment, so that the next one sees it
            if (asked := self._states[need.timeline].fit(need, *times)) != times:
                break
            if len(mode.needs) > 1:
                self.trail.append(self._states[need.timeline].book(need, *times))
        self.undo(mark)
        return asked

    def added_cost(self, mode: Mode, start: int) -> int:
        return sum([self._machines[machine].added_cost(kind, start) for machine, kind in mode.seats])

    def book(self, mode: Mode, start: int, end: int) -> None:
        for machine, kind in mode.seats:
            self.trail.append(self._machines[machine].book(kind, start, end))
        for load in mode.loads:
            self.trail.append(self._levels[load.level].book(load, start, end))
        for guard in mode.guards:
            self.trail.append(self._levels[guard.level].book_guard(guard, start, end))
        for need in mode.needs:
            self.trail.append(self._states[need.timeline].book(need, start, end))

    def undo(self, mark: int) -> None:
        """Take back the bookings that were made since the trail had this length."""
        while len(self.trail) > mark:
            self.trail.pop()()
