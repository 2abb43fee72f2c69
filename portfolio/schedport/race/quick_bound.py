"""The host's own bound on each goal, which enters the ledger as a claim like any solver's."""

from functools import partial
from math import inf

from sched_model.analysis.bound import objective_bound
from sched_model.model import Model
from schedport.race.ledger import QUICK_BOUND
from schedport.race.race import Race
from schedport.supervision.background import Background

_PATIENCE_SECONDS = 0.05
"""A small model's bound is awaited, and so is there before its first solution."""
_LARGE_MODEL = 5000
"""With more intervals and constraints, the work would delay the first solution, so it waits for that."""


class QuickBound:
    """It is worked out in a thread. Where solvers are compared or must agree, it stays out."""

    def __init__(self, race: Race, warnings: list[str]) -> None:
        settings = race.settings
        self._race, self._warnings = race, warnings
        self._is_wanted = bool(race.ledger.goal) and settings.quick_bound
        self._is_wanted &= not (settings.compare or settings.confirm)
        self._work: Background[list[int | None]] | None = None

    def update(self) -> None:
        """Start the work once the solvers are on their way, and enter the bound when it is there."""
        race = self._race
        if self._is_wanted and self._work is None and self._may_start():
            self._work = Background(partial(_goal_bounds, race.problem.model))
            self._work.done(wait=_PATIENCE_SECONDS)
        if self._is_wanted and self._work and self._work.done():
            self._is_wanted = False
            self._enter(self._work)

    def _may_start(self) -> bool:
        race, model = self._race, self._race.problem.model
        is_small = len(model.intervals) + len(model.constraints) <= _LARGE_MODEL
        is_late = race.clock.remaining < race.clock.limit / 2
        return not race.is_launching and (is_small or is_late or race.ledger.best is not None)

    def cancel(self) -> None:
        """End the work, if the race was quicker."""
        if self._work:
            self._work.cancel()

    def _enter(self, work: Background[list[int | None]]) -> None:
        ledger = self._race.ledger
        try:
            bounds = work.result()
        except Exception as error:  # the solvers' answer is worth more than this bound
            self._warnings.append(f"the quick bound failed: {error!r}")
            return
        for rank, bound in enumerate(bounds):
            if bound is not None:  # it holds whatever the earlier goals come to
                ledger.raise_floor(QUICK_BOUND, ledger.cost(bound, rank), limits=(inf,) * rank)


def _goal_bounds(model: Model) -> list[int | None]:
    return [objective_bound(model.with_goals([goal])) for goal in model.goals]
