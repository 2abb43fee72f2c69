"""Find the scheduling constructs in plain constraints, and state the model with them.

The result has just the solutions of the original, with the same objective. That holds because lifting does
only two things. It changes variables one to one: a start becomes an interval, and each assignment of a task's
own variables becomes a mode. And it replaces a constraint by constructs that say the same. Every variable
keeps its name as an alias, so a constraint that is not understood simply stays.

| Step | Modules |
| --- | --- |
| Bring the constraints into few shapes | `restating`, `cases`, `definitions`, `clauses` |
| Guess the tasks, and list their modes | `times`, `owners`, `choices`, `tasks` |
| Read each constraint as one on tasks | `uses`, `readings` |
| Make the intervals | `lengths`, `draft` |
| State the constructs | `resources`, `machines`, `tours`, `timing`, `rewriting` |
| Keep all the rest | `assembly` |
"""

from sched_model.constructs.base import Rule
from sched_model.lifting.clauses import ORDERS
from sched_model.lifting.lifted import Lifted
from sched_model.lifting.steps import lift_structure
from sched_model.model import Model
from schedport_xcsp.collector import collector_paused
from schedport_xcsp.constraints import Constraint, Cumulative, Intension, NoOverlap, NoOverlapBoxes
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.terms import Op, Term, names_in

__all__ = ["Lifted", "lift"]

_CONNECTIVES = frozenset(["or", "and", "imp", "not", "if", "eq"])


def lift(model: Model) -> Lifted:
    """Return an equivalent model that says as much as it can with scheduling constructs.

    When there is nothing to lift, `Lifted.model` is the given model itself.
    """
    if model.intervals:
        has_material = not all(isinstance(constraint, Rule) for constraint in model.constraints)
    else:
        has_material = any(map(_may_share_a_resource, model.constraints))
    if not has_material or not all(domain.ranges for domain in model.variables.values()):
        return Lifted(model)
    try:
        with collector_paused():
            return lift_structure(model) or Lifted(model)
    except (RecursionError, Unsupported):  # a term too deep to walk, or a power too large to bound
        return Lifted(model)


def _may_share_a_resource(constraint: Constraint) -> bool:
    if not isinstance(constraint, Intension):
        return isinstance(constraint, NoOverlap | NoOverlapBoxes | Cumulative)
    formula = constraint.predicate
    return isinstance(formula, Op) and formula.name in _CONNECTIVES and _orders_two_names(formula)


def _orders_two_names(formula: Term) -> bool:
    pending = [formula]
    while pending:
        term = pending.pop()
        if isinstance(term, Op) and term.name in _CONNECTIVES:
            pending += term.args
        elif isinstance(term, Op) and term.name in ORDERS and len(set(names_in(term))) > 1:
            return True
    return False
