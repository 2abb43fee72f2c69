"""A lifted model has just the solutions of the original, each with the same objective.

Set `SCHEDPORT_VARIATIONS` to a number of seeds for a longer run.
"""

import os

import pytest

from sched_model.model import Model
from tests.sched_model.lifting.equivalence import assert_equivalent
from tests.sched_model.lifting.forms import FORMS, Shop
from tests.schedport_solvers.cpsat import generators

SEEDS = range(int(os.environ.get("SCHEDPORT_VARIATIONS", 12)))


def assert_all_equivalent(make):
    lifted_and_solvable = 0
    for seed in SEEDS:
        print("seed", seed)
        _, count = assert_equivalent(make(seed))
        lifted_and_solvable += bool(count)
    assert lifted_and_solvable >= len(SEEDS) // 6


@pytest.mark.parametrize("form", FORMS)
def test_each_form(form):
    assert_all_equivalent(lambda seed: form(Shop(seed)))


def small_project(seed):
    return generators.project(seed, size=2 if seed % 4 else 3, horizon=3)


@pytest.mark.parametrize("generator", [small_project, generators.wild_resource])
def test_mixed_forms_and_sizes_of_any_sign(generator):
    assert_all_equivalent(lambda seed: Model.of(generator(seed)))
