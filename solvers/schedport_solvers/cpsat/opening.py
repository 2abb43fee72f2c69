"""A first schedule for costs that add up over tasks, where CP-SAT's own starts everything at once."""

from schedport_solvers.cpsat.affine import Affine, texts, variable
from schedport_solvers.cpsat.engine import Engine, Run, Solution
from schedport_solvers.cpsat.neighbourhoods import Neighbourhoods
from schedport_solvers.cpsat.parameters import LIGHT_PRESOLVE

_PARAMETERS = f"num_workers:1 {LIGHT_PRESOLVE}"


def first_schedule(engine: Engine, parts: Neighbourhoods, seconds: float) -> Solution | None:
    timeline = engine.translation.timeline
    if timeline.has_makespan:
        return None
    return (
        _in_wished_order(engine, parts, seconds)
        if timeline.machines
        else _slot_by_slot(engine, parts, seconds)
    )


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
