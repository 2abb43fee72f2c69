"""The search of the whole model: runs of CP-SAT, which alone give bounds and proofs."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from math import inf

from schedport_solvers.cpsat import parameters
from schedport_solvers.cpsat.engine import Engine, Run, Solution
from schedport_solvers.cpsat.parameters import Style
from schedport_solvers.cpsat.record import Found, Record
from schedport_solvers.cpsat.second_opinion import WITHOUT_PRESOLVE, find_counterexample
from schedport_xcsp.instance import Values

POLL_SECONDS = 0.02


@dataclass(frozen=True)
class Options:
    deadline: float
    workers: int = 1
    seed: int = 0
    partnered: bool = False
    """Whether other solvers share their solutions."""
    lns: bool | None = None
    """Whether our own neighbourhoods take turns. None leaves it to the model."""
    parameters: str = ""
    on_log: Callable[[str], None] | None = None

    @property
    def remaining(self) -> float:
        """The seconds until the deadline."""
        return self.deadline - time.monotonic()


class Whole:
    """Reports all that it finds and proves to the record."""

    def __init__(self, engine: Engine, record: Record, options: Options) -> None:
        self.engine, self._record, self._options = engine, record, options
        self.workers = options.workers
        self.has_given_up = False
        """Whether CP-SAT ended by itself: it has finished, or met a limit that a restart would meet again."""
        self._runs = 0
        self._style = Style.CLAUSES
        self._presolve = ""

    def found(self, solution: Solution) -> None:
        """Report a solution of the translation."""
        if self.engine.translation.cost_of(solution) < self._record.cost:
            self._record.offer(self._as_found(solution))

    def checked(self, values: Values) -> Found | None:
        """Return a solution that was handed in, or None if it is none."""
        solution = self.engine.extend(values, self._options.remaining)
        return None if solution is None else self._as_found(solution)._replace(is_foreign=True)

    def _as_found(self, solution: Solution) -> Found:
        translation = self.engine.translation
        return Found(translation.cost_of(solution), translation.decode(solution), solution)

    def search(self, style: Style, is_to_stop: Callable[[], bool]) -> None:
        """Run CP-SAT from the best solution and under its cost, until it ends or is to stop."""
        self._style = style
        run = self._next_run(style)
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(self._solve, run)
            try:
                while not wait([running], POLL_SECONDS).done:
                    if is_to_stop():
                        return
                self.has_given_up = True
            finally:
                while not running.done():  # a stop that comes before the search has begun is lost
                    run.stop()
                    wait([running], POLL_SECONDS)
                running.result()

    def _next_run(self, style: Style) -> Run:
        record, options, hint = self._record, self._options, self._hint()
        chosen = parameters.choose(self.engine.translation, self.workers, style)
        seed = f"random_seed:{(options.seed + self._runs) % 2**31}"
        logging = "log_search_progress:true log_to_stdout:false" if options.on_log else ""
        run = Run(self.engine, options.remaining, chosen, seed, logging, options.parameters, self._presolve)
        self._runs += 1
        ceiling = record.ceiling
        if hint is not None:
            run.hint(dict(enumerate(hint)))
            if record.cost == ceiling + 1 and self.workers > 1:
                ceiling += 1  # CP-SAT's neighbourhoods start from the hint only when it is feasible
        if ceiling < inf:
            run.cap_cost(int(ceiling))
        return run

    def _hint(self) -> Solution | None:
        best = self._record.best
        # A hint draws the search to the partner's schedule, which slows the proof that the partner waits for.
        if best is None or (best.is_foreign and self._options.partnered and self.workers == 1):
            return None
        if best.native is None:
            native = self.engine.extend(best.values, self._options.remaining)
            best = self._record.best = best._replace(native=native)
        return best.native

    def _solve(self, run: Run) -> None:
        outcome = run.solve(self.found, self._record.proved, self._options.on_log)
        if outcome.solution is not None:
            self.found(outcome.solution)
        if outcome.complete:
            self._record.proved(inf)

    def refute_proof(self) -> bool:
        """Say whether there is a solution that the proof rules out. If so, the record has it."""
        record = self._record
        style = parameters.choose(self.engine.translation, 1, self._style)
        solution = find_counterexample(self.engine.proto, record.ceiling, self._options.remaining, style)
        if solution is not None:
            self.found(solution)
        return solution is not None or record.cost < record.floor

    def distrust_presolve(self) -> None:
        """Make all later runs do without presolve."""
        # One worker, as many of them have given a false proof without presolve (google/or-tools 5295).
        self.workers, self._presolve, self.has_given_up = 1, WITHOUT_PRESOLVE, False
