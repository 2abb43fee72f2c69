"""Machines and levels over time: where a task fits, and booking it.

A `fit` is given a start and an end. It returns them unchanged if the task fits there, later times that are
worth trying if it does not, and None if no later time can help. A `book` returns a function that undoes it,
and bookings are undone in the reverse order.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from typing import TypeAlias

from sched_model.constructs.base import FORBIDDEN
from schedport_solvers.local.outline.parts import NO_LIMIT, NONE, Guard, Level, Load, Machine, Outline

Times: TypeAlias = tuple[int, int]
Undo: TypeAlias = Callable[[], None]

_RECENT_BOOKINGS, _RECENT_STEPS = 48, 300


class MachineLine:
    def __init__(self, outline: Outline, machine: Machine) -> None:
        self._machine = machine
        self._setups = None if machine.setups == NONE else outline.matrices[machine.setups]
        self._costs = None if machine.costs == NONE else outline.matrices[machine.costs]
        self._reach = 0
        """How far apart two tasks can be and still be bound by a setup."""
        if self._setups and not machine.is_direct:
            forbids = any(FORBIDDEN in row for row in self._setups)
            self._reach = NO_LIMIT if forbids else max(map(max, self._setups))
        self._starts: list[int] = []
        self._ends: list[int] = []
        self._types: list[int] = []

    def recent(self) -> int:
        """Return the time from which a search for a gap is short."""
        return self._ends[-_RECENT_BOOKINGS] if len(self._ends) > _RECENT_BOOKINGS else 0

    def fit(self, kind: int, start: int, end: int, shortest: int) -> Times | None:
        time = (self._fit_among_all if self._reach else self._fit_between)(kind, start, end, shortest)
        return None if time is None else (time, end)

    def _fit_between(self, kind: int, start: int, end: int, shortest: int) -> int | None:
        starts, ends, types, setups = self._starts, self._ends, self._types, self._setups
        count = len(starts)
        for index in range(bisect_right(ends, start), count + 1):
            behind = setups[types[index - 1]][kind] if setups and index else 0
            ahead = setups[kind][types[index]] if setups and index < count else 0
            if behind == FORBIDDEN or ahead == FORBIDDEN:
                continue
            time = ends[index - 1] + behind if index and ends[index - 1] + behind > start else start
            if index == count or (time + shortest + ahead <= starts[index] and end + ahead <= starts[index]):
                return time
        return None

    def _fit_among_all(self, kind: int, start: int, end: int, shortest: int) -> int | None:
        starts, ends, types, setups = self._starts, self._ends, self._types, self._setups or ()
        for index in range(bisect_right(ends, start - self._reach), len(starts)):
            end = max(end, start + shortest)
            if starts[index] > end + self._reach:
                break
            ahead, behind = setups[kind][types[index]], setups[types[index]][kind]
            if ends[index] > start and ahead != FORBIDDEN and end + ahead <= starts[index]:
                continue
            if behind == FORBIDDEN:
                return None
            start = max(start, ends[index] + behind)
        return start

    def added_cost(self, kind: int, start: int) -> int:
        """Return by how much a booking would change the costs of the successions."""
        if self._costs is None:
            return 0
        index, types = bisect_right(self._ends, start), self._types
        before, after = types[index - 1] if index else None, types[index] if index < len(types) else None
        return self._cost(before, kind) + self._cost(kind, after) - self._cost(before, after)

    def _cost(self, earlier: int | None, later: int | None) -> int:
        if earlier is None:
            return 0 if later is None else self._machine.first_costs[later]
        return self._machine.last_costs[earlier] if later is None else (self._costs or ())[earlier][later]

    def book(self, kind: int, start: int, end: int) -> Undo:
        index = bisect_right(self._ends, start)
        self._starts.insert(index, start)
        self._ends.insert(index, end)
        self._types.insert(index, kind)

        def undo() -> None:
            del self._starts[index], self._ends[index], self._types[index]

        return undo


class LevelLine:
    """From `_times[i]` on, the level is `_heights[i]`, and is to stay in `_least[i].._most[i]`.

    A load is only tested against the limit that it moves the level towards. So a level that starts out of its
    limits can be brought into them.
    """

    def __init__(self, level: Level) -> None:
        self._times = [limit.time for limit in level.limits]
        self._heights = [limit.base for limit in level.limits]
        self._least = [limit.least + limit.base for limit in level.limits]
        self._most = [limit.most + limit.base for limit in level.limits]

    def recent(self) -> int:
        """Return the time from which a search for room is short."""
        return self._times[-_RECENT_STEPS] if len(self._times) > _RECENT_STEPS else 0

    def has_room(self, change: int, step: int = -1) -> bool:
        """Whether the level can change by this much during a step, by default the last."""
        height = self._heights[step] + change
        return height <= self._most[step] if change > 0 else not change or height >= self._least[step]

    def fit(self, load: Load, start: int, end: int, shortest: int) -> Times | None:
        times, last = self._times, len(self._times) - 1
        if load.after:  # it lasts for ever, so the task has to end after the last step that has no room
            steps = range(last, bisect_right(times, end) - 2, -1)
            if (
                full := next((step for step in steps if not self.has_room(load.after, step)), None)
            ) is not None:
                return None if full == last else (start, times[full + 1])
        if load.during and start < end:
            until = end
            for step in range(bisect_right(times, start) - 1, last + 1):
                if times[step] >= until:
                    break
                if not self.has_room(load.during, step):
                    if step == last:
                        return None
                    start = times[step + 1]
                    until = max(end, start + shortest)
        return start, end

    def fit_guard(self, guard: Guard, own: int, start: int, end: int) -> Times | None:
        """`own` is what the task itself adds to the level."""
        for step in self._steps(start, end):
            if not guard.least <= self._heights[step] + own <= guard.most:
                return (self._times[step + 1], end) if step + 1 < len(self._times) else None
        return start, end

    def book(self, load: Load, start: int, end: int) -> Undo:
        self._add(load, start, end, 1)
        return lambda: self._add(load, start, end, -1)

    def book_guard(self, guard: Guard, start: int, end: int) -> Undo:
        saved = list(self._times), list(self._heights), list(self._least), list(self._most)
        for step in range(self._split(start), self._split(end)):
            self._least[step] = max(self._least[step], guard.least)
            self._most[step] = min(self._most[step], guard.most)

        def undo() -> None:
            self._times, self._heights, self._least, self._most = saved

        return undo

    def _steps(self, start: int, end: int) -> range:
        return range(
            bisect_right(self._times, start) - 1, bisect_left(self._times, end) if start < end else 0
        )

    def _add(self, load: Load, start: int, end: int, sign: int) -> None:
        first, after, heights = self._split(start), self._split(end), self._heights
        heights[first:after] = [height + sign * load.during for height in heights[first:after]]
        if load.after:
            heights[after:] = [height + sign * load.after for height in heights[after:]]

    def _split(self, time: int) -> int:
        """Return the step that begins at this time, which is made if need be."""
        step = bisect_right(self._times, time) - 1
        if self._times[step] == time:
            return step
        self._times.insert(step + 1, time)
        for column in (self._heights, self._least, self._most):
            column.insert(step + 1, column[step])
        return step + 1
