"""Key performance indicators: the figures that a result reports under the user's names."""

from typing import TypeVar

from sched_core.arguments import shown
from sched_core.bridge.conversion import as_term
from sched_core.errors import ModelError, ModelTypeError
from sched_core.recording import current
from sched_model.constructs.states import StateRule
from sched_model.constructs.values import Holds
from sched_model.walking import names_behind

T = TypeVar("T")


def kpi(name: str, expression: T) -> T:
    """Have the result report the expression's value under this name, and return the expression.

    A KPI never changes which schedules are valid, or which is the best.
    """
    if not isinstance(name, str) or not name.strip():
        raise ModelTypeError(f'kpi: the name comes first, as in kpi("late", ...), but got {shown(name)}')
    recording, term = current(), as_term(expression, f"kpi {name!r}: the value")
    if recording.kpis.get(name, term) != term:
        raise ModelError(f"kpi: the name {name!r} is already used for another value")
    for definition in map(recording.definitions.get, names_behind([term], recording.definitions)):
        if isinstance(definition, Holds) and isinstance(definition.rule, StateRule):
            raise ModelError(f"kpi {name!r}: a constraint on a state function cannot be used as a value")
    recording.kpis[name] = term
    return expression
