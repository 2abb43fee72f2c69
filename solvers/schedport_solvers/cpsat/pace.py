"""How fast a turn of the search makes progress, so that time can go where it pays."""

import time
from bisect import bisect_right
from math import isfinite
from typing import NamedTuple

from schedport_solvers.cpsat.record import Record


class _Mark(NamedTuple):
    seconds: float
    gained: int
    floor: float


class Pace:
    """Follows one turn. Its seconds are CPU time for each worker, since the host may pause the program."""

    def __init__(self, record: Record, workers: int) -> None:
        self._record, self._workers = record, workers
        self._began = time.process_time()
        self._marks = [_Mark(0.0, record.gained, record.floor)]
        self.seconds = 0.0
        """How long the turn had lasted at the last `note`."""

    def note(self) -> None:
        """Look at the clock and at the record."""
        record, last = self._record, self._marks[-1]
        self.seconds = (time.process_time() - self._began) / self._workers
        if (record.gained, record.floor) != (last.gained, last.floor):
            self._marks.append(_Mark(self.seconds, record.gained, record.floor))

    def _ago(self, seconds: float) -> _Mark:
        place = bisect_right(self._marks, self.seconds - seconds, key=lambda mark: mark.seconds)
        return self._marks[max(place - 1, 0)]

    @property
    def has_gained(self) -> bool:
        """Whether the turn has improved the best solution."""
        return self._marks[-1].gained > self._marks[0].gained

    def rate(self, seconds: float) -> float:
        """Return by how much the cost fell in a second, over the last so many."""
        return (self._marks[-1].gained - self._ago(seconds).gained) / seconds if seconds > 0 else 0.0

    def closed_share(self, seconds: float) -> float:
        """Return which share of the gap the floor has closed in the last so many seconds."""
        before = self._ago(seconds).floor
        gap = self._record.cost - before
        return (self._marks[-1].floor - before) / gap if isfinite(gap) and gap > 0 else 0.0
