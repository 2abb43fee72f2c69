"""A lifted model has just the solutions of the original, each with the same objective.

Set `SCHEDPORT_VARIATIONS` to a number of seeds for a longer run.
"""

import os
from dataclasses import replace

import pytest

from sched_model.model import Model
from schedport_xcsp.instance import Objective
from tests.sched_model.lifting.equivalence import assert_equivalent
from tests.sched_model.lifting.forms import FORMS, SMALL_FORMS, Shop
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


def with_any_formulas(seed):
    """A known form, with formulas and often an objective that are made of any operators."""
    draft = generators.Draft(seed)
    model = draft.choice(SMALL_FORMS)(Shop(seed))
    draft.domains = dict(model.variables)
    for _ in range(draft.randint(1, 2)):
        draft.require(
            generators.expression(draft, 2, draft.choice(["or", "le", "eq", "imp", "ne", "not", "if"]))
        )
    goal = model.objective if seed % 2 else Objective(True, "sum", (generators.expression(draft, 3),), (1,))
    return replace(model, constraints=(*model.constraints, *draft.constraints), objective=goal)


def small_project(seed):
    return generators.project(seed, size=2 if seed % 4 else 3, horizon=3)


@pytest.mark.parametrize("generator", [with_any_formulas, small_project, generators.wild_resource])
def test_mixed_forms_and_sizes_of_any_sign(generator):
    assert_all_equivalent(lambda seed: Model.of(generator(seed)))


def test_a_flag_of_weight_0_in_a_sum_is_free():
    shop = Shop(0)
    shop.cumulative([shop.var(flag, [0, 1]) for flag in "pq"], 1, [1, 2], ["s0", "s0"])
    shop.total(["p", "q"], [1, 0], "eq", 1)
    assert assert_equivalent(shop.model())[1] == 4**3


def test_a_set_in_the_objective():
    shop = Shop(0)
    shop.lengths = [1, 1, 0]
    shop.no_overlap([0, 1])
    assert assert_equivalent(shop.model(["s2", "in(s0,set(1,2))"], "sum"))[1] == 4 * 3 * 4
