"""The best schedule so far by the ranking, whether a turn found it or another solver."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress

from sched_model.model import Model
from sched_model.ranking import goal_term
from schedport_solvers.local.outline.evaluation import Evaluation, NoValue, value_of
from schedport_solvers.program import SolutionFile
from schedport_xcsp.instance import Values


class Standing:
    """Costs are the goals' values, negated where they are maximised. They compare as tuples do."""

    def __init__(
        self, model: Model, files: Sequence[SolutionFile], emit: Callable[[Values, int | None], None]
    ) -> None:
        self._model, self._files, self._emit = model, files, emit
        self._terms = [goal_term(goal) for goal in model.goals]
        self.signs = [1 if goal.minimize else -1 for goal in model.goals]
        self.best: Values | None = None
        self.costs: tuple[int, ...] = ()
        """Those of `best`. They stop before a goal that the search cannot evaluate."""
        self.last_progress = time.process_time()
        self.has_printed = self._is_new = False

    def offer(self, values: Values, first_goal: int | None) -> None:
        """Print a schedule of the search if it is the best, or the first that we have to show."""
        costs = self._costs_of(values) or (self.signs[0] * (first_goal or 0),)
        is_best = self._keep(values, costs)
        if is_best or not self.has_printed:
            self._emit(values, self.signs[0] * costs[0])
            self.has_printed = True
        if is_best:
            self.last_progress = time.process_time()

    def renew(self) -> None:
        """Have `news` give the best schedule once more, for a new turn."""
        self._is_new = True

    def news(self) -> Values | None:
        """Return the best schedule, if the present turn has neither found it nor been given it."""
        for file in self._files:
            if (values := file.news()) is not None:
                self._is_new |= self._keep(values, self._costs_of(values))
        is_new, self._is_new = self._is_new, False
        return self.best if is_new else None

    def _keep(self, values: Values, costs: tuple[int, ...]) -> bool:
        if is_best := bool(costs) and (not self.costs or costs < self.costs):
            self.best, self.costs = values, costs
        return is_best

    def _costs_of(self, values: Values) -> tuple[int, ...]:
        evaluation, costs = Evaluation(self._model, values), []
        with suppress(NoValue):
            for sign, term in zip(self.signs, self._terms, strict=True):
                costs.append(sign * value_of(term, evaluation))
        return tuple(costs)
