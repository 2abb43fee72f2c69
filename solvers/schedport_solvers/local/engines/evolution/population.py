"""A population that converges on a schedule of its own: when its time is up.

Members keep a least distance from each other, which falls to nothing over an epoch (Segura and others).
Each epoch starts afresh, lasts longer than the one before, and ends with the best schedule so far in it.
"""

from bisect import bisect_left
from collections.abc import Callable
from itertools import compress
from operator import attrgetter
from threading import Lock

import numpy as np

from schedport_solvers.local.engines.evolution.improver import Candidate, Improver, Member

_EPOCH_GROWTH = 4


class Population:
    """Threads share it, each with an improver of its own. Times are read from `clock`."""

    def __init__(self, first_epoch: float, end: float, clock: Callable[[], float]) -> None:
        self._clock, self._end = clock, end
        self._lock = Lock()
        self._best: Member | None = None
        self._open_epoch(first_epoch)

    def _open_epoch(self, length: float) -> None:
        self._opened = self._clock()
        left = max(self._end - self._opened, 1e-3)
        self._length = length if 2 * length < left else left
        self._members: list[Member] = []
        """The best first, and the newest of equals."""
        self._starts = np.zeros((0, 0), np.int32)
        self._results = 0
        self._spread = 0.0
        self._is_seeded = False

    def propose(self, improver: Improver) -> Candidate:
        with self._lock:
            if self._progress() >= 1:
                self._open_epoch(_EPOCH_GROWTH * self._length)
            members = self._members
            if not self._is_seeded and len(members) >= 2:
                self._is_seeded = len(members) >= self._size(improver) or self._progress() > 0.3
        if not self._is_seeded or len(members) < 2:
            return improver.fresh()
        first, second = improver.random.integers(len(members)), improver.random.integers(len(members) - 1)
        return improver.combine(members[first], members[second + (second >= first)])

    def admit(self, member: Member, improver: Improver) -> None:
        with self._lock:
            self._results += 1
            self._insert(member, improver)
            # Brought in early, the best of an earlier epoch would draw all others to itself.
            if self._best and self._progress() > 0.5 and self._best.rank < self._members[0].rank:
                self._insert(self._best, improver)
            if self._best is None or member.rank < self._best.rank:
                self._best = member

    def _insert(self, member: Member, improver: Improver) -> None:
        """A member displaces those close to it, unless one of them is better."""
        members = self._members
        starts = self._starts.reshape(len(members), len(member.starts))
        distances = np.abs(starts - member.starts).sum(axis=1)
        if members and not self._is_seeded:
            self._spread += (distances.mean() - self._spread) / len(members)
        least = (
            improver.opening_distance * self._spread * max(0, 1 - self._progress()) if self._is_seeded else 0
        )
        is_far = distances > least
        place = bisect_left(members, member.rank, key=attrgetter("rank"))
        if not is_far[:place].all():
            return
        size = self._size(improver) if self._is_seeded else None
        self._members = [*members[:place], member, *compress(members[place:], is_far[place:])][:size]
        self._starts = np.concatenate([starts[:place], [member.starts], starts[place:][is_far[place:]]])[
            :size
        ]

    def _progress(self) -> float:
        return (self._clock() - self._opened) / self._length

    def _size(self, improver: Improver) -> int:
        """As many members as the results that the epoch has time for can bring together."""
        expected = self._results / max(self._progress(), 1e-6)
        return int(min(max(expected / improver.children_per_member, 2), improver.largest_population))
