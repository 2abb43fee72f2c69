"""The batch engine. `search` holds all that it reports against the checker."""

import os
from random import Random

import pytest
from pycsp3 import satisfy

import sched_core as s
from schedport_solvers.local.engines import engine_for
from schedport_solvers.local.engines.batches.search import BatchEngine
from schedport_solvers.local.engines.general.search import GeneralEngine
from tests.sched_core.proof.comparison import recorded_model
from tests.schedport_solvers.local.bakeries import EXTRAS, Bakery, bakery
from tests.schedport_solvers.local.mixes import mixed_model
from tests.schedport_solvers.local.support import assert_nearly_all_optima, search, translated

SEEDS = int(os.environ.get("SCHEDPORT_LOCAL_SEEDS", "4"))


def some_extras(seed):
    return Random(seed).sample(EXTRAS, seed % 7)


def test_mixes_of_constructs():
    seeds = range(8 * SEEDS)
    models = (((seed, some_extras(seed)), bakery(seed, some_extras(seed), 4)) for seed in seeds)
    assert_nearly_all_optima(BatchEngine, models)


def test_every_report_is_valid_on_long_lists():
    for seed in range(2 * SEEDS):
        extras = [*Random(seed).sample(EXTRAS, 5), "maximal_waits"]
        translation = translated(bakery(seed, extras, 30))
        assert engine_for(translation.outline) is BatchEngine, extras
        costs = search(translation, 0.2) or search(translation, 5)
        assert costs, extras
        assert None not in costs, extras


def test_a_level_that_is_no_capacity_of_a_batch_goes_to_the_general_engine():
    shop = Bakery(0, [], 4)
    satisfy(sum(s.pulse(tray, 1) for trays in shop.trays for tray in trays) <= 3)
    assert issubclass(engine_for(translated(recorded_model()).outline), GeneralEngine)


@pytest.mark.parametrize("constructs", [["states"], ["due_dates", "modes"]])
def test_it_declines_work_that_starts_no_batch(constructs):
    assert not BatchEngine.accepts(translated(mixed_model(0, constructs)).outline)
