"""Find scheduling constructs in plain constraints."""

from dataclasses import dataclass

from sched_model.model import Model
from schedport_xcsp.instance import Values

__all__ = ["Lifted", "lift"]


@dataclass(frozen=True)
class Lifted:
    """A model that is equivalent to the original, and the way between the solutions of the two."""

    model: Model

    def stated(self, values: Values) -> dict[str, int]:
        """Return a solution of `model` as a solution of the original."""
        return dict(values)

    def lifted(self, values: Values) -> dict[str, int]:
        """Return a solution of the original as a solution of `model`."""
        return dict(values)


def lift(model: Model) -> Lifted:
    """Return the model with the scheduling structure that is recognised in it, which is none so far."""
    return Lifted(model)
