"""Large-neighbourhood search: solve a small part of the best schedule again, over and over."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from schedport_solvers.cpsat.engine import Engine, Run, Solution
from schedport_solvers.cpsat.neighbourhoods import Neighbourhoods, Restriction
from schedport_solvers.cpsat.parameters import LIGHT_PRESOLVE
from schedport_solvers.cpsat.record import Record
from schedport_solvers.cpsat.translation import Translation

_PARAMETERS = f"num_workers:1 {LIGHT_PRESOLVE} find_big_linear_overlap:false max_deterministic_time:0.02"
_FIRST_TASKS = 10
_PATIENCE = 40


def suits_lns(translation: Translation, parts: Neighbourhoods) -> bool:
    """On one makespan, or on a few tasks, the whole search finds better schedules than these moves do."""
    return (
        translation.cost is not None and len(translation.cost.pairs) > 1 and len(parts.times) > _FIRST_TASKS
    )


@dataclass
class _Move:
    choose: Callable[[Solution, float, Random], set[int]]
    restrict: Callable[[Solution, set[int]], Restriction]
    share: float
    """Of the tasks to set free. It grows after a part is solved in time, and shrinks otherwise."""
    seconds: float = 0.0
    gains: float = 0.0


class Lns:
    def __init__(self, engine: Engine, record: Record, parts: Neighbourhoods, seed: int) -> None:
        self._engine, self._record, self._random = engine, record, Random(seed)
        timeline, share = engine.translation.timeline, min(0.5, _FIRST_TASKS / len(parts.times))
        self._lp = f"linearization_level:{0 if timeline.has_makespan else 1}"
        restrictions = [parts.ordered] if timeline.has_resources else []
        restrictions += [] if timeline.has_makespan else [parts.pinned]
        choices = [parts.window]
        if len(timeline.machines) + len(timeline.cumulatives) > 1:
            choices += [parts.resources, parts.scatter]
        self._moves = [_Move(choose, restrict, share) for choose in choices for restrict in restrictions]
        self._current: Solution | None = None
        self._failures = 0

    def stalled(self) -> bool:
        """Say whether many steps in a row have gained nothing, and if so begin counting again."""
        if stalled := self._failures >= _PATIENCE:
            self._failures = 0
        return stalled

    def step(self, seconds: float) -> None:
        """Try one neighbourhood of the record's best solution, or of one as good."""
        record, cost_of, began = self._record, self._engine.translation.cost_of, time.thread_time()
        if self._current is None or cost_of(self._current) > record.cost:
            self._current = record.best
        assert self._current is not None
        move = min(self._moves, key=lambda move: move.seconds / (1 + move.gains))
        restriction = move.restrict(self._current, move.choose(self._current, move.share, self._random))
        run = Run(
            self._engine, seconds, _PARAMETERS, self._lp, f"random_seed:{self._random.randrange(2**31)}"
        )
        run.fix(restriction.fixed)
        run.add(restriction.text)
        run.cap_cost(cost_of(self._current))
        run.hint(dict(enumerate(self._current)))
        outcome = run.solve()
        move.share = min(move.share * (1.1 if outcome.complete else 0.85), 0.9)
        move.seconds += time.thread_time() - began
        self._failures += 1
        if outcome.solution is not None:
            if cost_of(outcome.solution) < cost_of(self._current):
                move.gains, self._failures = move.gains + 1, 0
            self._current = outcome.solution
            record.found(outcome.solution)
