"""The search for a best solution: runs of CP-SAT, restarted when another solver is ahead."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from math import inf

from schedport_solvers.cpsat.engine import Engine, Run
from schedport_solvers.cpsat.record import Record
from schedport_solvers.program import SolutionFile
from schedport_xcsp.instance import Values

_POLL_SECONDS = 0.02
# A restart loses the learned clauses and repeats presolve, so looks at the shared solution grow apart.
_LOOK_SHARE = 0.25
_LOOK_COST_FACTOR = 10


class Search:
    def __init__(
        self,
        engine: Engine,
        record: Record,
        deadline: float,
        parameters: Callable[[bool], list[str]],
        on_log: Callable[[str], None] | None = None,
    ) -> None:
        """`parameters` gives CP-SAT's parameters, from whether a solution is known."""
        self._engine, self._record, self._deadline = engine, record, deadline
        self._parameters, self._on_log = parameters, on_log
        self._began = self._next_look = time.monotonic()

    @property
    def _remaining(self) -> float:
        return self._deadline - time.monotonic()

    def adopt(self, values: Values | None) -> bool:
        """Take another solver's solution, and say whether it beats ours."""
        if values is None:
            return False
        began = time.monotonic()
        solution = self._engine.extend(values, self._remaining)
        now = time.monotonic()
        self._next_look = now + max(_LOOK_SHARE * (now - self._began), _LOOK_COST_FACTOR * (now - began))
        return solution is not None and self._record.adopt(solution)

    def run(self, shared: SolutionFile) -> None:
        self.adopt(shared.news())
        with ThreadPoolExecutor(1) as pool:
            overtaken = True
            while overtaken and self._remaining > 0 and not self._record.settled:
                overtaken, run = False, self._next_run()
                running = pool.submit(self._solve, run)
                try:
                    while not (overtaken or self._record.settled or wait([running], _POLL_SECONDS).done):
                        overtaken = time.monotonic() >= self._next_look and self.adopt(shared.news())
                finally:
                    while not running.done():  # a stop that comes before the search has begun is lost
                        run.stop()
                        wait([running], _POLL_SECONDS)
                running.result()

    def _next_run(self) -> Run:
        record = self._record
        run = Run(self._engine, self._remaining, *self._parameters(record.best is not None))
        ceiling = record.ceiling
        if record.best is not None:
            run.hint(dict(enumerate(record.best)))
            if record.cost == ceiling + 1:
                ceiling += 1  # CP-SAT's neighbourhoods start from the hint only when it is feasible
        if ceiling < inf:
            run.cap_cost(int(ceiling))
        return run

    def _solve(self, run: Run) -> None:
        outcome = run.solve(self._record.found, self._record.proved, self._on_log)
        if outcome.solution is not None:
            self._record.found(outcome.solution)
        if outcome.complete:
            self._record.proved(inf)
