"""The first schedule, on every construct and on mixes of them."""

import os
from functools import partial

import pytest

from schedport_solvers.cpsat.completion import Completer
from schedport_solvers.local.construction import Constructor
from schedport_solvers.local.engines import engine_types
from tests.schedport_solvers.local.bakeries import bakery
from tests.schedport_solvers.local.mixes import CONSTRUCTS, mixed_model, some_constructs
from tests.schedport_solvers.local.sequences import route_model
from tests.schedport_solvers.local.support import checked_cost, first_solution, search, translated

SEEDS = int(os.environ.get("SCHEDPORT_LOCAL_SEEDS", "4"))


@pytest.mark.parametrize("construct", CONSTRUCTS)
def test_each_construct_is_read_in_full_and_gets_a_schedule(construct):
    for seed in range(SEEDS):
        translation = translated(mixed_model(seed, [construct], jobs=8))
        outline = translation.outline
        assert (outline.remainder, outline.is_opaque, outline.prices_exactly) == ([], False, True)
        assert checked_cost(translation, first_solution(outline)) is not None


def test_mixes_get_a_schedule_when_they_have_one_and_every_variation_is_valid():
    missed = []
    for seed in range(25 * SEEDS):
        translation = translated(mixed_model(seed, some_constructs(seed)))
        if (solution := first_solution(translation.outline)) is None:
            missed += [seed] if Completer(translation.stated).complete({}, {}, 20) else []
            continue
        constructor = Constructor(translation.outline, seed)
        for _ in range(10):
            assert checked_cost(translation, solution) is not None, seed
            solution = constructor.vary(solution) or solution
    assert len(missed) <= SEEDS // 4, missed  # it is a heuristic, and some mixes are hard to satisfy


@pytest.mark.parametrize("engine", list(engine_types()))
def test_an_engine_reports_only_valid_schedules_of_whatever_it_accepts(engine):
    reports = 0
    mixes = [[], *([name] for name in CONSTRUCTS), *map(some_constructs, range(5 * SEEDS))]
    mixes += [["no_wait", "rigid_jobs"], ["stock_costs"]]
    cases = [*((mixed_model, mix) for mix in mixes), (route_model, ["choice", "setups"])]
    cases.append((partial(bakery, jobs=4), ["maximal_waits"]))
    for seed, (build, constructs) in enumerate(cases):
        translation = translated(build(seed, constructs))
        if engine.accepts(translation.outline):
            costs = search(translation, 0.05, engine)
            assert None not in costs, constructs
            reports += len(costs)
    assert reports
