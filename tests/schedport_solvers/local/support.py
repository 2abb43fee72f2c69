"""Run the parts of `local` in this process, and hold what they find against the checker."""

import time
from threading import Timer

from sched_model.checker import find_violation, objective_value
from schedport_solvers.cpsat.completion import Completer
from schedport_solvers.local.construction import Constructor
from schedport_solvers.local.engines import engine_for
from schedport_solvers.local.engines.engine import Exchange, Found
from schedport_solvers.local.outline.judging import find_fault
from schedport_solvers.local.outline.pricing import cost_of
from schedport_solvers.local.translation import Translation
from schedport_solvers.program import as_model


def translated(model):
    return Translation(as_model(model))


def first_solution(outline, attempts=200):
    constructor = Constructor(outline)
    return next(filter(None, (constructor.attempt() for _ in range(attempts))), None)


def checked_cost(translation, solution):
    """The cost of a solution, once the checker agrees with all. None if it breaks the remainder."""
    outline, model = translation.outline, translation.stated
    assert find_fault(outline, solution) is None
    if (answer := translation.answer(solution)) is None:
        return None
    values = translation.stated_values(answer)
    assert find_violation(model, values) is None
    assert answer.objective == objective_value(model, values)
    cost = translation.sign * (answer.objective or 0)
    assert cost == cost_of(outline, solution) or not outline.prices_exactly
    return cost


def search(translation, seconds, engine_type=None, enough=None):
    """Run an engine from the first schedule, and return the checked costs of all that it reports."""
    outline, costs = translation.outline, []

    def offer(found):
        assert found.cost == cost_of(outline, found.solution)
        costs.append(checked_cost(translation, found.solution))
        if enough is not None and found.cost <= enough:
            exchange.stop[0] = 1

    engine_type = engine_type or engine_for(outline)
    engine_type.load(outline)
    exchange = Exchange(time.monotonic() + seconds, lambda _: True, offer)
    if first := first_solution(outline):
        exchange.give(Found(first, cost_of(outline, first)))
    timer = Timer(seconds, exchange.stop.__setitem__, [0, 1])
    timer.start()
    try:
        engine_type(outline, exchange).search(0, 0)
    finally:
        timer.cancel()
    return costs


def assert_nearly_all_optima(engine_type, models):
    """Hold the engine against proofs, on pairs of a name and a model. None lets each model choose."""
    tried, missed = 0, []
    for name, model in models:
        translation = translated(model)
        assert engine_type is None or engine_type.accepts(translation.outline), name
        if (proved := Completer(translation.stated).complete({}, {}, 60)) is None:
            assert search(translation, 0.05, engine_type) == [], name
            continue
        costs = search(translation, 0.5, engine_type, enough=proved[1])
        assert None not in costs, name
        assert min(costs, default=proved[1]) >= proved[1], name
        tried += 1
        missed += [] if proved[1] in costs else [(name, proved[1], costs[-1:])]
    print(f"{tried - len(missed)} of {tried} optima; missed: {missed}")
    assert tried
    assert len(missed) <= tried // 10, missed
