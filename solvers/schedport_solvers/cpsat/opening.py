"""A first schedule, for the models on which CP-SAT's own comes late or is far from the best."""

import time
from dataclasses import replace
from itertools import pairwise

from sched_model.model import Model
from sched_model.walking import without_unused_definitions
from schedport_solvers.cpsat.affine import Affine, Literal, texts, truth, variable
from schedport_solvers.cpsat.constructs.successions import circuits
from schedport_solvers.cpsat.dispatching import preferred_literals
from schedport_solvers.cpsat.engine import Engine, Run, Solution
from schedport_solvers.cpsat.parameters import LIGHT_PRESOLVE, is_large_schedule, is_sum_over_tasks
from schedport_solvers.cpsat.ranges import LIMIT
from schedport_solvers.cpsat.record import Found
from schedport_solvers.cpsat.scheduling.tasks import Timeline
from schedport_solvers.cpsat.translation import Translation
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.instance import Values

_PARAMETERS = f"num_workers:1 {LIGHT_PRESOLVE}"
_FIRST_WITH_LP = "stop_after_first_solution:true linearization_level:2"
# A rule that meets this many conflicts has lost its way.
_DISPATCHING = (
    "search_branching:FIXED_SEARCH stop_after_first_solution:true linearization_level:0 "
    "max_number_of_conflicts:2000"
)


def first_schedule(engine: Engine, seconds: float) -> Solution | None:
    """Return a schedule that a rule builds, if the model needs one and the rule succeeds."""
    translation = engine.translation
    timeline, context = translation.timeline, translation.context
    has_choices = bool(circuits(context)) or any(interval.optional for interval in context.model.intervals)
    is_sum = is_sum_over_tasks(translation)
    if is_sum and _favours_late_starts(translation) and (solution := _slot_by_slot(engine, seconds)):
        return solution
    needs_rule = is_large_schedule(translation) or bool(context.survey.budgeted)
    if needs_rule and (timeline.has_makespan or has_choices or not is_sum):
        return dispatched_schedule(engine, seconds)
    return wished_schedule(engine, seconds) if is_sum else None


def constructed_solution(model: Model, seconds: float, start: Values | None = None) -> Found | None:
    """Return a list schedule, as `local` starts from. It needs no translation, and so suits any size.

    `start` is returned in its place, if `local`'s reading of the model can tell that it is a solution.
    """
    from schedport_solvers.local import construction, translation  # a small model never needs them

    until = time.monotonic() + seconds
    try:
        reading = translation.Translation(model)
    except Unsupported:
        return None
    solution = reading.read(start)[0] if start else None
    answer = solution and reading.answer(solution)
    if not answer:
        constructor = construction.Constructor(reading.outline)
        while (solution := constructor.attempt()) is None:
            if time.monotonic() >= until:
                return None
        answer = reading.answer(solution)
    return answer and Found(reading.sign * (answer.objective or 0), reading.stated_values(answer))


def schedule_at_any_cost(engine: Engine, seconds: float) -> Solution | None:
    """Solve the model without its objective, if that alone asks for the circuits, which slow the search."""
    translation, model = engine.translation, engine.translation.lifted.model
    if translation.cost is None or not circuits(translation.context):
        return None
    bare = Translation(without_unused_definitions(replace(model, objective=None)))
    if circuits(bare.context):
        return None
    solution = Run(Engine(bare), seconds, _PARAMETERS, "linearization_level:0").solve().solution
    return solution and engine.extend(translation.lifted.stated(bare.decode(solution)), seconds)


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


def wished_schedule(engine: Engine, seconds: float) -> Solution | None:
    """Return a schedule for a cost that adds up over tasks, where CP-SAT's own starts everything at once."""
    timeline = engine.translation.timeline
    if timeline.has_makespan:
        return None
    if timeline.machines:
        return _in_wished_order(engine, seconds)
    return _slot_by_slot(engine, seconds)


def _in_wished_order(engine: Engine, seconds: float) -> Solution | None:
    """Find when the tasks would run if they had the resources to themselves, and time them in that order."""
    relaxed = Engine(engine.translation, without_resources=True)
    wishes = Run(relaxed, seconds / 2, _PARAMETERS).solve().solution
    if wishes is None:
        return None
    run = Run(engine, seconds / 2, _PARAMETERS)
    run.add(_sequenced(engine.translation.timeline, wishes))
    return run.solve().solution


def _sequenced(timeline: Timeline, solution: Solution) -> str:
    """Return the precedences that put the tasks of each machine in the order of their starts."""
    constraints = []
    for machine in timeline.machines:
        tasks = [task for task in machine if truth(task.present).value(solution)]
        tasks.sort(key=lambda task: (task.start.value(solution), task.length.value(solution)))
        for first, second in pairwise(tasks):
            wait = second.start - timeline.end(first)
            terms = f"vars:{[index for index, _ in wait.pairs]} coeffs:{[weight for _, weight in wait.pairs]}"
            constraints.append(f"constraints{{linear{{{terms} domain:{[-wait.constant, 4 * LIMIT]}}}}}")
    return "".join(constraints)


def _favours_late_starts(translation: Translation) -> bool:
    """A schedule that is packed from the wrong end has its idle time where no small change can move it."""
    weights = dict(translation.cost.pairs if translation.cost else ())
    return sum(weights.get(start, 0) for start in translation.timeline.start_variables()) < 0


def _slot_by_slot(engine: Engine, seconds: float) -> Solution | None:
    """Place the tasks from the end of time that the cost favours."""
    starts = engine.translation.timeline.start_variables()
    direction = -1 if _favours_late_starts(engine.translation) else 1
    run = Run(engine, seconds, _PARAMETERS, "linearization_level:0 search_branching:FIXED_SEARCH")
    run.add(_lowest_first([variable(start) * direction for start in starts]))
    return run.solve(lambda _: run.stop()).solution


def _lowest_first(expressions: list[Affine]) -> str:
    order = "variable_selection_strategy:CHOOSE_LOWEST_MIN domain_reduction_strategy:SELECT_MIN_VALUE"
    return f"search_strategy{{exprs:{texts(expressions)} {order}}}"
