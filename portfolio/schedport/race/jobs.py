"""What a solver is told when it starts, and what it is told while it runs."""

from math import inf
from pathlib import Path
from tempfile import mkdtemp

from schedport.compiling.problem import Problem
from schedport.disk import DiskFull
from schedport.errors import InputError
from schedport.outputs import log_file, write_file
from schedport.plugin import Job
from schedport.race.attempt import Attempt
from schedport.race.entrant import Entrant
from schedport.race.ledger import Ledger
from schedport.settings import Settings
from schedport_xcsp.instance import Values
from schedport_xcsp.solutions import solution_text


class Dispatcher:
    def __init__(
        self, problem: Problem, settings: Settings, ledger: Ledger, scratch: Path, logs: Path | None
    ):
        self._problem, self._settings, self._ledger = problem, settings, ledger
        self._scratch, self._logs = scratch, logs
        self._best_file = scratch / "best.xml"
        self._published_cost = inf

    def attempt(
        self, entrant: Entrant, cores: int, seconds: float, start: Values | None, live: bool
    ) -> Attempt:
        """Start the solver. With `start`, the best solution so far, it is asked for a better one."""
        info, settings, ledger = entrant.backend.info, self._settings, self._ledger
        bounded = start is not None and info.takes_bound and not settings.compare
        job = Job(
            solver=info.name,
            instance=self._problem.instance,
            path=self._problem.path,
            folder=Path(mkdtemp(dir=self._scratch)),
            time_limit=seconds,
            cores=cores,
            memory_limit=settings.memory_limit,
            seed=settings.seed + len(entrant.attempts),
            options=entrant.backend.options,
            start=start,
            bound=ledger.objective(ledger.best_cost - 1) if bounded else None,
            best_file=self._best_file if live and info.follows_best else None,
            all_solutions=settings.all,
            distinct_on=self._problem.visible_terms() if settings.all else (),
        )
        log = self._logs and log_file(self._logs, entrant.name)
        return Attempt(entrant.backend, job, self._scratch, log)

    def publish_best(self, running: list[Entrant]) -> None:
        """Write the best solution for the solvers that follow it, unless they found it themselves."""
        ledger = self._ledger
        if ledger.best is None or ledger.best_cost == self._published_cost:
            return
        if any(entrant.job.best_file and entrant.name != ledger.trace[-1].solver for entrant in running):
            self._published_cost = ledger.best_cost
            try:
                write_file(self._best_file, solution_text(ledger.best).encode())
            except DiskFull:
                raise
            except InputError:
                pass  # any other failure costs the sharing, and not the run
