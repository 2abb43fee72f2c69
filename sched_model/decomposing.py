"""A back end names the rules that it takes natively, and gets the others as plain formulas.

So a new rule works on every solver as soon as it has a formula, and no back end ever passes over one that it
does not know.
"""

from dataclasses import replace

from sched_model.constructs.base import Rule
from sched_model.constructs.grouping import Alternative, Span, Synchronize
from sched_model.constructs.levels import LevelLimit
from sched_model.constructs.sequences import Adjacent, Disjunctive, SameOrder
from sched_model.constructs.states import StateRule
from sched_model.constructs.timing import Forbidden, TimeLag, TimeWindow
from sched_model.formulas import formula
from sched_model.model import Model, origin_of
from schedport_xcsp.constraints import Constraint, Intension
from schedport_xcsp.errors import Unsupported

BASIC_RULES: tuple[type[Rule], ...] = (
    *(TimeLag, TimeWindow, Forbidden),
    *(Alternative, Span, Synchronize),
    *(Disjunctive, Adjacent, SameOrder),
    *(LevelLimit, StateRule),
)
"""The rules that the horizon's proof, the lowering, CP-SAT's back end and the local search all know."""


def decomposed(model: Model, native: tuple[type[Rule], ...] = BASIC_RULES) -> Model:
    """Return an equivalent model with only the `native` rules. Raises `Unsupported` for a state rule."""
    foreign = {
        kind
        for kind in set(map(type, model.constraints))
        if issubclass(kind, Rule) and not issubclass(kind, native)
    }
    if not foreign:
        return model
    constraints = [_as_formula(each, model) if type(each) in foreign else each for each in model.constraints]
    return replace(model, constraints=tuple(constraints))


def _as_formula(rule: Constraint, model: Model) -> Intension:
    assert isinstance(rule, Rule)
    if isinstance(rule, StateRule):
        raise Unsupported(f"it does not take state functions, as in {rule.source.tag} at {origin_of(rule)}")
    return Intension(formula(rule, model), source=rule.source, file=rule.file)
