"""Hand a schedule to CP-SAT when the model asks for more than the outline knows of."""

from schedport_solvers.local.outline.parts import Solution
from schedport_solvers.local.outline.values import interval_values
from schedport_solvers.local.translation import Answer, Translation

_HURRIED_SECONDS = 0.3
_FIRST_SECONDS = 0.5
_MOST_SECONDS = 8.0


class Repairer:
    """Raises `Unsupported` when CP-SAT cannot take the model."""

    def __init__(self, translation: Translation) -> None:
        from schedport_solvers.cpsat.completion import Completer  # slow to load, and seldom needed

        self._translation = translation
        self._completer = Completer(translation.model)
        self._seconds = _FIRST_SECONDS

    def repair(self, solution: Solution, bound: int | None, hurry: bool) -> Answer | None:
        """Keep the whole schedule if that can be completed, else its modes, else take it as a hint."""
        values = interval_values(self._translation.model, self._translation.outline, solution)
        whole = {name: value for name, value in values.items() if ".tie" not in name}
        modes = {name: value for name, value in whole.items() if name.endswith(".present")}
        for fixed in [whole] if hurry else [whole, modes, {}] if modes else [whole, {}]:
            if found := self._completer.complete(
                fixed, whole, _HURRIED_SECONDS if hurry else self._seconds, bound
            ):
                return Answer(*found)
        self._seconds = min(2 * self._seconds, _MOST_SECONDS)
        return None
