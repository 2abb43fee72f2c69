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
        self._turn = int(self._engine_type.starts_well)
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
        """Only odd turns go to news: a stream of poor schedules would take them all."""
        self._turn += 1
        if self._turn % 2:
            with suppress(IndexError):
                news = self._inbox.pop()
                if news.violation or not self._publisher.has_reached(news.cost - 1):
                    return engine.candidate(news)
        return self._population.propose(engine)
