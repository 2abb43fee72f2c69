"""The walk through a model: its intervals, then its constraints in their order, then its objective."""

from collections.abc import Callable
from typing import Any

from sched_model.constructs.base import Rule
from sched_model.constructs.grouping import Alternative, Span, Synchronize
from sched_model.constructs.levels import LevelLimit
from sched_model.constructs.sequences import Adjacent, Disjunctive, SameOrder
from sched_model.constructs.states import Changeover, NoState, StateRange
from sched_model.constructs.timing import Forbidden, TimeLag, TimeWindow
from sched_model.decomposing import decomposed
from sched_model.lowering import grouping, levels, states, timing, values
from sched_model.lowering.context import Lowering
from sched_model.lowering.goals import weighted_goals
from sched_model.lowering.intervals import place_all
from sched_model.lowering.lowered import Lowered
from sched_model.lowering.machines import Machine
from sched_model.lowering.plain import lowered_objective, post_plain, stands_as_it_is
from sched_model.lowering.size import refuse_large_constraints, refuse_large_domains
from sched_model.lowering.target.algebra import Var
from sched_model.model import Model
from schedport_xcsp.constraints import Constraint, Intension, Source
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Instance, Objective
from schedport_xcsp.terms import op


def _post_formula(out: Lowering, rule: Rule) -> None:
    out.require(values.formula(out, rule))


# For each rule, the class of its XCSP3 block, and what makes it hold.
_RULES: dict[type, tuple[str, Callable[[Lowering, Any], None]]] = {
    TimeLag: ("precedence", _post_formula),
    TimeWindow: ("bounds", _post_formula),
    Forbidden: ("forbidden", timing.post_forbidden),
    Alternative: ("alternative", grouping.post_alternative),
    Span: ("span", _post_formula),
    Synchronize: ("synchronize", _post_formula),
    Disjunctive: ("sequence", lambda out, rule: Machine(out, rule).post()),
    Adjacent: ("sequence", _post_formula),
    SameOrder: ("sequence", _post_formula),
    LevelLimit: ("cumulative", levels.post_limit),
    StateRange: ("state", states.post_state_rule),
    NoState: ("state", states.post_state_rule),
    Changeover: ("state", states.post_state_rule),
}


def lower(model: Model) -> Lowered:
    """Return the model as XCSP3-core. Its horizon must have been worked out.

    Raises `Unsupported`, which names the construct and its line, when that would be too large to write.
    """
    if stands_as_it_is(model):
        return Lowered(model, model.plain_part(), None)
    refuse_large_domains(model)
    model = decomposed(model)
    out = Lowering(model, values.resolve)
    out.turn_to(Source(classes=frozenset({"interval"})))
    place_all(out)
    refuse_large_constraints(out)
    for constraint in model.constraints:
        _post(out, constraint)
    out.turn_to(Source())
    objective, is_lex = _objective(out)
    values.require_values(out)
    out.finish()
    if not out.constraints():  # ACE crashes on an instance without any
        a, b = (out.new_var("unconstrained", Domain.between(0, 1), None) for _ in range(2))
        out.emit(Intension, op("le", a, b))
    variables = {str(variable): variable.domain for variable in _in_search_order(out)}
    instance = Instance(
        variables, tuple(out.constraints()), objective, model.arrays, model.symbols, model.symbolic
    )
    return Lowered(model, instance, out, is_lex)


def _objective(out: Lowering) -> tuple[Objective | None, bool]:
    """Return the objective, and whether it is to be written with the type `lex`."""
    if len(goals := out.model.goals) > 1:
        return weighted_goals(out)
    return (lowered_objective(out, goals[0]) if goals else None), False


def _post(out: Lowering, constraint: Constraint) -> None:
    source = constraint.source
    if isinstance(constraint, Rule):
        block, post = _RULES[type(constraint)]
    else:
        block, post = "presence" if "presence" in source.tag or "present" in source.tag else "", post_plain
    out.turn_to(source._replace(classes=source.classes | {block}) if block else source, constraint.file)
    post(out, constraint)


def _in_search_order(out: Lowering) -> list[Var]:
    """Solvers break ties by the order of declaration: the user's, then machines and modes, then starts."""
    users = [out.names[name] for name in out.model.variables if "." not in name]
    choices = [out.choices.variable(main) for main in out.choices.numbers]
    starts = [out.places[x.number].start for x in out.model.intervals]
    leading = [term for term in (*users, *choices, *starts) if isinstance(term, Var)]
    return list(dict.fromkeys([*leading, *out.witnesses]))
