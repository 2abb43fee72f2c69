"""The course of an annealing: epochs in which the temperature falls, each longer than the one before."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from math import inf
from random import Random
from typing import NamedTuple

from schedport_solvers.local.engines.engine import Exchange, Found
from schedport_solvers.local.outline.parts import Outline

_TURN_SECONDS = 0.02
_SHORTEST_EPOCH, _LONGEST_FIRST_EPOCH = 0.02, 20.0
_DISTORTED_SHARE, _SETTLING_SHARE = 0.2, 0.06
"""Of an epoch: the beginning that may be distorted, and the end in which the walk hardly climbs at all."""


class _Course(NamedTuple):
    tasks_for_a_second: int
    """The first epoch takes a second for this many tasks, and eight seconds for twice as many."""
    growth: float
    most_heat: float
    """An epoch begins up to this many times hotter than the walk asks."""
    origins: tuple[int, int, int]
    """The odds that an epoch begins at the best solution, at the first, or where the last epoch ended."""
    distortion_chance: float
    """How often it begins with a distorted cost, which leads out of a valley."""


_SMOOTH = _Course(tasks_for_a_second=85, growth=2.0, most_heat=1.0, origins=(1, 0, 0), distortion_chance=0.0)
_RUGGED = _Course(
    tasks_for_a_second=240, growth=1.1, most_heat=10.0, origins=(2, 1, 1), distortion_chance=0.8
)
"""With a sum of costs a walk soon settles in one of many deep valleys, so short epochs beat a long one."""


class Walk(ABC):
    """One thread's current solution, and the best that it has seen."""

    hot: float
    cold: float
    """The temperatures at which an epoch begins at the least, and ends, in units of cost."""

    @abstractmethod
    def restart(self, found: Found) -> None:
        """Go on from this solution."""

    @abstractmethod
    def advance(self, steps: int, temperature: float) -> None: ...

    def distorted(self, random: Random) -> AbstractContextManager[None]:
        """Within the context the walk may follow another cost than the true one, and records no best."""
        return nullcontext()

    @abstractmethod
    def best_cost(self) -> float:
        """Since the last restart. It is infinite while there is no solution."""

    @abstractmethod
    def best(self) -> Found: ...


class Cooling:
    """The threads walk on their own, and share the best solution between epochs."""

    def __init__(self, outline: Outline, exchange: Exchange, is_rugged: bool) -> None:
        self._exchange, self._course = exchange, _RUGGED if is_rugged else _SMOOTH
        self._best: Found | None = None
        self._has_cooled = False
        seconds = (len(outline.tasks) / self._course.tasks_for_a_second) ** 3
        self._first_epoch = min(max(seconds, _SHORTEST_EPOCH), _LONGEST_FIRST_EPOCH)
        self.clock: Callable[[], float] = time.monotonic

    def run(self, walk: Walk, worker: int, seed: int) -> None:
        """Anneal for as long as the exchange goes on."""
        seconds, course, random = self._first_epoch, self._course, Random(seed)
        self._read_news()
        first = origin = self._best
        while self._exchange.goes_on(worker):
            if origin:
                walk.restart(origin)
            # An epoch that is cut short ends hot, so the last one takes all the time that is left.
            left = self._exchange.end - self.clock()
            length = max(left, _SHORTEST_EPOCH) if left < 2 * seconds else seconds
            hot = walk.hot * course.most_heat ** random.random()
            if random.random() < course.distortion_chance and self._has_cooled:
                with walk.distorted(random):
                    self._epoch(walk, worker, length * _DISTORTED_SHARE, hot, hot)
                length *= 1 - _DISTORTED_SHARE
            self._epoch(walk, worker, length, hot, walk.cold)
            self._has_cooled = True
            seconds *= course.growth
            (origin,) = random.choices([self._best, first, None], course.origins)

    def _epoch(self, walk: Walk, worker: int, seconds: float, hot: float, cold: float) -> None:
        began, steps, record = self.clock(), 1, inf
        turn = min(_TURN_SECONDS, seconds / 10)
        while self._exchange.goes_on(worker) and (now := self.clock()) < began + seconds:
            if self._read_news() and self._best:
                walk.restart(self._best)
            share = (now - began) / seconds
            is_settling = share > 1 - _SETTLING_SHARE and cold < hot
            walk.advance(steps, cold / 4 if is_settling else hot * (cold / hot) ** share)
            steps = steps * 2 if self.clock() - now < turn / 2 else max(1, steps * 3 // 4)
            if not self._has_cooled:  # a hot walk sets few records, and yet it has not stalled
                self._exchange.note_progress()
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
