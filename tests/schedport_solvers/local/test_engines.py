"""Every schedule builder against the checker, and against the optimum that CP-SAT proves."""

import os

import numpy as np
import pytest

from schedport_solvers.cpsat.completion import Completer
from schedport_solvers.local.engines.evolution.bounds import lower_bound
from schedport_solvers.local.engines.evolution.flow import FlowImprover
from schedport_solvers.local.engines.evolution.open import OpenImprover
from schedport_solvers.local.engines.evolution.population import Population
from schedport_solvers.local.engines.evolution.project import ProjectImprover
from schedport_solvers.local.engines.evolution.restating import problem_of
from schedport_solvers.local.engines.evolution.search import ProjectEngine, ShopEngine
from schedport_solvers.local.engines.evolution.shop import ShopImprover
from schedport_solvers.local.outline.pricing import cost_of
from schedport_xcsp.errors import Unsupported
from tests.schedport_solvers.local import random_models as models
from tests.schedport_solvers.local.support import checked_cost, first_solution, translated

SEEDS = int(os.environ.get("SCHEDPORT_LOCAL_SEEDS", "4"))
TURNS = 1500
KINDS = [kind for kind in models.KINDS if kind is not models.own_starts]  # that one has exact lags


def improver_for(model):
    engine = ShopEngine if ShopEngine.accepts(model.outline) else ProjectEngine
    return engine.improver_for(problem_of(model.outline))


def first_cost(model):
    solution = first_solution(model.outline)
    return solution and checked_cost(model, solution)


def costs_found(model, improver_type, turns):
    assert ProjectEngine.accepts(model.outline)
    engine = improver_type(problem_of(model.outline), 0, np.zeros(1, np.uint8))
    turn = 0
    population = Population(40, turns, lambda: turn)
    for turn in range(turns):  # noqa: B007 (the population's clock reads it)
        for member in engine.improve(population.propose(engine)):
            yield None if member.violation else checked_cost(model, engine.solution(member))
            assert member.cost == cost_of(model.outline, engine.solution(member))
        population.admit(member, engine)


def assert_solved(instance):
    found = Completer(instance).complete({}, {}, 120)
    optimum = found and found[1] * (1 if instance.objective.minimize else -1)
    try:
        model = translated(instance)
    except Unsupported as refusal:
        assert found is None or "no tasks that compete" in str(refusal)
        return
    first = first_cost(model)
    for engine_type in {improver_for(model), ProjectImprover}:
        if found is None:
            assert {first, *costs_found(model, engine_type, 20)} == {None}
        else:
            assert lower_bound(problem_of(model.outline)) <= optimum
            assert optimum in costs_found(model, engine_type, TURNS)


@pytest.mark.parametrize("kind", KINDS)
def test_tiny_models_reach_the_optimum_under_every_objective(kind):
    for seed in range(SEEDS):
        assert_solved(models.random_model(kind, seed))
    for seed in range(SEEDS // 4):
        for objective in models.OBJECTIVES[1:]:
            assert_solved(models.random_model(kind, 100 + seed, objective))


def test_long_durations_use_the_sparse_profile_to_the_same_effect():
    for seed in range(SEEDS):
        assert_solved(models.random_model(models.project, seed, scale=1000))


@pytest.mark.parametrize("kind", KINDS)
def test_every_schedule_of_a_larger_model_is_valid(kind):
    valid = 0
    for seed in range(SEEDS):
        try:
            model = translated(models.random_model(kind, seed, count=8 if "modes" in kind.__name__ else 24))
        except Unsupported:
            continue
        costs = [first_cost(model)]
        for engine_type in {improver_for(model), ProjectImprover}:
            costs += costs_found(model, engine_type, 6)
        valid += sum(cost is not None for cost in costs)
    assert valid


@pytest.mark.parametrize(
    ("kind", "objective", "engine"),
    [
        (models.job_shop, "makespan", ShopImprover),
        (models.job_shop_with_windows, "bounding", ShopImprover),
        (models.machine_variables, "defined", ShopImprover),
        (models.flow_shop, "bounding", FlowImprover),
        (models.job_shop, "tardiness", ProjectImprover),
        (models.open_shop, "makespan", OpenImprover),
        (models.project, "makespan", ProjectImprover),
    ],
)
def test_structure_chooses_the_engine(kind, objective, engine):
    assert improver_for(translated(models.random_model(kind, 1, objective))) is engine


@pytest.mark.parametrize(("far_setup", "engine"), [(3, ShopImprover), (4, ProjectImprover)])
def test_a_setup_that_outlasts_a_task_in_between_needs_more_than_neighbours(far_setup, engine):
    draft = models.Draft(0, count=3)
    draft.lengths = [3, 3, 3]
    draft.no_overlap(draft.tasks)
    draft.apart(0, 2, gaps=(far_setup, 0))
    draft.require("le(add(s0,3),s1)")
    draft.require("le(add(s1,3),s2)")
    model = translated(draft.finish())
    assert improver_for(model) is engine
    assert set(costs_found(model, engine, 3)) == {6 + far_setup}
