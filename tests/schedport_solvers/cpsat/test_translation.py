"""The translation against enumeration with the checker: the same solutions, and the same optimum.

`CPSAT_ROUNDS=20` runs twenty times as many seeds.
"""

import os
import time

import pytest

from schedport_solvers.cpsat import parameters
from schedport_solvers.cpsat.engine import Engine, Run
from schedport_solvers.cpsat.enumeration import enumerate_solutions
from schedport_solvers.cpsat.translation import Translation
from schedport_xcsp.checker import find_violation, objective_value
from schedport_xcsp.constraints import Intension
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Instance
from schedport_xcsp.terms import op
from tests.differential.enumeration import all_solutions, optimum
from tests.differential.forms import FORMS, random_instance
from tests.schedport_solvers.cpsat import generators

ROUNDS = int(os.environ.get("CPSAT_ROUNDS", "1"))
MOST_LISTED = 300


def listed(translation):
    engine, found = Engine(translation), []
    engine.proto.clear_objective()
    watched = list(translation.variables.values())
    assert enumerate_solutions(engine, watched, time.monotonic() + 600, found.append)
    return sorted(tuple(translation.decode(solution).values()) for solution in found)


def assert_exact(instance, label):
    expected, translation = all_solutions(instance), Translation(instance)
    engine = Engine(translation)
    if len(expected) <= MOST_LISTED:
        assert listed(translation) == sorted(tuple(values.values()) for values in expected), label
    else:
        for values in expected[:: len(expected) // 4]:
            assert engine.extend(values, 600) is not None, label
    outcome = Run(engine, 600, parameters.choose(translation, 1, parameters.Style.CLAUSES)).solve()
    assert outcome.complete and (outcome.solution is not None) == bool(expected), label
    if expected:
        values = translation.decode(outcome.solution)
        assert find_violation(instance, values) is None, label
        if goal := instance.objective:
            reported = translation.objective(translation.cost_of(outcome.solution))
            assert reported == objective_value(goal, values) == optimum(goal, expected), label


@pytest.mark.parametrize("form", FORMS)
def test_constraint_and_objective_forms(form):
    for seed in range(15 * ROUNDS):
        assert_exact(random_instance(form, seed), seed)


@pytest.mark.parametrize("operator", generators.OPERATORS)
def test_operators(operator):
    for seed in range(15 * ROUNDS):
        assert_exact(generators.formula(operator, seed), seed)


@pytest.mark.parametrize("relation", ["lt", "le", "ge", "gt", "eq", "ne"])
def test_a_distance_against_a_constant(relation):
    for limit in (-1, 0, 2):
        constraint = Intension(op(relation, op("dist", "x", "y"), limit))
        assert_exact(Instance(dict.fromkeys("xy", Domain.between(-1, 3)), (constraint,)), limit)


def test_resources_with_any_signs_and_conditions():
    for seed in range(150 * ROUNDS):
        assert_exact(generators.wild_resource(seed), seed)


def test_lifted_structure():
    for seed in range(100 * ROUNDS):
        assert_exact(generators.project(seed), seed)
