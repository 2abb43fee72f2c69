"""A first schedule, for the models on which CP-SAT's own comes late or is far from the best."""

from schedport_solvers.cpsat.affine import Affine, Literal, texts, truth, variable
from schedport_solvers.cpsat.constructs.successions import circuits
from schedport_solvers.cpsat.dispatching import preferred_literals
from schedport_solvers.cpsat.engine import Engine, Run, Solution
from schedport_solvers.cpsat.lns import suits_lns
from schedport_solvers.cpsat.neighbourhoods import Neighbourhoods
from schedport_solvers.cpsat.parameters import LIGHT_PRESOLVE, is_large_schedule

_PARAMETERS = f"num_workers:1 {LIGHT_PRESOLVE}"
_FIRST_WITH_LP = "stop_after_first_solution:true linearization_level:2"
_DISPATCHING = "search_branching:FIXED_SEARCH stop_after_first_solution:true linearization_level:0"


def first_schedule(engine: Engine, parts: Neighbourhoods, seconds: float) -> Solution | None:
    """Return a schedule that a rule builds, if the model needs one and the rule succeeds."""
    translation = engine.translation
    timeline, context = translation.timeline, translation.context
    has_choices = bool(circuits(context)) or any(interval.optional for interval in context.model.intervals)
    is_sum = suits_lns(translation, parts)
    starts_late = is_large_schedule(translation) or bool(context.survey.budgeted)
    if starts_late and (timeline.has_makespan or has_choices or not is_sum):
        return dispatched_schedule(engine, seconds)
    return wished_schedule(engine, parts, seconds) if is_sum else None


def dispatched_schedule(engine: Engine, seconds: float) -> Solution | None:
    """Choose machines and tours greedily, and then start each task as early as it can, the earliest first."""
    translation = engine.translation
    literals = _affordable_modes(engine, seconds / 2) + preferred_literals(
        translation.context, translation.cost
    )
    run = Run(engine, seconds, _PARAMETERS, _DISPATCHING, "cp_model_presolve:false")
    if literals:
        order = "variable_selection_strategy:CHOOSE_FIRST domain_reduction_strategy:SELECT_MAX_VALUE"
        run.add(f"search_strategy{{exprs:{texts(map(truth, literals))} {order}}}")
    return run.solve().solution


def _affordable_modes(engine: Engine, seconds: float) -> list[Literal]:
    """Return presences that keep within the budgets, found with the LP on the model without its resources.

    Tight budgets are knapsacks, which no greedy choice meets, and on which clause learning alone gets stuck.
    """
    context = engine.translation.context
    if not context.survey.budgeted or circuits(context):
        return []
    relaxed = Engine(engine.translation, without_resources=True)
    solution = Run(relaxed, seconds, _PARAMETERS, _FIRST_WITH_LP).solve().solution
    presences = [context.placements[x].present for x in sorted(context.survey.budgeted)]
    return [present for present in presences if solution and truth(present).value(solution)]


def wished_schedule(engine: Engine, parts: Neighbourhoods, seconds: float) -> Solution | None:
    """Return a schedule for a cost that adds up over tasks, where CP-SAT's own starts everything at once."""
    timeline = engine.translation.timeline
    if timeline.has_makespan:
        return None
    if timeline.machines:
        return _in_wished_order(engine, parts, seconds)
    return _slot_by_slot(engine, parts, seconds)


def _in_wished_order(engine: Engine, parts: Neighbourhoods, seconds: float) -> Solution | None:
    """Find when the tasks would run if they had the resources to themselves, and time them in that order."""
    relaxed = Engine(engine.translation, without_resources=True)
    wishes = Run(relaxed, seconds / 2, _PARAMETERS).solve().solution
    if wishes is None:
        return None
    run = Run(engine, seconds / 2, _PARAMETERS)
    run.add(parts.sequenced(wishes, set()))
    return run.solve().solution


def _slot_by_slot(engine: Engine, parts: Neighbourhoods, seconds: float) -> Solution | None:
    """Place the tasks from the end of time that the cost favours."""
    translation = engine.translation
    weights = dict(translation.cost.pairs if translation.cost else ())
    direction = -1 if sum(weights.get(time, 0) for time in parts.times) < 0 else 1
    run = Run(engine, seconds, _PARAMETERS, "linearization_level:0 search_branching:FIXED_SEARCH")
    run.add(_lowest_first([variable(time) * direction for time in parts.times]))
    return run.solve(lambda _: run.stop()).solution


def _lowest_first(expressions: list[Affine]) -> str:
    order = "variable_selection_strategy:CHOOSE_LOWEST_MIN domain_reduction_strategy:SELECT_MIN_VALUE"
    return f"search_strategy{{exprs:{texts(expressions)} {order}}}"
