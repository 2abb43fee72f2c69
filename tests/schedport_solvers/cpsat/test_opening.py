"""The first schedule, and the completer."""

import pytest

from schedport_solvers.cpsat.completion import Completer
from schedport_solvers.cpsat.engine import Engine
from schedport_solvers.cpsat.opening import first_schedule, wished_schedule
from schedport_solvers.cpsat.translation import Translation
from schedport_xcsp import constraints as c
from schedport_xcsp.checker import find_violation, objective_value
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Instance, Objective
from schedport_xcsp.terms import op
from tests.schedport_solvers.cpsat import generators

TOUR = generators.tour(1)
TWO_TASKS = Instance(
    dict.fromkeys("xy", Domain.between(0, 9)),
    (c.NoOverlap(("x", "y"), (3, 3)),),
    Objective(False, "sum", ("x", "y"), (1, 1)),
)


def test_the_wished_schedule_follows_the_wished_order():
    wishes = {"a": 40, "b": 20, "c": 21, "d": 5}
    deviations = tuple(op("dist", name, wish) for name, wish in wishes.items())
    machine = c.NoOverlap(tuple(wishes), (4,) * 4)
    domains = dict.fromkeys(wishes, Domain.between(0, 99))
    engine = Engine(
        Translation(Instance(domains, (machine,), Objective(True, "sum", deviations, (1, 2, 1, 1))))
    )
    solution = wished_schedule(engine, 600)
    assert engine.translation.decode(solution) == {"a": 40, "b": 20, "c": 24, "d": 5}


def test_the_wished_schedule_of_a_tour_is_valid():
    engine = Engine(Translation(TOUR))
    solution = wished_schedule(engine, 600)
    assert find_violation(TOUR, engine.translation.decode(solution)) is None


def test_a_cost_that_rewards_late_starts_is_packed_from_the_end():
    names = tuple(f"x{i}" for i in range(12))
    domains = dict.fromkeys(names, Domain.between(0, 99))
    goal = Objective(False, "sum", names, (1,) * 12)
    engine = Engine(Translation(Instance(domains, (c.NoOverlap(names, (2,) * 12),), goal)))
    starts = engine.translation.decode(first_schedule(engine, 600)).values()
    assert sorted(starts) == list(range(77, 100, 2))


def test_the_completer_keeps_what_is_fixed_and_forgets_it_afterwards():
    completer = Completer(TWO_TASKS)
    assert completer.complete({"x": 7}, {"y": 99}, 600) == ({"x": 7, "y": 4}, 11)
    assert completer.complete({"x": 7}, {}, 600, bound=11) == ({"x": 7, "y": 4}, 11)
    values, objective = completer.complete({}, {"x": 0, "y": 0}, 600)
    assert objective == objective_value(TWO_TASKS.objective, values) == 15


@pytest.mark.parametrize(("fixed", "bound"), [({"x": 7}, 12), ({"x": 10}, None), ({"x": 1, "y": 2}, None)])
def test_the_completer_says_when_nothing_fits(fixed, bound):
    assert Completer(TWO_TASKS).complete(fixed, {}, 600, bound) is None
