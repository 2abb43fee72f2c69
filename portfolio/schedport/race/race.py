"""The loop of a run: start the solvers, move cores between them, and know when it is over."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from math import inf
from pathlib import Path

from schedport.compiling.problem import Problem
from schedport.race.agenda import Agenda
from schedport.race.balancer import Balancer
from schedport.race.cores import divide_cores
from schedport.race.entrant import Entrant
from schedport.race.jobs import Dispatcher
from schedport.race.ledger import QUICK_BOUND, Ledger
from schedport.registry import Backend
from schedport.result import NOT_NEEDED, OUT_OF_TIME, Solution, Status
from schedport.settings import Settings
from schedport.supervision.clock import Clock
from schedport.supervision.process import wait_for
from schedport_xcsp.instance import Values

# How long the other solvers get to refute the proof of a solver that is not trusted.
CHALLENGE_SECONDS = 5.0
# A solver runs this long before it is restarted for falling behind, and twice as long each time after.
_PATIENCE_SECONDS = 5.0
# With less time left, a restart costs more than it brings.
_LEAST_RESTART_SECONDS = 2.0
_TICK_SECONDS = 0.1
_SHORTEST_TICK = 0.01


class Race:
    def __init__(
        self, problem: Problem, settings: Settings, clock: Clock, scratch: Path, logs: Path | None = None
    ) -> None:
        self.problem, self.settings, self.clock = problem, settings, clock
        self.scratch = scratch
        self.ledger = Ledger(problem)
        self.entrants: list[Entrant] = []
        self.solutions: dict[str, Solution] = {}
        self._listed_by: dict[str, set[str]] = {}
        self.dispatcher = Dispatcher(problem, settings, self.ledger, scratch, logs)
        self._sharing = () if settings.compare or settings.all else settings.sharing
        self._reserve: list[Backend] = []
        self._field_size = self._stand_ins = 0
        self._restarts: dict[Entrant, int] = {}
        self._balancer: Balancer | None = None
        self._agenda = Agenda(self.ledger, settings, clock, self._is_goal_settled)
        self._proved_at: dict[int, float] = {}
        """By the rank of the goal."""
        self.ran_out_of_time = False

    def run(
        self,
        starters: Sequence[Backend],
        reserve: Sequence[Backend] = (),
        on_tick: Callable[["Race"], None] = lambda race: None,
    ) -> None:
        """A solution that is in the ledger beforehand is where every solver starts."""
        self._reserve, self._field_size = list(reserve), len(starters) + len(reserve)
        try:
            for backend, cores in zip(starters, divide_cores(starters, self.settings.cores), strict=True):
                self._enter(backend, cores, self.ledger.best)
            while self._running() or self._restarts:
                self._wait()
                for entrant in self._running():
                    entrant.poll()
                self._refute_lists()
                self._steer()
                on_tick(self)
                self.ledger.news.clear()
        finally:
            self.ran_out_of_time = self.clock.over
            for entrant in self.entrants:
                if entrant.attempts and (process := entrant.attempts[-1].process):
                    process.close()

    @property
    def witnesses(self) -> int:
        return 2 if self.settings.confirm else 1

    @property
    def proved(self) -> bool:
        return not self.ledger.unproved_ranks(self.witnesses)

    @property
    def listed_all(self) -> bool:
        return sum(entrant.exhausted for entrant in self.entrants) >= self.witnesses

    @property
    def is_launching(self) -> bool:
        """Whether a solver's process is about to start, which other work in the host would delay."""
        attempts = [entrant.attempts[-1] for entrant in self._running()]
        return any(not each.process and (each.posed or each.waited < _TICK_SECONDS) for each in attempts)

    def _running(self) -> list[Entrant]:
        return [entrant for entrant in self.entrants if entrant.running]

    def _wait(self) -> None:
        attempts = [entrant.attempts[-1] for entrant in self._running()]
        processes = [attempt.process for attempt in attempts if attempt.process]
        unlaunched = [attempt for attempt in attempts if not attempt.process]
        if self.is_launching:
            wait_for(processes, 0.002)
            return
        time.sleep(_SHORTEST_TICK)  # so that output arrives in batches, however chatty a solver is
        wait_for(processes, _TICK_SECONDS if processes and not unlaunched else 0.002)

    def _steer(self) -> None:
        if self.clock.interrupted:
            self._stop_all(Status.STOPPED, "the run was interrupted")
        elif self.clock.over:
            self._stop_all(Status.TIMEOUT, OUT_OF_TIME)
        elif not self.settings.compare and self._settled():
            self._stop_all(Status.STOPPED, NOT_NEEDED)
        else:
            self.dispatcher.publish_best(self._running())
            self._stop_searchers_once_proved()
            self._move_to_next_goals()
            self._restart_laggards()
            self._resume()
            self._follow_progress()
            self._use_free_cores()

    def _stop_all(self, status: Status, reason: str) -> None:
        for entrant in self._running():
            entrant.stop(status, reason)
            self._restarts[entrant] = entrant.job.cores  # in case some last words refute the proof
        if not self._running() or self.clock.over:
            self._restarts.clear()

    def _settled(self) -> bool:
        if self.ledger.goal is None and self.ledger.best is not None:
            return self.listed_all or not self.settings.all
        unsettled = [rank for rank in self.ledger.ranks if not self._is_goal_settled(rank)]
        return not unsettled

    def _is_goal_settled(self, rank: int) -> bool:
        provers = self.ledger.within(self.settings.gap, rank)
        if len(provers) < self.witnesses:
            self._proved_at.pop(rank, None)
            return False
        trusted = [QUICK_BOUND, *(entrant.name for entrant in self.entrants if entrant.backend.info.trusted)]
        limits, best = self.ledger.best_costs[:rank], self.ledger.best_at(rank)
        doubted = any(each.limits == limits and each.claimed < best for each in self._running())
        if not doubted and (len(provers) > 1 or provers[0] in trusted):
            return True
        return self.clock.elapsed - self._proved_at.setdefault(rank, self.clock.elapsed) >= CHALLENGE_SECONDS

    def _enter(self, backend: Backend, cores: int, start: Values | None) -> None:
        note = partial(self._note_solution, backend.name)
        self.entrants.append(
            Entrant(backend, self.dispatcher.form_for(backend), self.ledger, self.clock, note)
        )
        self._start(self.entrants[-1], cores, start)

    def _start(self, entrant: Entrant, cores: int, start: Values | None) -> None:
        if not self.dispatcher.gets_all_goals(entrant.backend):
            limits, reached = self._agenda.begin_turn(entrant)
            entrant.turn_to(limits, self.dispatcher.form_for(entrant.backend, limits))
            start = reached if limits else start
        live = "live" in self._sharing and self._field_size > 1
        # Cores move between one searcher and all the others.
        flexible = live and entrant.backend.info.follows_cores and self._searcher is None
        entrant.start(self.dispatcher.attempt(entrant, cores, self.clock.remaining, start, live, flexible))
        if flexible:
            self._balancer = Balancer(entrant, self.settings.cores, self.ledger, self.clock)

    @property
    def _searcher(self) -> Entrant | None:
        """The running solver whose number of cores can change without a restart."""
        return self._balancer.searcher if self._balancer and self._balancer.searcher.running else None

    def _shared_best(self) -> Values | None:
        return self.ledger.best if self._sharing else None

    def _note_solution(self, solver: str, values: Values) -> None:
        if self.settings.all:
            solution = self.problem.decode(values)
            self.solutions.setdefault(key := repr(solution), solution)
            self._listed_by.setdefault(solver, set()).add(key)

    def _refute_lists(self) -> None:
        """The end of a list is a claim too, which any solution beyond that list refutes."""
        for entrant in self.entrants:
            if entrant.exhausted and (count := len(self._listed_by[entrant.name])) < len(self.solutions):
                entrant.exhausted = False
                self.ledger.convict(entrant.name, f"it ended its list at {count}, but there are more")

    def _stop_searchers_once_proved(self) -> None:
        """While a proof waits for its confirmation, only solvers that can prove deserve a core."""
        if self.settings.confirm and not self.settings.compare and not self.ledger.unproved_ranks():
            for entrant in self._running():
                if not entrant.backend.info.proves:
                    entrant.stop(Status.STOPPED, NOT_NEEDED)

    def _move_to_next_goals(self) -> None:
        for entrant in self.entrants:
            if entrant not in self._restarts and self._agenda.must_move(entrant):
                self._restart(entrant, entrant.job.cores)

    def _is_due(self, entrant: Entrant) -> bool:
        patience: float = _PATIENCE_SECONDS * 2 ** (len(entrant.attempts) - 1)
        has_time = self.clock.remaining > _LEAST_RESTART_SECONDS
        return entrant.attempts[-1].age >= patience and has_time and not entrant.paused

    def _restart_laggards(self) -> None:
        """Restart, under a tighter bound, a solver that still looks for what another has beaten."""
        for entrant in self._running() if "restart" in self._sharing else []:
            job, rank = entrant.job, len(entrant.limits)
            told = inf if job.bound is None else self.ledger.cost(job.bound, rank) + 1
            behind = min(entrant.checked, entrant.claimed, told) > self.ledger.best_at(rank)
            if behind and entrant.backend.info.takes_bound and not job.best_file and self._is_due(entrant):
                self._restart(entrant, job.cores)

    def _restart(self, entrant: Entrant, cores: int) -> None:
        entrant.stop(Status.STOPPED, NOT_NEEDED)
        self._restarts[entrant] = cores

    def _resume(self) -> None:
        for entrant in [entrant for entrant in self._restarts if not entrant.running]:
            cores = self._restarts.pop(entrant)
            if not entrant.failed and self._has_work_for(entrant):
                self._start(entrant, cores, self._shared_best())

    def _has_work_for(self, entrant: Entrant) -> bool:
        if self.dispatcher.gets_all_goals(entrant.backend):
            return any(entrant.name not in self.ledger.provers(rank) for rank in self.ledger.ranks)
        return self._agenda.has_work_for(entrant)

    def _shares(self) -> dict[Entrant, int]:
        """Return the cores that each solver was started with, or is about to be restarted with."""
        return {entrant: entrant.job.cores for entrant in self._running()} | self._restarts

    def _follow_progress(self) -> None:
        searcher = self._searcher
        others = {entrant: cores for entrant, cores in self._shares().items() if entrant is not searcher}
        if self._balancer and searcher:
            can_grow = any(map(_can_grow, others)) and self.clock.remaining > _LEAST_RESTART_SECONDS
            self._balancer.balance(others, can_grow)
        else:
            for entrant in others:
                entrant.set_paused(False)

    def _use_free_cores(self) -> None:
        """The reserve stands in for solvers that fail. Other idle cores go to one that can use more."""
        shares, searcher = self._shares(), self._searcher
        held = self._balancer.searcher_cores if self._balancer and searcher else 0
        others = sum(cores for entrant, cores in shares.items() if entrant is not searcher)
        free = self.settings.cores - others - held
        borrowed = max(held - searcher.job.cores, 0) if searcher else 0  # it gives these back at once
        if free + borrowed <= 0:
            return
        growing = [entrant for entrant in shares if _can_grow(entrant)]
        failures = sum(entrant.failed for entrant in self.entrants)
        if self._reserve and (not growing or failures > self._stand_ins):
            self._stand_ins += 1
            self._enter(self._reserve.pop(0), 1, self._shared_best())
        elif not self._sharing or not self.ledger.unproved_ranks() or free <= 0:
            return
        elif growing and self.clock.remaining > _LEAST_RESTART_SECONDS:
            for entrant in [each for each in growing if each is not searcher][-1:]:
                self._restart(entrant, shares[entrant] + free)
        elif not growing:
            retired = [
                each
                for each in self.entrants
                if each not in shares and each.job.best_file and not each.failed
            ]
            for entrant in list(filter(self._is_due, retired))[:1]:
                self._restart(entrant, free if entrant.backend.info.parallel else 1)


def _can_grow(entrant: Entrant) -> bool:
    return entrant.backend.info.parallel and not entrant.failed
