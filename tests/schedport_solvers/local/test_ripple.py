"""The ripple engine. `search` holds all that it reports against the checker."""

import os
from random import Random

import pytest

from schedport_solvers.local.engines import engine_for, hopping
from schedport_solvers.local.engines.ripple.hopper import RippleHopper
from schedport_solvers.local.engines.ripple.search import RippleEngine
from tests.schedport_solvers.local.mixes import mixed_model
from tests.schedport_solvers.local.support import assert_nearly_all_optima, search, translated

SEEDS = int(os.environ.get("SCHEDPORT_LOCAL_SEEDS", "4"))
STRENGTHS = ["calendar", "due_dates", "late_jobs", "setup_costs"]
EXTRAS = [
    *("optional", "modes", "instants", "open_lengths", "setups", "direct_setups"),
    *("windows", "breaks", "budget", "strides", "orders"),
]


def some_mix(seed, extras):
    random = Random(seed)
    mix = [*random.sample(STRENGTHS, random.randint(1, 2)), *random.sample(EXTRAS, extras)]
    return mix if "calendar" in mix else [*mix, "modes"]


def test_mixes_of_constructs():
    mixes = [some_mix(seed, seed % 5) for seed in range(10 * SEEDS)]
    models = (((seed, mix), mixed_model(seed, mix, jobs=3)) for seed, mix in enumerate(mixes))
    assert_nearly_all_optima(RippleEngine, models)


def test_every_report_is_valid_on_long_lists():
    for seed in range(2 * SEEDS):
        mix = [name for name in some_mix(seed, 4) if name != "windows"]
        translation = translated(mixed_model(seed, mix, jobs=40))
        costs = search(translation, 0.3, RippleEngine) or search(translation, 5, RippleEngine)
        assert costs, mix
        assert None not in costs, mix


def test_trials_and_gentle_hops_keep_the_cost_true(monkeypatch):
    monkeypatch.setattr(hopping, "_TRIAL_SECONDS", 0.02)
    monkeypatch.setattr(hopping, "_TRIAL_PER_TASK", 0)
    monkeypatch.setattr(hopping, "_COOLING_PER_TASK", 0)
    monkeypatch.setattr(RippleHopper, "is_crowded", False)
    translation = translated(mixed_model(0, ["due_dates", "modes", "calendar", "setups"], jobs=15))
    costs = search(translation, 0.6, RippleEngine) or search(translation, 5, RippleEngine)
    assert costs
    assert None not in costs


@pytest.mark.parametrize("construct", STRENGTHS)
def test_it_is_the_engine_for(construct):
    assert engine_for(translated(mixed_model(0, [construct, "modes"])).outline) is RippleEngine


@pytest.mark.parametrize("construct", ["maximal_delays", "earliness", "resource", "states"])
def test_it_declines_what_can_make_a_task_wait(construct):
    assert not RippleEngine.accepts(translated(mixed_model(0, ["due_dates", construct])).outline)
