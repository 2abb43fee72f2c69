"""The two engines on a network of time points: their reports are valid, and small optima are reached."""

import os
from itertools import combinations, product
from random import Random

import numpy as np
import pytest
from ortools.sat.python import cp_model
from pycsp3 import minimize, satisfy

import sched_core as s
from schedport_solvers.cpsat.completion import Completer
from schedport_solvers.local.engines import engine_for
from schedport_solvers.local.engines.engine import Found
from schedport_solvers.local.engines.network.arrays import Arrays
from schedport_solvers.local.engines.network.blocks import BlockEngine
from schedport_solvers.local.engines.network.points import Points
from schedport_solvers.local.engines.network.search import NetworkEngine, SetupEngine
from schedport_solvers.local.engines.network.walk import NetworkWalk
from schedport_solvers.local.outline.parts import NONE
from schedport_solvers.local.outline.pricing import machine_orders
from tests.sched_core.proof.comparison import recorded_model
from tests.schedport_solvers.local.machine_shops import COSTS, FLOWS, machine_shop
from tests.schedport_solvers.local.mixes import mixed_model
from tests.schedport_solvers.local.support import checked_cost, first_solution, search, translated

SEEDS = int(os.environ.get("SCHEDPORT_LOCAL_SEEDS", "4"))
MIXED = [
    *("no_wait", "maximal_delays", "windows", "synchronised", "setup_costs", "due_dates", "earliness"),
    *("late_jobs", "optional", "modes", "instants", "open_lengths", "setups", "direct_setups"),
]


def optimum_of(model):
    found = Completer(model).complete({}, {}, 60)
    return found[1] if found else None


def walk_of(outline):
    NetworkEngine.load()
    return NetworkWalk(Arrays(Points(outline)), 0, np.zeros(1, np.uint8))


def assert_nearly_all_optima(engine_type, models, least):
    """`search` holds each report against the checker."""
    tried, missed = 0, []
    for name, model in models:
        translation = translated(model)
        takes = getattr(engine_type, "can_search", engine_type.accepts)
        if not takes(translation.outline) or (optimum := optimum_of(translation.stated)) is None:
            continue
        costs = search(translation, 1.0, engine_type, enough=optimum)
        assert None not in costs, name
        assert min(costs, default=optimum) >= optimum, name
        tried += 1
        missed += [] if optimum in costs else [name]
    print(f"{tried - len(missed)} of {tried} optima; missed: {missed}")
    assert tried >= least
    assert len(missed) <= tried // 10, missed


def shops(flows, costs, rounds):
    for seed, (_, flow, cost) in enumerate(product(range(rounds), flows, costs)):
        extras = Random(seed).sample(["setups", "tool", "releases", "spans"], seed % 3)
        yield (seed, flow, cost, extras), machine_shop(seed, flow, cost, extras)


def test_shops_of_every_flow_and_cost():
    rounds = max(1, SEEDS // 4)
    assert_nearly_all_optima(NetworkEngine, shops(FLOWS, COSTS, rounds), least=20 * rounds)


def test_mixes_of_modes_optional_work_delays_and_costs():
    mixes = [Random(seed).sample(MIXED, 2 + seed % 4) for seed in range(8 * SEEDS)]
    models = (((seed, mix), mixed_model(seed, mix, jobs=3)) for seed, mix in enumerate(mixes))
    assert_nearly_all_optima(NetworkEngine, models, least=5 * SEEDS)


def test_rigid_blocks():
    assert_nearly_all_optima(BlockEngine, shops(["no_wait"], COSTS[:3], 2 * SEEDS), least=3 * SEEDS)


@pytest.mark.parametrize("flow", FLOWS)
def test_given_orders_get_their_cheapest_times(flow):
    for seed in range(SEEDS):
        translation = translated(machine_shop(seed, flow, "due_windows", ["setups"], jobs=5))
        first = first_solution(translation.outline)
        walk = walk_of(translation.outline)
        walk.restart(Found(first, 0))
        timed = walk.best()
        assert checked_cost(translation, timed.solution) == walk.best_cost()
        assert timed.cost == cheapest_times(translation.outline, first), seed


def cheapest_times(outline, solution):
    """The least cost with the orders of a solution, by a model that shares no code with the kernels."""
    model = cp_model.CpModel()
    times = [[model.new_int_var(0, 999, ""), model.new_int_var(0, 999, "")] for _ in outline.tasks]
    for (mode,), (start, end) in zip(outline.tasks, times, strict=True):
        for value, bounds in (start, mode.start), (end, mode.end), (end - start, mode.length):
            model.add_linear_constraint(value, *bounds)
    for before, after, delay, _ in outline.lags:
        model.add(times[before.task][before.side] + delay <= times[after.task][after.side])
    for machine, order in zip(outline.machines, machine_orders(outline, solution), strict=True):
        for one, two in combinations(order, 2):
            gap = 0 if machine.setups == NONE else outline.matrices[machine.setups][one.type][two.type]
            model.add(times[one.task][1] + gap <= times[two.task][0])
    costs = [model.new_int_var(0, 10**6, "") for _ in outline.time_costs]
    for cost, (point, due, early, tardy, _) in zip(costs, outline.time_costs, strict=True):
        delay = times[point.task][point.side] - due
        model.add(cost >= tardy * delay)
        model.add(cost >= -early * delay)
    model.minimize(sum(costs))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    assert solver.solve(model) == cp_model.OPTIMAL
    return outline.constant + round(solver.objective_value)


@pytest.mark.parametrize("flow", FLOWS)
def test_it_builds_a_first_solution_and_prices_each_one_rightly(flow):
    translation = translated(machine_shop(1, flow, "earliness", ["setups", "tool"], jobs=12))
    walk = walk_of(translation.outline)
    for _ in range(5):
        walk.advance(60, walk.hot)
        assert checked_cost(translation, walk.best().solution) == walk.best_cost()


@pytest.mark.parametrize(
    ("flow", "cost", "engine_type"),
    [
        ("no_wait", "makespan", BlockEngine),
        ("no_wait", "earliness", NetworkEngine),
        ("blocking", "makespan", NetworkEngine),
        ("waiting", "earliness", NetworkEngine),
    ],
)
def test_the_constructs_choose_the_engine(flow, cost, engine_type):
    assert engine_for(translated(machine_shop(0, flow, cost)).outline) is engine_type


def test_setups_on_fixed_machines_come_here_and_flexible_shops_do_not():
    assert engine_for(translated(mixed_model(0, ["direct_setups"])).outline) is SetupEngine
    assert not SetupEngine.accepts(translated(mixed_model(0, ["direct_setups", "modes"])).outline)


def test_a_distorted_cost_leaves_no_trace():
    translation = translated(machine_shop(2, "waiting", "earliness", jobs=8))
    walk = walk_of(translation.outline)
    walk.restart(Found(first_solution(translation.outline), 0))
    before = walk.best()
    with walk.distorted(Random(0)):
        walk.advance(20, walk.hot)
        assert (walk.best(), walk.best_cost()) == (before, before.cost)
    walk.advance(20, walk.cold)
    assert checked_cost(translation, walk.best().solution) == walk.best_cost() < before.cost


def test_a_span_that_could_gain_from_outlasting_its_members_is_refused():
    s.clear()
    whole, parts = s.IntervalVar("whole"), [s.IntervalVar(f"part{i}", size=2) for i in range(2)]
    satisfy(s.span(whole, parts), s.SeqNoOverlap(parts))
    minimize(abs(s.end_of(whole) - 20))
    assert not NetworkEngine.accepts(translated(recorded_model()).outline)
