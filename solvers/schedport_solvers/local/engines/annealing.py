"""What annealing engines share: each thread anneals a solution of its own, in epochs that grow longer.

An epoch starts hot from the best solution that any thread has found, and ends cold. The first is short, so
that a good schedule is out early, and the last is stretched to end with the run.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from time import monotonic
from typing import ClassVar

import numpy as np

from schedport_solvers.local.engines.engine import Engine, Exchange, Found
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.outline.parts import Outline, Solution

ROUND_SECONDS = 0.01
_FIRST_EPOCH_PER_TASK, _GROWTH, _LONGEST_EPOCH_PER_TASK = 0.001, 4, 0.5
_LAST_WORDS_SECONDS = 0.15


def kernel_seed(seed: int) -> Array:
    """Return a state for `kernels.chance`."""
    return np.random.default_rng(abs(seed)).integers(2**63, size=1, dtype=np.uint64)


class Pace:
    """Learns how many moves of a kernel fill some time."""

    def __init__(self, seconds: float) -> None:
        self._seconds, self._count = seconds, 1

    def run(self, moves: Callable[[int], None]) -> None:
        began = monotonic()
        moves(self._count)
        factor = self._seconds / max(monotonic() - began, 1e-6)
        self._count = max(1, round(self._count * min(max(factor, 0.5), 2)))


def next_fault_price(price: float, least: float, shortfall: int) -> float:
    """Passing through invalid schedules helps, so faults cost only as much as it takes to end valid."""
    return min(max(price * (2 if shortfall else 0.8), least), 1e9)


class Annealer(ABC):
    """One thread's solution."""

    @property
    @abstractmethod
    def shortfall(self) -> int:
        """How far the solution is from being valid, which it is at 0."""

    @abstractmethod
    def restart(self, solution: Solution | None) -> None:
        """Go on from this solution, or from nothing."""

    @abstractmethod
    def run_round(self, share: float, epoch: int) -> Found | None:
        """Search for about `ROUND_SECONDS`, and keep this share of the moves that make things worse.

        Return a solution if it is this thread's best so far.
        """


class AnnealingEngine(Engine):
    shares: ClassVar[tuple[float, float]]
    """The share of worse solutions that is kept when an epoch begins, and when it ends."""
    starts_afresh: ClassVar[bool] = True
    """Whether the annealer's own greedy start, if it succeeds, is better than the first schedule."""

    def __init__(self, outline: Outline, exchange: Exchange) -> None:
        super().__init__(outline, exchange)
        self.best: Found | None = None

    @abstractmethod
    def annealer(self, seed: int) -> Annealer: ...

    def search(self, worker: int, seed: int) -> None:
        annealer = self.annealer(seed)
        self.take_news()
        annealer.restart(self.best.solution if self.best and not self.starts_afresh else None)
        for epoch, seconds in enumerate(self._epochs(), worker):
            self.run_epoch(annealer, worker, seconds, epoch)
            if not self.exchange.goes_on(worker):
                return
            if self.best:
                annealer.restart(self.best.solution)

    def _epochs(self) -> Iterator[float]:
        tasks = len(self.outline.tasks)
        seconds = min(_FIRST_EPOCH_PER_TASK * tasks, 0.5)
        while True:
            left = self.exchange.end - _LAST_WORDS_SECONDS - monotonic()
            yield left if ROUND_SECONDS < left < (1 + _GROWTH) * seconds else seconds
            seconds = min(_GROWTH * seconds, _LONGEST_EPOCH_PER_TASK * tasks)

    def run_epoch(self, annealer: Annealer, worker: int, seconds: float, epoch: int) -> None:
        """Search for so long, from the annealer's solution."""
        began, least_shortfall, (hot, cold) = monotonic(), annealer.shortfall, self.shares
        while self.exchange.goes_on(worker):
            progress = (monotonic() - began) / seconds
            self.share(annealer.run_round(hot * (cold / hot) ** min(progress, 1), epoch))
            if annealer.shortfall < least_shortfall:
                least_shortfall = annealer.shortfall
                self.exchange.note_progress()
            if self.take_news() and self.best:
                annealer.restart(self.best.solution)
            if progress >= 1:
                return

    def share(self, found: Found | None) -> None:
        """Report a thread's best solution, unless a better one is known."""
        if found and self._is_best(found):
            self.exchange.report(*found)

    def take_news(self) -> bool:
        """Return whether a solution came from elsewhere that is the best so far."""
        news = self.exchange.take()
        return news is not None and self._is_best(news)

    def _is_best(self, found: Found) -> bool:
        if self.best is not None and found.cost > self.best.cost:
            return False
        self.best = found
        return True
