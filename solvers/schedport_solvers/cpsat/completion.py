"""Complete or repair a partial solution, for solvers that handle only part of a model."""

from collections.abc import Mapping

from sched_model.model import Model
from schedport_solvers.cpsat.engine import Engine, Run
from schedport_solvers.cpsat.translation import Translation
from schedport_xcsp.instance import Instance

_PARAMETERS = "num_workers:1 linearization_level:0 symmetry_level:0 cp_model_probing_level:0"


class Completer:
    """Translates the instance or the model once. Raises `Unsupported` when CP-SAT cannot take it."""

    def __init__(self, instance: Instance | Model) -> None:
        self._engine = Engine(Translation(instance))

    def complete(
        self, fixed: Mapping[str, int], hint: Mapping[str, int], seconds: float, bound: int | None = None
    ) -> tuple[dict[str, int], int | None] | None:
        """Return the best solution found in time that keeps `fixed`, with its objective, or None.

        `hint` guides the search and may be partial or wrong. The objective is at least as good as `bound`.
        In both, the times of an optional interval count only if its presence is given as 1.
        """
        engine, translation = self._engine, self._engine.translation
        if (assignment := translation.assignment(fixed)) is None:
            return None
        run = Run(engine, seconds, _PARAMETERS)
        run.fix(assignment)
        run.hint(translation.hint(hint) | assignment)
        if bound is not None:
            run.cap_cost(translation.sign * bound)
        if (solution := run.solve().solution) is None:
            return None
        return translation.decode(solution), translation.objective(translation.cost_of(solution))
