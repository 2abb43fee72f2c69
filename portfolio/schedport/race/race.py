"""The loop of a run: start the solvers, pass solutions between them, and know when it is over."""

import time
from collections.abc import Callable, Sequence
from math import inf
from pathlib import Path
from urllib.parse import quote

from schedport.compiling.problem import Problem
from schedport.plugin import Job
from schedport.race.attempt import Attempt
from schedport.race.entrant import Entrant
from schedport.race.ledger import Ledger
from schedport.registry import Backend
from schedport.result import Solution, Status
from schedport.settings import Settings
from schedport.supervision.clock import Clock
from schedport.supervision.process import wait_for
from schedport_xcsp.instance import Values
from schedport_xcsp.solutions import solution_text

# How long the other solvers get to refute the proof of a solver that is not trusted.
CHALLENGE_SECONDS = 5.0
_TICK_SECONDS = 0.1
_SHORTEST_TICK = 0.01
_FIRST_RESTART_SECONDS = 5.0


def divide_cores(backends: Sequence[Backend], cores: int) -> list[int]:
    """Give each solver one core, and deal the rest out to those that can use more, the last one first."""
    shares = [1] * len(backends)
    parallel = [i for i, backend in enumerate(backends) if backend.info.parallel][::-1]
    for turn in range(cores - len(backends) if parallel else 0):
        shares[parallel[turn % len(parallel)]] += 1
    return shares


