"""Neighbourhoods, the first schedule, and the completer."""

from random import Random

import pytest

from schedport_solvers.cpsat.completion import Completer
from schedport_solvers.cpsat.engine import Engine, Run
from schedport_solvers.cpsat.lns import Lns
from schedport_solvers.cpsat.neighbourhoods import Neighbourhoods
from schedport_solvers.cpsat.opening import wished_schedule
from schedport_solvers.cpsat.record import Record
from schedport_solvers.cpsat.translation import Translation
from schedport_xcsp import constraints as c
from schedport_xcsp.checker import find_violation, objective_value
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Instance, Objective
from schedport_xcsp.terms import op
from tests.schedport_solvers.cpsat import generators

INSTANCES = {
    "shop": generators.shop(1, jobs=5, machines=4, flexible=True, weighted=True),
    "project": generators.crowded_project(1, size=14, modes=2),
    "tour": generators.tour(1),
}
TWO_TASKS = Instance(
    dict.fromkeys("xy", Domain.between(0, 9)),
    (c.NoOverlap(("x", "y"), (3, 3)),),
    Objective(False, "sum", ("x", "y"), (1, 1)),
)


def poor_solution(engine):
    run = Run(engine, 600, "num_workers:1 linearization_level:0 stop_after_first_solution:true")
    late = engine.translation.model.domains[1][-1][1] // 2
    run.add(f"constraints{{linear{{vars:1 coeffs:1 domain:[{late},9999]}}}}")
    return run.solve().solution


@pytest.mark.parametrize("name", INSTANCES)
def test_a_neighbourhood_holds_the_solution_that_it_came_from(name):
    engine = Engine(Translation(INSTANCES[name]))
    parts, solution, random = Neighbourhoods(engine.translation), poor_solution(engine), Random(0)
    for choose in (parts.window, parts.resources, parts.scatter):
        free = choose(solution, 0.3, random)
        assert set() < free < set(parts.times)
        for restriction in (parts.pinned(solution, free), parts.ordered(solution, free)):
            assert free.isdisjoint(restriction.fixed)
            assert all(solution[index] == value for index, value in restriction.fixed.items())
            run = Run(engine, 600, "num_workers:1")
            run.add(restriction.text)
            run.fix(dict(enumerate(solution)))
            assert run.solve().solution == solution


@pytest.mark.parametrize("name", INSTANCES)
def test_steps_improve_a_poor_solution_and_prove_nothing(name, capsys):
    engine = Engine(translation := Translation(INSTANCES[name]))
    record = Record(translation, None)
    record.adopt(poor_solution(engine))
    before, lns = record.cost, Lns(engine, record, Neighbourhoods(translation), seed=0)
    for _ in range(6):
        lns.step(600)
    assert record.cost < before
    assert find_violation(INSTANCES[name], translation.decode(record.best)) is None
    assert {line[0] for line in capsys.readouterr().out.splitlines()} == {"o", "v"}


def test_the_wished_schedule_follows_the_wished_order():
    wishes = {"a": 40, "b": 20, "c": 21, "d": 5}
    deviations = tuple(op("dist", name, wish) for name, wish in wishes.items())
    machine = c.NoOverlap(tuple(wishes), (4,) * 4)
    domains = dict.fromkeys(wishes, Domain.between(0, 99))
    engine = Engine(
        Translation(Instance(domains, (machine,), Objective(True, "sum", deviations, (1, 2, 1, 1))))
    )
    solution = wished_schedule(engine, Neighbourhoods(engine.translation), 600)
    assert engine.translation.decode(solution) == {"a": 40, "b": 20, "c": 24, "d": 5}


def test_the_wished_schedule_of_a_tour_is_valid():
    engine = Engine(Translation(INSTANCES["tour"]))
    solution = wished_schedule(engine, Neighbourhoods(engine.translation), 600)
    assert find_violation(INSTANCES["tour"], engine.translation.decode(solution)) is None


def test_the_completer_keeps_what_is_fixed_and_forgets_it_afterwards():
    completer = Completer(TWO_TASKS)
    assert completer.complete({"x": 7}, {"y": 99}, 600) == ({"x": 7, "y": 4}, 11)
    assert completer.complete({"x": 7}, {}, 600, bound=11) == ({"x": 7, "y": 4}, 11)
    values, objective = completer.complete({}, {"x": 0, "y": 0}, 600)
    assert objective == objective_value(TWO_TASKS.objective, values) == 15


@pytest.mark.parametrize(("fixed", "bound"), [({"x": 7}, 12), ({"x": 10}, None), ({"x": 1, "y": 2}, None)])
def test_the_completer_says_when_nothing_fits(fixed, bound):
    assert Completer(TWO_TASKS).complete(fixed, {}, 600, bound) is None
