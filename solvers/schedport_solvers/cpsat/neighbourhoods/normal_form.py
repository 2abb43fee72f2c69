"""An equivalent model with few kinds of rule and of definition, so that few have to be cut down to a part.

In the normal form, a time lag has a constant delay, no interval has a tie, and every definition is an alias,
an index, a look-up or a neighbour. All else is a plain formula. That no divisor is 0 is a constraint of its
own, so a term may lose a branch that is not taken. Constant time windows are left to `Survey.window`.
"""

from collections.abc import Iterator
from dataclasses import replace

from sched_model.building import eq, implies
from sched_model.constructs.base import Definition, Rule
from sched_model.constructs.grouping import Alternative, Span, Synchronize
from sched_model.constructs.levels import LevelAt, LevelLimit
from sched_model.constructs.sequences import Adjacent, Disjunctive, Neighbour, SameOrder
from sched_model.constructs.states import StateRule
from sched_model.constructs.timing import Forbidden, TimeLag, TimeWindow
from sched_model.constructs.values import Alias, FirstStart, Holds, Index, Lookup
from sched_model.decomposing import decomposed
from sched_model.formulas import first_start, formula, level_at
from sched_model.model import Model
from sched_model.names import field_name
from sched_model.walking import stated_terms
from sched_model.window import INTERVAL_MAX
from schedport_solvers.cpsat.definedness import preconditions
from schedport_xcsp.constraints import Constraint, Intension
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.terms import Term

_RULES: tuple[type[Rule], ...] = (
    *(TimeLag, TimeWindow, Forbidden, Alternative, Span, Synchronize),
    *(Disjunctive, Adjacent, SameOrder, LevelLimit, StateRule),
)
_LARGEST_FORMULAS = 100_000


def normal_form(model: Model) -> Model:
    """Raises `Unsupported` when the formulas would be too large."""
    model = decomposed(model, _RULES)
    if sum(map(_formula_size, model.definitions.values())) > _LARGEST_FORMULAS:
        raise Unsupported("the rules inside its formulas are too large for neighbourhoods")
    definitions = {name: _plain(definition, model) for name, definition in model.definitions.items()}
    constraints = [each for constraint in model.constraints for each in _restated(constraint, model)]
    constraints += map(Intension, preconditions([*stated_terms(model), *_defining_terms(model)]))
    intervals = list(model.intervals)
    for interval in model.intervals:
        for field, term in interval.ties:
            tied = eq(field_name(interval.number, field), term)
            constraints.append(Intension(implies(interval.presence, tied)))
            intervals[interval.number] = replace(interval, ties=())
    return replace(model, intervals=tuple(intervals), definitions=definitions, constraints=tuple(constraints))


def _formula_size(definition: Definition) -> int:
    match definition:
        case Holds(Disjunctive() | SameOrder() | LevelLimit() as rule):
            return len(rule.mentions()) ** 2
        case LevelAt(profile):
            return len(profile.pieces)
    return 0


def _plain(definition: Definition, model: Model) -> Definition:
    match definition:
        case Alias() | Index() | Lookup() | Neighbour():
            return definition
        case Holds(rule):
            return Alias(formula(rule, model))
        case FirstStart(intervals, absent):
            return Alias(first_start(intervals, absent, INTERVAL_MAX, model))
        case LevelAt():
            return Alias(level_at(definition, model))
    raise Unsupported(f"the value {type(definition).__name__} has no neighbourhoods")


def _restated(constraint: Constraint, model: Model) -> Iterator[Constraint]:
    if not isinstance(constraint, TimeLag | TimeWindow):
        yield constraint
    elif not all(isinstance(operand, int) for operand in constraint.operands()):
        yield Intension(formula(constraint, model))
    elif isinstance(constraint, TimeLag):
        yield constraint


def _defining_terms(model: Model) -> Iterator[Term]:
    """A list that many look-ups share is read once."""
    lists = {}
    for definition in model.definitions.values():
        if isinstance(definition, Lookup):
            lists[id(definition.entries)] = definition.entries
            yield definition.index
        else:
            yield from definition.operands()
    for entries in lists.values():
        yield from entries
