"""The work that a calendar allows, as a function of time."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise
from math import gcd

from sched_model.constructs.intervals import Intensity
from sched_model.window import INTERVAL_MAX, Window
from schedport_xcsp.bounds import Bounds


class WorkCurve:
    """`W(t)`, the work that can be done from time 0 until `t`. It is a straight line on each stretch.

    Stretch `k` begins at `times[k]`, where `W` is `done[k]`, and has the slope `rates[k]`. The last never
    ends. A size of 1 is `unit` of work. All three are scaled down as far as can be, to keep domains small.
    """

    def __init__(self, intensity: Intensity) -> None:
        self._exact = intensity.exact
        scale = gcd(intensity.granularity, *[rate for _, rate in intensity.steps])
        self.unit = intensity.granularity // scale
        rate_from = {0: 0} | {max(time, 0): rate // scale for time, rate in intensity.steps}
        self.times, self.rates, self.done = [0], [rate_from[0]], [0]
        for time, rate in rate_from.items():
            if rate != self.rates[-1]:
                self.done.append(self.done_by(time))
                self.times.append(time)
                self.rates.append(rate)

    def stretch_at(self, time: int) -> int:
        """Return the stretch that holds an instant."""
        return bisect_right(self.times, time) - 1

    def done_by(self, time: int) -> int:
        """Return `W(time)`."""
        k = self.stretch_at(time)
        return self.done[k] + self.rates[k] * (time - self.times[k])

    def _time_to_reach(self, work: int) -> int:
        """Return the first time at which `W` is at least this, or a time past all others."""
        k = bisect_left(self.done, work) - 1
        if k < 0:
            return 0
        return self.times[k] - (self.done[k] - work) // self.rates[k] if self.rates[k] else INTERVAL_MAX + 1

    def ends(self, start: int, size: int) -> Bounds:
        """Return the range of the ends of a task. Under the exact rule it may be empty."""
        goal = self.done_by(start) + size * self.unit
        first = max(start, self._time_to_reach(goal))
        return first, self._time_to_reach(goal + 1) - 1 if self._exact else first

    def most_size(self, window: Window) -> int:
        """Return the greatest size that can be done within the window."""
        return (self.done_by(window.end[1]) - self.done_by(window.start[0])) // self.unit

    def placements(self, window: Window, sizes: Bounds) -> Iterator[tuple[int, int, int]]:
        """Yield each `(start, size, length)` that fits the window."""
        for start in range(window.start[0], window.start[1] + 1):
            earliest = max(window.end[0], start + window.length[0])
            latest = min(window.end[1], start + window.length[1])
            for size in range(sizes[0], sizes[1] + 1):
                first, last = self.ends(start, size)
                for end in range(max(first, earliest), min(last, latest) + 1):
                    yield start, size, end - start

    def longest(self, window: Window, size: int) -> int:
        """Return a length that no task of up to this size exceeds, in time linear in the stretches."""
        first, last = self.stretch_at(window.start[0]), self.stretch_at(window.start[1])
        edges = [window.start[0], *self.times[first + 1 : last + 1], window.start[1] + 1]
        # Under the shortest rule, a task does not go on once all work has stopped.
        closing = window.end[1] if self._exact or self.rates[-1] else min(window.end[1], self.times[-1])
        longest = 0
        for rate, (since, until) in zip(self.rates[first : last + 1], pairwise(edges), strict=True):
            if rate:  # a task that starts early enough ends within the stretch
                inside = -(-size * self.unit // rate)
                since, longest = max(since, until - inside - 1), max(longest, inside)
            longest = max(longest, min(self.ends(until - 1, size)[1], closing) - since)
        return min(longest, window.length[1])
