"""Whatever engine a small mix of constructs gets, it should reach the optimum that CP-SAT proves."""

import os

from schedport_solvers.local.engines import engine_for
from schedport_solvers.local.engines.variation import VariationEngine
from tests.schedport_solvers.local.mixes import mixed_model, some_constructs
from tests.schedport_solvers.local.support import assert_nearly_all_optima, translated

SEEDS = int(os.environ.get("SCHEDPORT_LOCAL_SEEDS", "4"))


def mixes(count):
    for seed in range(count):
        yield (seed, some_constructs(seed)), mixed_model(seed, some_constructs(seed), jobs=3)


def test_nearly_all_small_mixes_reach_the_optimum():
    assert_nearly_all_optima(None, mixes(10 * SEEDS))


def test_every_mix_gets_a_compiled_engine():
    slow = [
        name for name, model in mixes(10 * SEEDS) if engine_for(translated(model).outline) is VariationEngine
    ]
    assert slow == []
