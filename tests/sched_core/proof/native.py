"""The native route: every solution of a model as `ortools` translates it."""

import time

from sched_model import checker
from sched_model.names import field_name, field_of
from schedport_solvers.cpsat.engine import Engine
from schedport_solvers.cpsat.enumeration import enumerate_solutions
from schedport_solvers.cpsat.translation import Translation

SECONDS = 600


def native_solutions(model):
    """Return one solution for each schedule, value of the variables and objective."""
    measured = model.objective.terms if model.objective else ()
    translation = Translation(model, [*model.decisions(), *measured])
    engine, found = Engine(translation), []
    engine.proto.clear_objective()
    assert enumerate_solutions(engine, translation.watched, time.monotonic() + SECONDS, found.append)
    solutions = [translation.decode(solution) for solution in found]
    for solution, values in zip(found, solutions, strict=True):
        cost = translation.cost_of(solution)
        assert checker.find_violation(model, values) is None, values
        assert translation.objective(cost) == checker.objective_value(model, values), values
        assert translation.floor is None or translation.floor <= cost, values
    for values in solutions[:: 1 + len(solutions) // 3]:
        assert_adopted(engine, model, values)
    return solutions


def as_another_solver_might(values):
    """Give absent intervals wild starts, no ends and no presence, and break ties with other numbers."""
    changed = {}
    for name, value in values.items():
        x, field = field_of(name) or (None, None)
        if x is None or values.get(field_name(x, "present"), 1):
            changed[name] = 7 * value - 100 if ".tie" in name else value
        elif field == "start":
            changed[name] = -12345
    return changed


def assert_adopted(engine, model, values):
    foreign = as_another_solver_might(values)
    if checker.find_violation(model, foreign) is not None:  # the model reads the time of an absent interval
        return
    extended = engine.extend(foreign, SECONDS)
    assert extended is not None, foreign
    schedules = [
        checker.read_schedule(model, each) for each in (foreign, engine.translation.decode(extended))
    ]
    given, taken = (
        [(each.starts[x], each.ends[x]) for x, present in enumerate(each.present) if present]
        for each in schedules
    )
    assert given == taken, foreign
