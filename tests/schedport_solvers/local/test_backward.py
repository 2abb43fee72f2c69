"""Planning backwards. `search` holds all that it reports against the checker."""

import os
from random import Random

from schedport_solvers.local.engines.backward import BackwardEngine
from tests.schedport_solvers.local.mixes import mixed_model
from tests.schedport_solvers.local.support import assert_nearly_all_optima, translated

SEEDS = int(os.environ.get("SCHEDPORT_LOCAL_SEEDS", "4"))
EXTRAS = [
    *("optional", "modes", "instants", "open_lengths", "setups", "direct_setups"),
    *("setup_costs", "no_wait", "maximal_delays", "budget"),
]


def test_mixes_in_which_all_work_should_be_late():
    mixes = [["stock_costs", *Random(seed).sample(EXTRAS, seed % 4)] for seed in range(5 * SEEDS)]
    models = (((seed, mix), mixed_model(seed, mix, jobs=3)) for seed, mix in enumerate(mixes))
    assert_nearly_all_optima(BackwardEngine, models)


def test_it_declines_a_cost_that_can_rise_with_time():
    assert not BackwardEngine.accepts(translated(mixed_model(0, ["stock_costs", "due_dates"])).outline)
