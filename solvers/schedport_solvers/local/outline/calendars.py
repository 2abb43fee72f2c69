"""Calendars: the work that can be done by each time, and the time by which some work is done."""

from bisect import bisect_left, bisect_right

from sched_model.constructs.intervals import Intensity
from sched_model.window import INTERVAL_MAX
from schedport_xcsp.bounds import Bounds


class Calendar:
    """From `times[i]` on the rate is `rates[i]`, and `totals[i]` was done before. `times[0]` is 0.

    A unit of a mode's work is `granularity` of these. A task ends as soon as its work is done. If `is_exact`,
    it may end at any time by which exactly its work is done.
    """

    def __init__(self, intensity: Intensity) -> None:
        self.granularity, self.is_exact = intensity.granularity, intensity.exact
        rate_from = {0: 0} | {max(time, 0): rate for time, rate in intensity.steps}
        self.times, self.rates = list(rate_from), list(rate_from.values())
        self.totals = [0]
        for time, following, rate in zip(self.times, self.times[1:], self.rates, strict=False):
            self.totals.append(self.totals[-1] + rate * (following - time))

    def done_by(self, time: int) -> int:
        """Return the sum of the rate over `[0, time)`."""
        step = bisect_right(self.times, time) - 1
        return self.totals[step] + self.rates[step] * (time - self.times[step]) if step >= 0 else 0

    def time_of(self, total: int) -> int:
        """Return the first time by which this much is done, or a time past `INTERVAL_MAX` for never."""
        step = bisect_left(self.totals, total) - 1
        if step < 0:
            return 0
        if not self.rates[step]:
            return INTERVAL_MAX + 1
        return self.times[step] - (self.totals[step] - total) // self.rates[step]

    def work_of(self, start: int, end: int, work: Bounds) -> int | None:
        """Return an amount of work in the range that takes just from `start` to `end`, or None."""
        before = self.done_by(start)
        done = self.done_by(end) - before
        amount = min(done // self.granularity, work[1])
        if self.is_exact:
            fits = amount * self.granularity == done
        else:
            fits = end == start or self.done_by(end - 1) - before < amount * self.granularity
        return amount if fits and amount >= work[0] else None
