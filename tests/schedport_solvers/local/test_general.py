"""The general engine. `search` holds all that it reports against the checker."""

import os
from itertools import combinations
from random import Random

import pytest
from pycsp3 import Sum, minimize, satisfy

import sched_core as s
from schedport_solvers.local.engines import engine_for
from schedport_solvers.local.engines.general.search import GeneralEngine
from schedport_solvers.local.engines.general.style import Style
from schedport_solvers.local.engines.general.tables import Compiled
from schedport_solvers.local.engines.general.walk import Walk
from tests.sched_core.proof.comparison import recorded_model
from tests.schedport_solvers.local.mixes import CONSTRUCTS, mixed_model
from tests.schedport_solvers.local.support import assert_nearly_all_optima, search, translated

SEEDS = int(os.environ.get("SCHEDPORT_LOCAL_SEEDS", "4"))


def plant(seed):
    """A few tasks with an oven and a tank, whose rules vary more than those of the mixes."""
    s.clear()
    random = Random(seed)
    gaps = [[random.randint(2, 4) * (a != b or seed % 2) for b in range(3)] for a in range(3)]
    oven = s.StateFunction("oven", transitions=gaps, initial_state=random.choice([None, 0]))
    sizes = [random.randint(2, 4) for _ in range(6)]
    tasks = [s.IntervalVar(f"t{i}", size=(x, x + random.choice([0, 3]))) for i, x in enumerate(sizes)]
    for task in tasks[:5]:
        state, alignment = random.randrange(2), [random.random() < 0.5 for _ in range(2)]
        if random.random() < 0.2:
            satisfy(s.always_in(oven, task, state, state + 1))
        else:
            satisfy(
                s.always_equal(oven, task, state, is_start_aligned=alignment[0], is_end_aligned=alignment[1])
            )
    if random.random() < 0.3:
        satisfy(s.always_no_state(oven, tasks[5]))
    tank = s.step_at_end(tasks[0], 3) + s.step_at_end(tasks[5], 2) - s.step_at_start(tasks[1], 2)
    if random.random() < 0.5:
        tank -= s.step_at(random.randint(8, 20), 2)
    satisfy(s.cumul_range(tank, 0, 5), sum(s.pulse(task, 1) for task in tasks) <= 3)
    satisfy(s.release_date(tasks[2], random.randrange(6)))
    minimize(s.makespan(tasks) if seed % 3 else Sum(s.end_of(task) for task in tasks))
    return recorded_model()


def test_each_construct():
    assert_nearly_all_optima(
        GeneralEngine, ((name, mixed_model(seed, [name], jobs=3)) for seed, name in enumerate(CONSTRUCTS))
    )


def test_mixes_of_constructs():
    mixes = [Random(seed).sample(CONSTRUCTS, 2 + seed % 5) for seed in range(12 * SEEDS)]
    assert_nearly_all_optima(
        GeneralEngine, (((seed, mix), mixed_model(seed, mix, jobs=3)) for seed, mix in enumerate(mixes))
    )


def test_batches_ranges_of_states_and_stocks_that_begin_short():
    assert_nearly_all_optima(GeneralEngine, ((seed, plant(seed)) for seed in range(8 * SEEDS)))


def test_every_report_is_valid_on_long_lists():
    for seed in range(2 * SEEDS):
        mix = Random(seed).sample([name for name in CONSTRUCTS if name != "windows"], 4)
        translation = translated(mixed_model(seed, mix, jobs=40))
        costs = search(translation, 0.2, GeneralEngine) or search(translation, 5, GeneralEngine)
        assert costs, mix
        assert None not in costs, mix


@pytest.mark.parametrize(
    "constructs",
    [["states"], ["stock"], ["calendar", "resource"], ["resource", "maximal_delays"], ["resource", "modes"]],
)
def test_it_is_the_engine_for(constructs):
    assert issubclass(engine_for(translated(mixed_model(0, constructs)).outline), GeneralEngine)


def test_a_shift_that_drags_a_bundle_keeps_the_list_in_the_order_of_the_lags():
    compiled = Compiled(translated(mixed_model(394, ["adjacency", "resource", "instants"], jobs=3)).outline)
    walk = Walk(compiled, Style(compiled), 0)
    walk.start_afresh()
    for _ in range(5000):
        walk.anneal(10.0, 1)
        places = walk.slots["place"]
        assert all(places[lag.before.task] < places[lag.after.task] for lag in compiled.outline.lags)


def tournament(seed):
    """Six teams meet each other in five rounds, so no game can move alone."""
    s.clear()
    random, pairs = Random(seed), list(combinations(range(6), 2))
    games = {pair: s.IntervalVar(f"game{pair}", start=(0, 4), size=1) for pair in pairs}
    satisfy([s.SeqNoOverlap([games[pair] for pair in pairs if team in pair]) for team in range(6)])
    minimize(Sum(random.randint(1, 9) * s.end_of(game) for game in games.values()))
    return recorded_model()


def scenarios(seed):
    """Three tasks choose their machines once for 15 scenarios, far more than repairs could follow."""
    s.clear()
    random, ways, ends = Random(seed), [], []
    for k in range(15):
        tasks = [s.IntervalVar(f"t{k}_{i}") for i in range(3)]
        own = [
            [s.IntervalVar(f"{task.name}_{m}", size=random.randint(1, 9), optional=True) for m in range(2)]
            for task in tasks
        ]
        satisfy([s.alternative(task, row) for task, row in zip(tasks, own, strict=True)])
        satisfy([s.SeqNoOverlap(column) for column in zip(*own, strict=True)])
        ways.append([way for row in own for way in row])
        ends.append(s.makespan(tasks))
    satisfy([s.all_present_or_all_absent(same) for same in zip(*ways, strict=True)])
    minimize(Sum(ends))
    return recorded_model()


@pytest.mark.parametrize("build", [tournament, scenarios])
def test_tasks_that_can_only_move_together(build):
    assert_nearly_all_optima(GeneralEngine, ((seed, build(seed)) for seed in range(SEEDS)))