class Race:
    def __init__(self, problem: Problem, settings: Settings, clock: Clock, scratch: Path, logs: Path | None):
        self.problem, self.settings, self.clock = problem, settings, clock
        self.ledger = Ledger(problem.instance)
        self.entrants: list[Entrant] = []
        self.solutions: dict[str, Solution] = {}
        self._scratch, self._logs = scratch, logs
        self._sharing = () if settings.compare or settings.all else settings.sharing
        self._best_file = scratch / "best.xml"
        self._published_cost = inf
        self._reserve: list[Backend] = []
        self._restarts: dict[Entrant, int] = {}
        self._restart_after: dict[Entrant, float] = {}
        self._proved_at: float | None = None

    def run(
        self, starters: Sequence[Backend], reserve: Sequence[Backend], on_tick: Callable[["Race"], None]
    ) -> None:
        self._reserve = list(reserve)
        try:
            for backend, cores in zip(starters, divide_cores(starters, self.settings.cores), strict=True):
                self._enter(backend, cores)
            while self._running() or self._restarts:
                self._wait()
                for entrant in self._running():
                    entrant.poll()
                self._steer()
                on_tick(self)
        finally:
            for entrant in self.entrants:
                if process := entrant.attempts[-1].process:
                    process.close()

    @property
    def witnesses(self) -> int:
        return 2 if self.settings.confirm else 1

    @property
    def proved(self) -> bool:
        return len(self.ledger.provers()) >= self.witnesses

    def _running(self) -> list[Entrant]:
        return [entrant for entrant in self.entrants if entrant.running]

    def _wait(self) -> None:
        processes = [entrant.attempts[-1].process for entrant in self._running()]
        time.sleep(_SHORTEST_TICK if all(processes) else 0)  # output arrives in batches, however chatty
        wait_for(filter(None, processes), _TICK_SECONDS if all(processes) else 0.002)

    def _steer(self) -> None:
        if self.clock.interrupted:
            self._stop_all(Status.STOPPED, "the run was interrupted")
        elif self.clock.over:
            self._stop_all(Status.TIMEOUT, "no solution within the time limit")
        elif not self.settings.compare and self._settled():
            self._stop_all(Status.STOPPED, "no longer needed")
        else:
            self._publish_best()
            self._restart_laggards()
            self._resume()
            self._use_free_cores()

    def _stop_all(self, status: Status, reason: str) -> None:
        for entrant in self._running():
            entrant.stop(status, reason)
            self._restarts[entrant] = entrant.attempts[
                -1
            ].job.cores  # in case its last words refute the proof
        if not self._running() or self.clock.over:
            self._restarts.clear()

    def _settled(self) -> bool:
        if self.settings.all and self.ledger.best is not None:
            return sum(entrant.exhausted for entrant in self.entrants) >= self.witnesses
        if self.problem.instance.objective is None and self.ledger.best is not None:
            return True
        if not self.proved:
            self._proved_at = None
            return False
        if any(entrant.account.claimed < self.ledger.best_cost for entrant in self._running()):
            return self._challenge_is_over()  # stopping then makes the doubter show its solution
        provers = [entrant for entrant in self.entrants if entrant.name in self.ledger.provers()]
        return len(provers) > 1 or provers[0].backend.info.trusted or self._challenge_is_over()

    def _challenge_is_over(self) -> bool:
        self._proved_at = self._proved_at or self.clock.elapsed
        return self.clock.elapsed - self._proved_at >= CHALLENGE_SECONDS

    def _enter(self, backend: Backend, cores: int) -> None:
        self.entrants.append(Entrant(backend, self.ledger, self.clock, self._note_solution))
        self._start(self.entrants[-1], cores)

    def _start(self, entrant: Entrant, cores: int) -> None:
        info, settings, ledger = entrant.backend.info, self.settings, self.ledger
        folder = self._scratch / f"solver-{self.entrants.index(entrant)}-{len(entrant.attempts)}"
        folder.mkdir()
        informed = ledger.best is not None and not (settings.compare or settings.all)
        job = Job(
            solver=info.name,
            instance=self.problem.instance,
            path=self.problem.path,
            folder=folder,
            time_limit=self.clock.remaining,
            cores=cores,
            memory_limit=settings.memory_limit,
            seed=settings.seed + len(entrant.attempts),
            options=entrant.backend.options,
            start=ledger.best if informed else None,
            bound=ledger.objective(ledger.best_cost - 1) if informed and info.takes_bound else None,
            best_file=self._best_file if info.follows_best and "live" in self._sharing else None,
            all_solutions=settings.all,
            distinct_on=self.problem.visible_terms() if settings.all else (),
        )
        log = self._logs and self._logs / f"{quote(entrant.name, safe='')}.log"
        entrant.start(Attempt(entrant.backend, job, self._scratch, log))
        self._restart_after[entrant] = self.clock.elapsed + _FIRST_RESTART_SECONDS * 2 ** (
            len(entrant.attempts) - 1
        )

    def _note_solution(self, values: Values) -> None:
        if self.settings.all:
            solution = self.problem.decode(values)
            self.solutions.setdefault(repr(solution), solution)

    def _publish_best(self) -> None:
        if self.ledger.best is None or self.ledger.best_cost == self._published_cost:
            return
        finder = self.ledger.trace[-1].solver
        if any(entrant.attempts[-1].job.best_file and entrant.name != finder for entrant in self._running()):
            self._published_cost = self.ledger.best_cost
            draft = self._best_file.with_suffix(".tmp")
            draft.write_text(solution_text(self.ledger.best), encoding="utf-8")
            draft.replace(self._best_file)

    def _restart_laggards(self) -> None:
        """Restart, under a tighter bound, a solver that still looks for what another has beaten."""
        if "restart" not in self._sharing or self.clock.remaining < _FIRST_RESTART_SECONDS:
            return
        for entrant in self._running():
            job, account = entrant.attempts[-1].job, entrant.account
            known = min(
                account.checked,
                account.claimed,
                inf if job.bound is None else self.ledger.cost(job.bound) + 1,
            )
            deaf = entrant.backend.info.takes_bound and not job.best_file
            if deaf and known > self.ledger.best_cost and self.clock.elapsed >= self._restart_after[entrant]:
                self._restart(entrant, job.cores)

    def _restart(self, entrant: Entrant, cores: int) -> None:
        entrant.stop(Status.STOPPED, "no longer needed")
        self._restarts[entrant] = cores

    def _resume(self) -> None:
        for entrant in [entrant for entrant in self._restarts if not entrant.running]:
            cores = self._restarts.pop(entrant)
            if not entrant.failed and entrant.name not in self.ledger.provers():
                self._start(entrant, cores)

    def _use_free_cores(self) -> None:
        """Give idle cores to the solvers in reserve, and then to a running one that can use more."""
        shares = {entrant: entrant.attempts[-1].job.cores for entrant in self._running()} | self._restarts
        free = self.settings.cores - sum(shares.values())
        while free > 0 and self._reserve:
            self._enter(self._reserve.pop(0), 1)
            free -= 1
        growing = [entrant for entrant in shares if entrant.backend.info.parallel and not entrant.failed]
        if free > 0 and growing and self._sharing and self.clock.remaining > 2 and not self.proved:
            self._restart(growing[-1], shares[growing[-1]] + free)
