"""What a solver is told when it starts, and what it is told while it runs."""

import time
from math import inf
from pathlib import Path
from tempfile import mkdtemp

from schedport.compiling.lowering import LoweredFile
from schedport.compiling.problem import Problem
from schedport.disk import DiskFull
from schedport.errors import InputError
from schedport.outputs import log_file, write_file
from schedport.plugin import Job
from schedport.race.attempt import Attempt
from schedport.race.entrant import Entrant
from schedport.race.forms import Form, LoweredForm, StatedForm
from schedport.race.ledger import Ledger
from schedport.registry import Backend
from schedport.settings import Settings
from schedport_xcsp.instance import Values
from schedport_xcsp.solutions import solution_text

# After writing a solution for its followers, the host rests this many times as long before the next.
_REST_FACTOR = 10


class Dispatcher:
    """`lowered_file` is made when the first solver needs it."""

    def __init__(
        self, problem: Problem, settings: Settings, ledger: Ledger, scratch: Path, logs: Path | None
    ):
        self._problem, self._settings, self._ledger = problem, settings, ledger
        self._scratch, self._logs = scratch, logs
        folder = Path(mkdtemp(dir=scratch))
        self.lowered_file = LoweredFile(problem, folder)
        self.stated: Form = StatedForm(problem)
        self.xcsp3: Form = self.stated if problem.is_xcsp3 else LoweredForm(problem, self.lowered_file)
        self._best_files: dict[Form, _BestFile] = {
            self.stated: _BestFile(folder / "best-stated.xml", self.stated),
            self.xcsp3: _BestFile(folder / "best.xml", self.xcsp3),
        }

    def form_for(self, backend: Backend) -> Form:
        """Return the form in which this solver gets the problem."""
        return self.stated if backend.info.takes_model and not self._settings.lowered else self.xcsp3

    def attempt(
        self, entrant: Entrant, cores: int, seconds: float, start: Values | None, live: bool, flexible: bool
    ) -> Attempt:
        """Start the solver. With `start`, the best solution so far, it is asked for a better one.

        `live` offers it the others' solutions, and `flexible` gives it a number of cores that changes.
        """
        folder = Path(mkdtemp(dir=self._scratch))
        info, settings, ledger = entrant.backend.info, self._settings, self._ledger
        bounded = start is not None and info.takes_bound and not settings.compare
        job = Job(
            solver=info.name,
            instance=self._problem.plain_part,
            path=self._problem.path,
            folder=folder,
            time_limit=seconds,
            cores=cores,
            memory_limit=settings.memory_limit,
            seed=settings.seed + len(entrant.attempts),
            options=entrant.backend.options,
            start=start,
            bound=ledger.objective(ledger.best_cost - 1) if bounded else None,
            best_file=self._best_files[entrant.form].path if live and info.follows_best else None,
            all_solutions=settings.all,
            model=self._problem.model if info.takes_model else None,
            cores_file=folder / "cores.txt" if flexible else None,
        )
        log = self._logs and log_file(self._logs, entrant.name)
        return Attempt(entrant.backend, job, self._scratch, log, entrant.form.pose)

    def publish_best(self, running: list[Entrant]) -> None:
        """Write the best solution for the solvers that follow it, unless they found it themselves."""
        ledger = self._ledger
        if ledger.best is None:
            return
        for entrant in running:
            if (
                entrant.job.best_file
                and entrant.attempts[-1].posed
                and entrant.name != ledger.trace[-1].solver
            ):
                self._best_files[entrant.form].update(ledger.best, ledger.best_cost)


class _BestFile:
    """The file in which the solvers of one form find the best solution."""

    def __init__(self, path: Path, form: Form) -> None:
        self.path, self._form = path, form
        self._cost = inf
        self._rested_at = 0.0

    def update(self, best: Values, cost: float) -> None:
        began = time.monotonic()
        if cost == self._cost or began < self._rested_at:
            return
        self._cost = cost
        try:
            if (values := self._form.write(best)) is not None:
                write_file(self.path, solution_text(values).encode())
        except DiskFull:
            raise
        except InputError:
            pass  # any other failure costs the sharing, and not the run
        self._rested_at = began + (1 + _REST_FACTOR) * (time.monotonic() - began)
