"""From the model that was given to an outline, and from a solution of that back to the model's names."""

from dataclasses import replace
from typing import NamedTuple

from sched_model.lifting import lift
from sched_model.model import Model
from sched_model.window import INTERVAL_MAX
from schedport_solvers.local.outline.evaluation import Evaluation, NoValue
from schedport_solvers.local.outline.judging import find_fault
from schedport_solvers.local.outline.parts import Solution
from schedport_solvers.local.outline.reading import read_outline
from schedport_solvers.local.outline.values import interval_values, solution_of, variable_values
from schedport_solvers.local.soft_lags import SoftLags
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Values

_WIDEST = Domain.between(-INTERVAL_MAX // 4, INTERVAL_MAX // 4)


class Answer(NamedTuple):
    """A solution of the lifted model."""

    values: Values
    objective: int | None


class Translation:
    """`model` is the lifted one. Raises `Unsupported` when there is nothing for the search to work on."""

    def __init__(self, stated: Model) -> None:
        self.stated, self._lifted = stated, lift(stated)
        is_clipped = not self._lifted.model.intervals and (narrow := _clipped(stated)) != stated.variables
        if is_clipped:  # a start with a very wide domain is no interval, but its early values will do
            self._lifted = lift(replace(stated, variables=narrow))
        self._soft_lags = SoftLags(self._lifted.model)
        self.model = self._soft_lags.model
        self.outline = read_outline(self.model)
        self.outline.is_restricted |= is_clipped
        self.sign = -1 if stated.objective and not stated.objective.minimize else 1
        """The objective times this is a cost."""

    def answer(self, solution: Solution) -> Answer | None:
        """Complete a valid solution of the outline, or return None unless that is sure to solve the model."""
        model, outline = self.model, self.outline
        values = interval_values(model, outline, solution)
        values |= variable_values(model, outline, values)
        if outline.is_opaque or not all(values[name] in domain for name, domain in model.variables.items()):
            return None
        evaluation = Evaluation(model, values)
        try:
            objective = evaluation.objective()
            return Answer(values, objective) if all(map(evaluation.meets, outline.remainder)) else None
        except NoValue:
            return None

    def stated_values(self, answer: Answer) -> Values:
        """Return the solution on the names of the model that was given."""
        return self._lifted.stated(self._soft_lags.without_choices(answer.values))

    def read(self, values: Values) -> tuple[Solution | None, int | None]:
        """Read a solution of the given model. Return it if the outline has it, and its objective if known."""
        lifted = self._soft_lags.with_choices(self._lifted.lifted(values))
        solution = solution_of(self.model, self.outline, lifted)
        if solution and find_fault(self.outline, solution):
            solution = None
        try:
            return solution, Evaluation(self.stated, values).objective()
        except NoValue:
            return solution, None


def _clipped(model: Model) -> dict[str, Domain]:
    return {
        name: (narrow if (narrow := domain & _WIDEST).ranges else domain)
        for name, domain in model.variables.items()
    }
