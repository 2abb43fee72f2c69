"""What an engine is, and all that it knows of the run around it."""

import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from math import inf
from threading import Event
from typing import ClassVar, NamedTuple

from schedport_solvers.local.outline.features import Feature, features_of
from schedport_solvers.local.outline.parts import Outline, Solution


class Found(NamedTuple):
    """A valid solution of the outline, with its cost."""

    solution: Solution
    cost: int


class Exchange:
    """Between an engine and the run. Any thread may call any method."""

    def __init__(
        self,
        end: float,
        wants: Callable[[int], bool],
        offer: Callable[[Found], None],
        core_is_free: Event | None = None,
    ) -> None:
        self.end = end
        """When the run is over at the latest, by `time.monotonic`."""
        self.stop = bytearray(1)
        """Becomes 1 when the search is to end. A kernel can watch `np.frombuffer(stop, np.uint8)[0]`."""
        self.wants = wants
        """Whether a solution of this cost is worth reporting. Asking first saves converting it."""
        self._core_is_free = core_is_free
        self.cores: float = inf
        """How many workers may run now. The run changes it as cores come and go."""
        self.waiting: set[int] = set()
        """The workers that wait for a core."""
        self.last_progress = time.process_time()
        self.bound = -inf
        self._offer, self._best = offer, inf
        self._inbox: deque[Found] = deque(maxlen=1)

    def goes_on(self, worker: int) -> bool:
        """Whether to take another turn. A worker waits here while it has no core, so ask often."""
        while worker >= self.cores and not self.stop[0]:
            self.waiting.add(worker)
            time.sleep(0.02)
        self.waiting.discard(worker)
        # Worker 0 lends its core to CP-SAT while that repairs a schedule.
        while worker == 0 and self._core_is_free and not (self.stop[0] or self._core_is_free.wait(0.05)):
            pass
        return not self.stop[0]

    def take(self) -> Found | None:
        """Return, once, the latest solution from elsewhere: the first one, a start, or another solver's."""
        with suppress(IndexError):
            return self._inbox.pop()
        return None

    def give(self, found: Found) -> None:
        """Leave a solution for the engine to `take`."""
        self._inbox.append(found)

    def report(self, solution: Solution, cost: int) -> None:
        """Hand in a valid solution with its `cost_of`. Its sequences are not to be changed afterwards."""
        if cost < self._best:
            self._best = cost
            self.note_progress()
        self._offer(Found(solution, cost))

    def note_progress(self) -> None:
        """Tell of progress that is not reported: a best that is still invalid, or behind another solver's.

        A search that makes none for a while has stalled, and may lose its cores to a solver that can prove.
        """
        self.last_progress = time.process_time()

    def note_bound(self, cost: int) -> None:
        """Tell that no solution costs less. The run ends when it has one of this cost."""
        self.bound = max(self.bound, cost)


class Engine(ABC):
    """One object serves a run. It is made after `load`, and then each core calls `search` in a thread."""

    takes: ClassVar[frozenset[Feature]]
    """The features that it can handle."""

    @classmethod
    def accepts(cls, outline: Outline) -> bool:
        """Whether it can search this outline. An engine may ask for more, such as numbers that fit."""
        return features_of(outline) <= cls.takes

    @classmethod
    @abstractmethod
    def load(cls, outline: Outline | None = None) -> None:
        """Have the kernels ready that this outline needs, or all of them, which is what `--compile` asks.

        Pass `kernels.cache.load_kernels` a function that calls each of them on a tiny input.
        """

    def __init__(self, outline: Outline, exchange: Exchange) -> None:
        self.outline, self.exchange = outline, exchange

    @abstractmethod
    def search(self, worker: int, seed: int) -> None:
        """Search for as long as `exchange.goes_on(worker)`, and report each better solution.

        Workers count from 0. There may be no solution to `take`. Return within 0.3 s of `exchange.stop`.
        """
