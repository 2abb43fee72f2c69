"""Make the outline of a model.

Each constraint is either absorbed, so that every valid solution of the outline meets it, or kept in the
remainder. The reading has two halves. The first writes into the modes what each asks for, and ends by
dropping those that cannot be used. Only then are the modes numbered, and the second half relates the tasks.
"""

from sched_model.decomposing import decomposed
from sched_model.model import Model
from schedport_solvers.local.outline.parts import Outline
from schedport_solvers.local.outline.reading import (
    formulas,
    grouping,
    levels,
    machines,
    neighbours,
    objective,
    states,
    timing,
)
from schedport_solvers.local.outline.reading.draft import Draft
from schedport_xcsp.errors import Unsupported


def read_outline(model: Model) -> Outline:
    """Raises `Unsupported` when the model has no interval, or a task that cannot be carried out."""
    if not model.intervals:
        raise Unsupported("it finds no tasks that compete for a machine or a resource")
    if not all(domain.ranges for domain in model.variables.values()):
        raise Unsupported("a variable has an empty domain")
    try:
        return _read(Draft(decomposed(model)))
    except RecursionError:
        raise Unsupported("values define each other too deeply") from None


def _read(draft: Draft) -> Outline:
    loose_groups = grouping.read_tasks(draft)
    timing.read_declarations(draft)
    timing.read_windows(draft)
    machines.read_machines(draft)
    shared_formulas = formulas.read_own_formulas(draft)
    timing.finish_times(draft)
    levels.read_levels(draft)
    states.read_states(draft)
    grouping.drop_unusable_modes(draft)

    levels.simplify_levels(draft)
    timing.read_lags(draft)
    grouping.read_relations(draft, loose_groups)
    formulas.read_shared_formulas(draft, shared_formulas)
    objective.read_objective(draft)
    neighbours.read_orders(draft)
    neighbours.read_lengths(draft)
    machines.find_direct_machines(draft)
    draft.outline.ties = draft.tied_groups()
    return draft.outline
