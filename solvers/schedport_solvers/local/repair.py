"""Hand a schedule to CP-SAT when the model asks for more than the search knows of."""

from schedport_solvers.local.problem import Schedule
from schedport_solvers.local.recognition import Model

_HURRIED_SECONDS = 0.3
_FIRST_SECONDS = 0.5
_MOST_SECONDS = 8.0


class Repairer:
    """Raises `Unsupported` when CP-SAT cannot take the instance."""

    def __init__(self, model: Model) -> None:
        from schedport_solvers.cpsat.completion import Completer  # slow to load, and seldom needed

        self._model = model
        self._completer = Completer(model.instance)
        self._seconds = _FIRST_SECONDS

    def repair(
        self, schedule: Schedule, bound: int | None, hurry: bool
    ) -> tuple[dict[str, int], int | None] | None:
        """Keep the whole schedule if that can be completed, else its modes, else take it as a hint."""
        variables = self._model.instance.variables
        modes = self._model.mode_values(schedule)
        whole = modes | {
            name: x for name, x in self._model.start_values(schedule).items() if name in variables
        }
        if hurry:
            return self._completer.complete(whole, whole, _HURRIED_SECONDS, bound)
        for fixed in [whole, modes, {}] if modes else [whole, {}]:
            if found := self._completer.complete(fixed, whole, self._seconds, bound):
                return found
        self._seconds = min(2 * self._seconds, _MOST_SECONDS)
        return None
