"""The search itself: threads that improve the members of one population. Importing this loads Numba."""

import time
from collections import deque
from contextlib import suppress

import numpy as np

from schedport_solvers.local.engines import engine_for, load_engine
from schedport_solvers.local.engines.engine import Candidate, Engine
from schedport_solvers.local.population import Population
from schedport_solvers.local.problem import Problem, Schedule
from schedport_solvers.local.publisher import Publisher


class Search:
    """Making one loads the kernels, or compiles them. `inbox` brings schedules from elsewhere."""

    def __init__(
        self,
        problem: Problem,
        publisher: Publisher,
        inbox: deque[Schedule],
        first_epoch: float,
        end: float,
    ) -> None:
        self._problem, self._publisher, self._inbox = problem, publisher, inbox
        self._engine_type = engine_for(problem)
        load_engine(self._engine_type)
        self._stop = np.zeros(1, np.uint8)
        self._population = Population(first_epoch, end, time.monotonic)
        self._best: tuple[int, int] | None = None
        self._took_news = False
        self.began = self.last_progress = time.process_time()
        """In CPU seconds."""

    def stop(self) -> None:
        self._stop[0] = 1

    def work(self, seed: int, gives_way: bool) -> None:
        """Search until stopped. The thread that `gives_way` leaves its core to repairs."""
        engine = self._engine_type(self._problem, seed, self._stop)
        while not self._stop[0]:
            if not gives_way or self._publisher.core_is_free.wait(0.05):
                self.take_turn(engine)

    def take_turn(self, engine: Engine) -> None:
        for member in engine.improve(self._candidate(engine)):
            if self._best is None or member.rank < self._best:
                self._best, self.last_progress = member.rank, time.process_time()
            if self._publisher.wants(member.violation, member.cost):
                self._publisher.offer(engine.schedule(member))
        self._population.admit(member, engine)

    def _candidate(self, engine: Engine) -> Candidate:
        """Take up at most every other turn from elsewhere: a stream of poor schedules would use them all."""
        news = None if self._took_news else self._best_news()
        self._took_news = news is not None
        return self._population.propose(engine) if news is None else engine.candidate(news)

    def _best_news(self) -> Schedule | None:
        """Empty the inbox, and return its best schedule if that beats the search's own."""
        arrived = []
        with suppress(IndexError):
            while True:
                arrived.append(self._inbox.popleft())
        best = min(arrived, key=lambda schedule: schedule[:2], default=None)
        return best if best and (self._best is None or best[:2] < self._best) else None
