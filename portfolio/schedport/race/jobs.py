"""What a solver is told when it starts, and what it is told while it runs."""

from pathlib import Path
from tempfile import mkdtemp

from schedport.compiling.problem import Problem
from schedport.outputs import log_file
from schedport.plugin import Job
from schedport.race.attempt import Attempt
from schedport.race.entrant import Entrant
from schedport.race.forms import Form
from schedport.race.ledger import Costs, Ledger, meets
from schedport.race.stages import Stage
from schedport.registry import Backend
from schedport.settings import Settings
from schedport_xcsp.instance import Values


class Dispatcher:
    """`lowered_file`, `stated` and `xcsp3` are those of the first goal."""

    def __init__(
        self, problem: Problem, settings: Settings, ledger: Ledger, scratch: Path, logs: Path | None
    ):
        self._problem, self._settings, self._ledger = problem, settings, ledger
        self._scratch, self._logs = scratch, logs
        self._whole = Stage(problem, scratch)
        first = Stage.after([], problem, scratch) if ledger.is_ranked else self._whole
        self._stages: dict[Costs, Stage] = {(): first}
        self.lowered_file, self.stated, self.xcsp3 = first.lowered_file, first.stated, first.xcsp3

    def gets_model(self, backend: Backend) -> bool:
        """Whether this solver gets the problem as it was stated."""
        return backend.info.takes_model and not self._settings.lowered

    def gets_all_goals(self, backend: Backend) -> bool:
        """Whether this solver gets the goals all at once, which a single goal always is."""
        return not self._ledger.is_ranked or (backend.info.takes_goals and self.gets_model(backend))

    def form_for(self, backend: Backend, limits: Costs = ()) -> Form:
        """Return the form in which this solver gets the problem."""
        stage = self._stage_for(backend, limits)
        return stage.stated if self.gets_model(backend) else stage.xcsp3

    def _stage_for(self, backend: Backend, limits: Costs) -> Stage:
        if self.gets_all_goals(backend):
            return self._whole
        if limits not in self._stages:
            self._stages[limits] = Stage.after(self._ledger.objectives(limits), self._problem, self._scratch)
        return self._stages[limits]

    def cancel(self) -> None:
        """End each lowering that is still under way."""
        for stage in self._stages.values():
            stage.lowered_file.cancel()

    def attempt(
        self, entrant: Entrant, cores: int, seconds: float, start: Values | None, live: bool, flexible: bool
    ) -> Attempt:
        """Start the solver. With `start`, the best solution so far, it is asked for a better one.

        `live` offers it the others' solutions, and `flexible` gives it a number of cores that changes.
        """
        folder = Path(mkdtemp(dir=self._scratch))
        info, settings, ledger = entrant.backend.info, self._settings, self._ledger
        stage, rank = self._stage_for(entrant.backend, entrant.limits), len(entrant.limits)
        # A bound on the first goal alone would hide the schedules that are better in a later one.
        may_bound = not (settings.compare or stage.problem.model.later_goals)
        bounded = start is not None and info.takes_bound and may_bound
        job = Job(
            solver=info.name,
            instance=stage.problem.plain_part,
            path=stage.problem.path,
            folder=folder,
            time_limit=seconds,
            cores=cores,
            memory_limit=settings.memory_limit,
            seed=settings.seed + len(entrant.attempts),
            options=entrant.backend.options,
            start=start,
            bound=ledger.objective(ledger.best_at(rank) - 1, rank) if bounded else None,
            best_file=stage.best_files[entrant.form].path if live and info.follows_best else None,
            all_solutions=settings.all,
            model=stage.problem.model if info.takes_model else None,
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
                and meets(ledger.best_costs, entrant.limits)
            ):
                stage = self._stage_for(entrant.backend, entrant.limits)
                stage.best_files[entrant.form].update(ledger.best, ledger.best_costs)
