"""What must be known of the whole model before any variable is declared: the horizon, and who shares."""

from collections.abc import Iterable

from sched_core.terms import Term, bounds
from sched_core.variables.interval import INTERVAL_MAX, IntervalVar


class Survey:
    def __init__(self) -> None:
        self.main_of: dict[IntervalVar, IntervalVar] = {}
        self.members_of: dict[IntervalVar, tuple[IntervalVar, ...]] = {}
        self.exclusive: dict[IntervalVar, bool] = {}
        self._delays = 0

    def add_delay(self, delay: Term) -> None:
        self._delays += max(map(abs, bounds(delay)))

    def add_alternative(self, main: IntervalVar, members: tuple[IntervalVar, ...], exclusive: bool) -> None:
        """Let the members use main's variables: they equal them when present, and are free when absent."""
        if main in self.members_of:
            return
        self.members_of[main], self.exclusive[main] = members, exclusive
        for member in members:
            if member not in self.main_of and member is not self.root_of(main):
                self.main_of[member] = main

    def root_of(self, interval: IntervalVar) -> IntervalVar:
        while interval in self.main_of:
            interval = self.main_of[interval]
        return interval

    def horizon(self, intervals: Iterable[IntervalVar]) -> int:
        """Return the time by which all tasks fit one after another, following the last date."""
        last_date, work = 0, 0
        for x in intervals:
            last_date = max(last_date, x.start[0], x.end[0])
            if x not in self.main_of:
                lengths = [y.length for y in (x, *self.members_of.get(x, ()))]
                work += max(lo if hi == INTERVAL_MAX else hi for lo, hi in lengths)
        return last_date + work + self._delays
