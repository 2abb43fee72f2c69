"""Small models against the checker. `CPSAT_ROUNDS=20` takes twenty times as many seeds.

A small model has to hold the schedule that it was cut from, and each of its solutions has to be one of the
whole model at the cost that it claims. Good solutions stay close to the schedule and would hide a missing
constraint, so these tests ask for wild ones.
"""

import os
from random import Random

import pytest

from sched_model import checker
from sched_model.lifting import lift
from sched_model.model import Model
from schedport_solvers.cpsat.engine import Engine, Run
from schedport_solvers.cpsat.neighbourhoods.anatomy import Anatomy
from schedport_solvers.cpsat.neighbourhoods.bandit import Bandit
from schedport_solvers.cpsat.neighbourhoods.choosing import Chooser
from schedport_solvers.cpsat.neighbourhoods.cut import Cut
from schedport_solvers.cpsat.neighbourhoods.folding import priced_schedule
from schedport_solvers.cpsat.neighbourhoods.improver import Improver
from schedport_solvers.cpsat.neighbourhoods.part import Part
from schedport_solvers.cpsat.translation import Translation
from tests.sched_core.proof import grammar
from tests.sched_core.proof.comparison import Case, recorded
from tests.schedport_solvers.cpsat import generators
from tests.schedport_solvers.local.mixes import CONSTRUCTS, mixed_model, some_constructs

ROUNDS = int(os.environ.get("CPSAT_ROUNDS", "1"))
QUICK = "num_workers:1 linearization_level:0 cp_model_probing_level:0 symmetry_level:0"


def wild_solution(engine, random):
    """Return a solution that pushes each variable to a random end of its domain, as far as is easy."""
    run = Run(engine, 600, QUICK, "max_number_of_conflicts:20000 stop_after_first_solution:true")
    run.proto.clear_objective()
    domains = engine.translation.model.domains
    run.hint({k: random.choice([each[0][0], each[-1][1]]) for k, each in enumerate(domains)})
    return run.solve().solution


class Walk:
    """A valid schedule of a model, or None if the model has none."""

    def __init__(self, model, random):
        self.model, self.lifted, self.random = model, lift(model), random
        self.anatomy = Anatomy(self.lifted.model)
        engine = Engine(Translation(model))
        solution = Run(engine, 600, QUICK, "stop_after_first_solution:true").solve().solution
        values = solution and self.lifted.lifted(engine.translation.decode(solution))
        self.schedule = values and priced_schedule(self.anatomy, values)

    def assert_valid(self, schedule):
        values = self.lifted.stated(schedule.values(self.anatomy.model))
        assert checker.find_violation(self.model, values) is None
        sign = 1 if self.model.objective.minimize else -1
        assert self.anatomy.offset + sum(schedule.costs) == sign * checker.objective_value(self.model, values)

    def step(self, schedule, part):
        self.assert_valid(schedule)
        assert sum(schedule.costs) <= sum(self.schedule.costs)
        cut = Cut(self.anatomy, schedule, part)
        engine = Engine(translation := Translation(cut.model, kept_orders=cut.kept_orders))
        same = Run(engine, 600, QUICK, "stop_after_first_solution:true")
        same.fix(translation.assignment(cut.present_values()))
        same.cap_cost(cut.cost)
        assert same.solve().solution is not None
        if (solution := wild_solution(engine, self.random)) is not None:
            self.schedule = cut.applied(translation.decode(solution))
            self.assert_valid(self.schedule)
            assert sum(self.schedule.costs) - sum(schedule.costs) == translation.cost_of(solution) - cut.cost

    def try_each_way(self):
        ways = Chooser(self.anatomy, self.random).ways
        for way in [*ways.values(), *[ways.get("window")] * 3]:
            if way:
                self.step(*way(self.schedule, self.random.randint(1, 5)))


@pytest.mark.parametrize("seed", range(len(CONSTRUCTS) * ROUNDS))
def test_parts_of_mixed_shops(seed):
    own = CONSTRUCTS[seed % len(CONSTRUCTS)]
    constructs = [own, *some_constructs(seed)[: seed % 4]]
    walk = Walk(mixed_model(seed, constructs, jobs=6), Random(seed))
    if walk.schedule:
        walk.try_each_way()
    assert walk.schedule or len(constructs) > 1 or own == "windows"


def test_parts_of_every_construct():
    solved = 0
    for seed in range(150 * ROUNDS):
        random = Random(seed)
        case = grammar.mixed_case(random.choice)
        case.objective = case.objective or " - ".join(f"end_of({name})" for name in case.intervals)
        walk = Walk(recorded(case), random)
        solved += bool(walk.schedule)
        for _ in range(4 if walk.schedule else 0):
            roots = random.sample(list(walk.anatomy.activities), len(walk.anatomy.activities))
            free = random.randint(0, 2)
            held = [root for root in roots[free : free + random.randint(0, 2)] if walk.schedule.present[root]]
            walk.step(walk.schedule, Part(roots[:free], held))
    assert solved >= 50 * ROUNDS


def test_a_period_keeps_its_times_when_a_solution_leaves_them_out():
    rules = ["always_equal(oven, a, 0)", "always_equal(oven, (2, 9), 1)"]
    model = recorded(Case({"a": {"size": 3, "end": (0, 30)}}, rules, "end_of(a)", ["oven = StateFunction()"]))
    walk = Walk(model, Random(0))
    walk.schedule = priced_schedule(walk.anatomy, {"t0.start": 20, "t0.end": 23})
    cut = Cut(walk.anatomy, walk.schedule, Part([0]))
    engine = Engine(Translation(cut.model, kept_orders=cut.kept_orders))
    best = cut.applied(engine.translation.decode(Run(engine, 600, QUICK).solve().solution))
    walk.assert_valid(best)
    assert best.ends[0] == 12


PLAIN = {
    "shop": generators.shop(1, jobs=5, machines=4, flexible=True, weighted=True),
    "project": generators.crowded_project(1, size=14, modes=2),
    "tour": generators.tour(1),
}


@pytest.mark.parametrize("name", PLAIN)
def test_parts_of_lifted_files(name):
    for seed in range(ROUNDS):
        Walk(Model.of(PLAIN[name]), Random(seed)).try_each_way()


@pytest.mark.parametrize("name", PLAIN)
def test_steps_improve_a_poor_schedule(name):
    walk = Walk(Model.of(PLAIN[name]), Random(0))
    walk.try_each_way()
    schedule, improver = walk.schedule, Improver(walk.anatomy, seed=0)
    for _ in range(100):
        schedule = improver.step(schedule, 600)
        walk.assert_valid(schedule)
        if sum(schedule.costs) < sum(walk.schedule.costs):
            break
    assert sum(schedule.costs) < sum(walk.schedule.costs)


def test_the_bandit_follows_the_gains_and_starves_nobody():
    bandit = Bandit("abcd")
    for winner in "ac":
        chosen = []
        for _ in range(400):
            chosen.append(bandit.choose())
            bandit.learn(chosen[-1], 5 * (chosen[-1] == winner), 0.05)
        assert chosen[200:].count(winner) > 140
        assert set(chosen[200:]) == set("abcd")
