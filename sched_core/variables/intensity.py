"""Intensity: how much work a task gets done at each time."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise

from sched_core.arguments import integer, listed, pair
from sched_core.errors import ModelError
from sched_core.terms import Bounds
from sched_core.variables.window import INTERVAL_MAX, Window


@dataclass(frozen=True)
class Intensity:
    """With `W` the sum of the intensity over `[s, e)`, the length is the shortest for which
    `W >= size * granularity`, or when `exact`, any for which the two are equal."""

    steps: tuple[tuple[int, int], ...]
    granularity: int
    exact: bool

    @property
    def last_change(self) -> int:
        return max(self.steps[-1][0], 0)

    def final_length(self, size: int) -> int:
        """Return how long the work takes after the last change, or 0 when none gets done then."""
        rate = self.steps[-1][1]
        return -(-size * self.granularity // rate) if rate else 0

    def window(self, start: Bounds, size: Bounds) -> Window:
        """Return bounds on the length and the end that follow from the profile."""
        fastest = max(1, *(rate for _, rate in self.steps))
        latest = max(start[1], self.last_change) + self.final_length(size[1])
        if self.steps[-1][1] == 0:
            latest = INTERVAL_MAX if self.exact else self.last_change if size[0] else latest
        elif size[1] == INTERVAL_MAX:
            latest = INTERVAL_MAX
        shortest = -(-size[0] * self.granularity // fastest)
        return Window(length=(shortest, INTERVAL_MAX), end=(0, min(latest, INTERVAL_MAX)))

    def placements(self, window: Window, size: Bounds) -> Iterator[tuple[int, int, int]]:
        """Yield each `(start, size, length)` that fits a window with a finite end."""
        first, times = window.start[0], [time for time, _ in self.steps]
        rates = [0, *(rate for _, rate in self.steps)]
        done = [0, *accumulate(rates[bisect_right(times, t)] for t in range(first, window.end[1]))]
        for start in range(first, window.start[1] + 1):
            earliest = max(window.end[0], start + window.length[0])
            latest = min(window.end[1], start + window.length[1])
            before = done[start - first]
            for amount in range(size[0], min(size[1], (done[-1] - before) // self.granularity) + 1):
                goal = before + amount * self.granularity
                reached = bisect_left(done, goal, start - first)
                stop = bisect_right(done, goal, reached) if self.exact else reached + 1
                for end in range(max(first + reached, earliest), min(first + stop, latest + 1)):
                    yield start, amount, end - start


def read_intensity(steps: object, granularity: object, rule: object, what: str) -> Intensity | None:
    unit = integer(granularity, f"{what}: granularity", at_least=1)
    if rule != "shortest" and rule != "exact":
        raise ModelError(f"{what}: intensity_rule must be 'shortest' or 'exact', not {rule!r}")
    if steps is None:
        return None
    profile = sorted(
        pair(step, f"{what}: a step (time, intensity)") for step in listed(steps, f"{what}: intensity")
    )
    if not profile:
        raise ModelError(f"{what}: intensity has no step; give None for a task without a calendar")
    for time, rate in profile:
        integer(rate, f"{what}: the intensity at time {time}", at_least=0)
    for (time, _), (following, _) in pairwise(profile):
        if time == following:
            raise ModelError(f"{what}: intensity has two steps at time {time}")
    return Intensity(tuple(profile), unit, rule == "exact")
