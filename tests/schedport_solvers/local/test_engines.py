"""Every schedule builder against the checker, and against the optimum that CP-SAT proves."""

import os

import numpy as np
import pytest

from schedport_solvers.cpsat.completion import Completer
from schedport_solvers.local.bounds import lower_bound
from schedport_solvers.local.engines import (
    FlowEngine,
    OpenEngine,
    ProjectEngine,
    ShopEngine,
    engine_for,
    load_engine,
)
from schedport_solvers.local.greedy import first_schedule
from schedport_solvers.local.population import Population
from schedport_solvers.local.recognition import recognise
from schedport_xcsp.checker import find_violation, objective_value
from schedport_xcsp.errors import Unsupported
from tests.schedport_solvers.local import random_models as models

SEEDS = int(os.environ.get("SCHEDPORT_LOCAL_SEEDS", "4"))
TURNS = 1500


def checked_cost(model, schedule):
    """The cost of a schedule that breaks no limit, once the checker agrees with it."""
    instance = model.instance
    assert schedule == model.problem.priced(schedule.starts, schedule.modes) or schedule.violation
    if schedule.violation:
        return None
    values = model.values(schedule, {name: domain.lo for name, domain in instance.variables.items()})
    assert model.is_solution(values)
    assert find_violation(instance, values) is None
    sign = 1 if instance.objective.minimize else -1
    assert sign * objective_value(instance.objective, values) == schedule.cost
    return schedule.cost


def costs_found(model, engine_type, turns):
    load_engine(engine_type)
    engine = engine_type(model.problem, 0, np.zeros(1, np.uint8))
    turn = 0
    population = Population(40, turns, lambda: turn)
    for turn in range(turns):  # noqa: B007 (the population's clock reads it)
        for member in engine.improve(population.propose(engine)):
            yield checked_cost(model, engine.schedule(member))
        population.admit(member, engine)


def assert_solved(instance):
    found = Completer(instance).complete({}, {}, 120)
    optimum = found and found[1] * (1 if instance.objective.minimize else -1)
    try:
        model = recognise(instance)
    except Unsupported as refusal:
        assert found is None or "no tasks that compete" in str(refusal)
        return
    first = checked_cost(model, first_schedule(model.problem))
    for engine_type in {engine_for(model.problem), ProjectEngine}:
        if found is None:
            assert {first, *costs_found(model, engine_type, 20)} == {None}
        else:
            assert lower_bound(model.problem) <= optimum
            assert optimum in costs_found(model, engine_type, TURNS)


@pytest.mark.parametrize("kind", models.KINDS)
def test_tiny_models_reach_the_optimum_under_every_objective(kind):
    for seed in range(SEEDS):
        assert_solved(models.random_model(kind, seed))
    for seed in range(SEEDS // 4):
        for objective in models.OBJECTIVES[1:]:
            assert_solved(models.random_model(kind, 100 + seed, objective))


def test_long_durations_use_the_sparse_profile_to_the_same_effect():
    for seed in range(SEEDS):
        assert_solved(models.random_model(models.project, seed, scale=1000))


@pytest.mark.parametrize("kind", models.KINDS)
def test_every_schedule_of_a_larger_model_is_valid(kind):
    valid = 0
    for seed in range(SEEDS):
        try:
            model = recognise(models.random_model(kind, seed, count=8 if "modes" in kind.__name__ else 24))
        except Unsupported:
            continue
        costs = [checked_cost(model, first_schedule(model.problem))]
        for engine_type in {engine_for(model.problem), ProjectEngine}:
            costs += costs_found(model, engine_type, 6)
        valid += sum(cost is not None for cost in costs)
    assert valid


@pytest.mark.parametrize(
    ("kind", "objective", "engine"),
    [
        (models.job_shop, "makespan", ShopEngine),
        (models.job_shop_with_windows, "bounding", ShopEngine),
        (models.machine_variables, "defined", ShopEngine),
        (models.flow_shop, "bounding", FlowEngine),
        (models.job_shop, "tardiness", ProjectEngine),
        (models.open_shop, "makespan", OpenEngine),
        (models.project, "makespan", ProjectEngine),
    ],
)
def test_structure_chooses_the_engine(kind, objective, engine):
    assert engine_for(recognise(models.random_model(kind, 1, objective)).problem) is engine


@pytest.mark.parametrize(("far_setup", "engine"), [(3, ShopEngine), (4, ProjectEngine)])
def test_a_setup_that_outlasts_a_task_in_between_needs_more_than_neighbours(far_setup, engine):
    draft = models.Draft(0, count=3)
    draft.lengths = [3, 3, 3]
    draft.no_overlap(draft.tasks)
    draft.apart(0, 2, gaps=(far_setup, 0))
    draft.require("le(add(s0,3),s1)")
    draft.require("le(add(s1,3),s2)")
    model = recognise(draft.finish())
    assert engine_for(model.problem) is engine
    assert set(costs_found(model, engine, 3)) == {6 + far_setup}
