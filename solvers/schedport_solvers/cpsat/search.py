"""The search for a best solution: runs of CP-SAT, restarted when another solver is ahead."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from math import inf
from threading import Timer

from schedport_solvers.cpsat import parameters
from schedport_solvers.cpsat.engine import Engine, Run, Solution
from schedport_solvers.cpsat.lns import Lns, suits_lns
from schedport_solvers.cpsat.neighbourhoods import Neighbourhoods
from schedport_solvers.cpsat.opening import first_schedule
from schedport_solvers.cpsat.parameters import Style
from schedport_solvers.cpsat.plan import Plan
from schedport_solvers.cpsat.record import Record
from schedport_solvers.cpsat.second_opinion import QUICK_PROOF_SECONDS, WITHOUT_PRESOLVE, find_counterexample
from schedport_solvers.program import SolutionFile, say
from schedport_xcsp.instance import Values

_POLL_SECONDS = 0.02
# A restart loses the learned clauses and repeats presolve, so looks at the shared solution grow apart.
_LOOK_SHARE = 0.25
_LOOK_COST_FACTOR = 10


@dataclass(frozen=True)
class Options:
    deadline: float
    workers: int = 1
    seed: int = 0
    partnered: bool = False
    """Whether other solvers share their solutions."""
    first_turn: float = 0.5
    """In seconds: the length of a style's first turn, which must leave time beyond presolve."""
    lns: bool | None = None
    """Whether our own neighbourhoods take turns. None leaves it to the model."""
    parameters: str = ""
    on_log: Callable[[str], None] | None = None


class Search:
    def __init__(self, engine: Engine, record: Record, shared: SolutionFile, options: Options) -> None:
        self._engine, self._record, self._shared, self._options = engine, record, shared, options
        self._began = self._next_look = time.monotonic()
        self._runs = 0
        self._style = Style.CLAUSES
        self._presolve = ""
        self._gave_up = False
        self._adopted: Solution | None = None
        self._parts = Neighbourhoods(engine.translation)
        # With a second worker, CP-SAT's own neighbourhoods do better on whatever has a native resource.
        wanted = suits_lns(engine.translation, self._parts) and (
            options.workers == 1 or not engine.translation.timeline.has_resources
        )
        with_lns = bool(self._parts.times) and (wanted if options.lns is None else options.lns)
        seeds = range(options.seed, options.seed + options.workers) if with_lns else ()
        self._improvers = [Lns(engine, record, self._parts, seed) for seed in seeds]
        self._plan = Plan(engine.translation, options.workers, options.first_turn, with_lns)

    @property
    def _remaining(self) -> float:
        return self._options.deadline - time.monotonic()

    @property
    def _over(self) -> bool:
        return self._remaining <= 0 or self._record.settled or self._gave_up

    def adopt(self, values: Values | None) -> bool:
        """Take another solver's solution, and say whether it beats ours."""
        if values is None:
            return False
        began = time.monotonic()
        solution = self._engine.extend(values, self._remaining)
        now = time.monotonic()
        self._next_look = now + max(_LOOK_SHARE * (now - self._began), _LOOK_COST_FACTOR * (now - began))
        if better := solution is not None and self._record.adopt(solution):
            self._adopted = solution
        return better

    def _overtaken(self) -> bool:
        return time.monotonic() >= self._next_look and self.adopt(self._shared.news())

    def run(self) -> None:
        record = self._record
        if (floor := self._engine.translation.floor) is not None:
            record.proved(floor)
        self.adopt(self._shared.news())
        if record.best is None:
            seconds = min(2 * self._options.first_turn, self._remaining / 2)
            if (solution := first_schedule(self._engine, self._parts, seconds)) is not None:
                record.found(solution)
        self._search_holding_quick_proof()
        if record.holds_proof and self._refute_proof():
            self._search_without_presolve()
        record.release_floors()

    def _search_holding_quick_proof(self) -> None:
        """Search, and print no floor until it is too late for a proof to get a second opinion."""
        record = self._record

        def release() -> None:
            with record.lock:
                if not record.holds_proof:
                    record.release_floors()

        record.hold_floors()
        # Under a short time limit, the floors must still come out before the host ends the process.
        timer = Timer(min(QUICK_PROOF_SECONDS, self._remaining / 2), release)
        timer.start()
        try:
            self._search()
        finally:
            timer.cancel()
            timer.join()

    def _refute_proof(self) -> bool:
        """Say whether there is a solution that the proof rules out. If so, the record has it."""
        record = self._record
        style = parameters.choose(self._engine.translation, 1, self._style)
        solution = find_counterexample(self._engine.proto, record.ceiling, self._remaining, style)
        if solution is not None:
            record.found(solution)
        return solution is not None or record.cost < record.floor

    def _search_without_presolve(self) -> None:
        say("c a solution refutes CP-SAT's proof, so the search goes on without presolve")
        self._record.drop_held_floors()
        self._record.release_floors()
        # One worker, as many of them have given a false proof without presolve (google/or-tools 5295).
        self._options = replace(self._options, workers=1)
        self._presolve = WITHOUT_PRESOLVE
        self._gave_up = False
        self._search()

    def _search(self) -> None:
        with ThreadPoolExecutor(self._options.workers) as pool:
            while not self._over:
                if style := self._plan.current(self._record.best):
                    self._search_whole(style, pool)
                else:
                    self._search_parts(pool)

    def _search_whole(self, style: Style, pool: ThreadPoolExecutor) -> None:
        self._style = style
        run = self._next_run(style)
        running = pool.submit(self._solve, run)
        try:
            while not wait([running], _POLL_SECONDS).done:
                if self._over or self._overtaken() or self._plan.current(self._record.best) is not style:
                    return
            # CP-SAT ended by itself: it has finished, or met a limit that a restart would meet again.
            self._gave_up = True
        finally:
            while not running.done():  # a stop that comes before the search has begun is lost
                run.stop()
                wait([running], _POLL_SECONDS)
            running.result()

    def _search_parts(self, pool: ThreadPoolExecutor) -> None:
        def improve(improver: Lns) -> None:
            until = time.monotonic() + self._options.first_turn / 2
            while not self._over and time.monotonic() < until:
                improver.step(self._remaining)

        self._overtaken()
        list(pool.map(improve, self._improvers))
        if all(improver.stalled() for improver in self._improvers):
            self._plan.end_turn()

    def _next_run(self, style: Style) -> Run:
        record, options = self._record, self._options
        chosen = parameters.choose(self._engine.translation, options.workers, style)
        seed = f"random_seed:{(options.seed + self._runs) % 2**31}"
        logging = "log_search_progress:true log_to_stdout:false" if options.on_log else ""
        run = Run(self._engine, self._remaining, chosen, seed, logging, options.parameters, self._presolve)
        self._runs += 1
        ceiling = record.ceiling
        # A hint draws the search to the partner's schedule, which slows the proof that the partner waits for.
        proving = options.partnered and options.workers == 1 and record.best is self._adopted
        if record.best is not None and not proving:
            run.hint(dict(enumerate(record.best)))
            if record.cost == ceiling + 1 and options.workers > 1:
                ceiling += 1  # CP-SAT's neighbourhoods start from the hint only when it is feasible
        if ceiling < inf:
            run.cap_cost(int(ceiling))
        return run

    def _solve(self, run: Run) -> None:
        outcome = run.solve(self._record.found, self._record.proved, self._options.on_log)
        if outcome.solution is not None:
            self._record.found(outcome.solution)
        if outcome.complete:
            self._record.proved(inf)
