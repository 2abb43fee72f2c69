"""The course of an annealing: epochs in which the temperature falls, each longer than the one before."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from math import inf
from statistics import fmean

from schedport_solvers.local.engines.engine import Exchange, Found
from schedport_solvers.local.outline.parts import NONE, Outline

_TURN_SECONDS = 0.02
_SHORTEST_EPOCH, _EPOCH_GROWTH = 0.02, 2.0
_TASKS_FOR_A_SECOND = 50
"""The first epoch takes a second for this many tasks, and four seconds for twice as many."""
_LONGEST_FIRST_EPOCH = 30.0


class Walk(ABC):
    """One thread's current solution, and the best that it has seen."""

    hot: float
    cold: float
    """The temperatures at which an epoch begins and ends, in units of cost."""

    @abstractmethod
    def restart(self, found: Found) -> None:
        """Go on from this solution."""

    @abstractmethod
    def advance(self, steps: int, temperature: float) -> None: ...

    @abstractmethod
    def best_cost(self) -> float:
        """Since the last restart. It is infinite while there is no solution."""

    @abstractmethod
    def best(self) -> Found: ...


class Cooling:
    """The threads walk on their own, and each begins an epoch at the best solution of them all."""

    def __init__(self, outline: Outline, exchange: Exchange) -> None:
        self._exchange = exchange
        self._best: Found | None = None
        seconds = (len(outline.tasks) / _TASKS_FOR_A_SECOND) ** 2
        self._first_epoch = min(max(seconds, _SHORTEST_EPOCH), _LONGEST_FIRST_EPOCH)
        self.clock: Callable[[], float] = time.monotonic

    def run(self, walk: Walk, worker: int) -> None:
        """Anneal for as long as the exchange goes on."""
        seconds = self._first_epoch
        while self._exchange.goes_on(worker):
            self._read_news()
            if self._best:
                walk.restart(self._best)
            left = self._exchange.end - self.clock()
            # An epoch that is cut short ends hot, so the last one takes all the time that is left.
            self._epoch(walk, worker, max(left, _SHORTEST_EPOCH) if left < 2 * seconds else seconds)
            seconds *= _EPOCH_GROWTH

    def _epoch(self, walk: Walk, worker: int, seconds: float) -> None:
        began, steps, record = self.clock(), 1, inf
        turn = min(_TURN_SECONDS, seconds / 10)
        while self._exchange.goes_on(worker) and (now := self.clock()) < began + seconds:
            if self._read_news() and self._best:
                walk.restart(self._best)
            walk.advance(steps, walk.hot * (walk.cold / walk.hot) ** ((now - began) / seconds))
            steps = steps * 2 if self.clock() - now < turn / 2 else max(1, steps * 3 // 4)
            if walk.best_cost() < record:
                record = walk.best_cost()
                self._share(walk)

    def _read_news(self) -> bool:
        """Return whether a solution came from elsewhere that is better than all of ours."""
        news = self._exchange.take()
        if news is None or (self._best and self._best.cost <= news.cost):
            return False
        self._best = news
        return True

    def _share(self, walk: Walk) -> None:
        if self._best and walk.best_cost() > self._best.cost:
            return
        found = walk.best()
        if not self._best or found.cost <= self._best.cost:  # another thread may have run meanwhile
            self._best = found
        if self._exchange.wants(found.cost):
            self._exchange.report(*found)


def usual_length(outline: Outline) -> float:
    """The mean least length of the tasks on machines."""
    lengths = [mode.length[0] for task in outline.tasks for mode in task if mode.seats]
    return max(1.0, fmean(lengths or [1]))


def cost_per_time(outline: Outline) -> float:
    """About what it costs to delay one task that matters by one unit of time."""
    length = usual_length(outline)
    weights = [max(cost.early, cost.tardy) + cost.late / length for cost in outline.time_costs]
    return max((peak.weight for peak in outline.peaks), default=0) + fmean(weights or [0])


def usual_change(outline: Outline) -> float:
    """About what one decision changes the cost by. Temperatures are shares of it."""
    prices = [mode.cost for task in outline.tasks for mode in task if mode.cost]
    for matrix in {machine.costs for machine in outline.machines} - {NONE}:
        prices += [sum(row) // len(row) for row in outline.matrices[matrix]]
    return max(1.0, cost_per_time(outline) * usual_length(outline), fmean(prices or [0]))
