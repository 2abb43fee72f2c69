"""Ranked goals in a race. The right answers come from trying every order of a few tasks on one machine."""

import itertools
import json
from dataclasses import dataclass, replace
from math import inf

import pytest

from sched_model.analysis.horizon import with_horizon
from sched_model.building import add, maximum, mul, neg, sub
from sched_model.constructs.intervals import Interval
from sched_model.constructs.sequences import Disjunctive, Sequence
from sched_model.model import Horizon, Model
from sched_model.storage import save_model
from schedport.compiling.problem import Problem
from schedport.race import agenda
from schedport.race.ledger import Ledger
from schedport.race.outcome import result_of
from schedport.race.race import Race
from schedport.registry import Backend, Registry
from schedport.settings import Settings
from schedport.supervision.clock import Clock
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Objective
from schedport_xcsp.terms import op
from tests.support import run_json, schedport

SIZES, DUE = [3, 1, 4, 2, 2], [4, 9, 7, 12, 12]


def goals_of(ends, weight=1):
    """The worst lateness leaves many ties, which the other two goals break in opposite ways."""
    lateness = [maximum(sub(end, due), 0) for end, due in zip(ends, DUE, strict=True)]
    return [mul(goal, weight) for goal in (maximum(*lateness), add(ends[3], ends[4]), ends[1], neg(ends[4]))]


def best_by_brute_force(weight=1):
    def costs(order):
        ends = dict(zip(order, itertools.accumulate(SIZES[x] for x in order), strict=True))
        return goals_of([ends[x] for x in range(len(SIZES))], weight)

    return min(map(costs, itertools.permutations(range(len(SIZES)))))


def shop(minimize=True, weight=1):
    """The horizon leaves no idle time, so the orders are all the schedules."""
    tasks = tuple(Interval(x, f"task{x}", size=(size, size)) for x, size in enumerate(SIZES))
    numbers = tuple(range(len(tasks)))
    machine = Sequence(0, "machine", numbers, numbers)
    goals = goals_of([f"t{x}.end" for x in numbers], weight if minimize else -weight)
    model = Model(
        {}, tasks, (machine,), constraints=(Disjunctive(machine),), horizon=Horizon("given", sum(SIZES))
    )
    return with_horizon(model.with_goals(Objective(minimize, "sum", (goal,), (1,)) for goal in goals))


def problem_of(model, folder):
    save_model(model, folder / "model.json")
    return Problem(folder / "model.json", model)


def real(name):
    return Registry().installed(name)


@pytest.fixture
def solved(tmp_path):
    def run(model, *solvers, until=lambda race: False, **settings):
        race = Race(problem_of(model, tmp_path), Settings(**settings), Clock(90), tmp_path)
        race.run(solvers, on_tick=lambda race: until(race) and race.clock.interrupt())
        return result_of(race, [])

    return run


@pytest.mark.parametrize(("solver", "minimize"), [("cosoco", True), ("cosoco", False), ("ortools", False)])
def test_a_solver_proves_each_goal_in_turn(solved, solver, minimize):
    result = solved(shop(minimize), real(solver))
    expected = [cost if minimize else -cost for cost in best_by_brute_force()]
    assert (result.status, result.objectives) == ("OPTIMUM", expected)
    assert (result.objective, result.bound, result.solvers[0].status) == (expected[0], expected[0], "OPTIMUM")
    assert [result.trace[-1].objective, *result.trace[-1].later_objectives] == expected


def test_goals_whose_weighted_sum_needs_50_bits_suit_a_32_bit_solver(solved):
    result = solved(shop(weight=1000), real("cosoco"))
    assert (result.status, result.objectives) == ("OPTIMUM", best_by_brute_force(1000))


@pytest.mark.parametrize(("minimize", "weight"), [(True, 1), (False, 10**7)])
def test_the_local_search_ranks_the_goals_itself_and_proves_nothing(solved, minimize, weight):
    best = tuple(best_by_brute_force(weight))
    result = solved(shop(minimize, weight), real("local"), until=lambda race: race.ledger.best_costs == best)
    assert (result.status, result.objectives) == ("SAT", [cost if minimize else -cost for cost in best])


def test_compared_solvers_each_prove_all_the_goals(solved):
    twin = real("cosoco")
    twin = Renamed(**{**vars(twin), "info": replace(twin.info, name="twin")})
    result = solved(shop(), real("cosoco"), twin, compare=True)
    assert [each.status for each in result.solvers] == ["OPTIMUM", "OPTIMUM"]


@dataclass(frozen=True)
class Renamed(Backend):
    def call(self, hook, **arguments):
        return super().call(hook, job=replace(arguments["job"], solver="cosoco"))


@dataclass(frozen=True)
class NeverEnding(Backend):
    """A real solver that, in some of its starts, shows its solutions but withholds its proof and hangs."""

    starts: tuple[int, ...] = ()

    def call(self, hook, **arguments):
        answer = super().call(hook, **arguments)
        if hook == "schedport_command" and arguments["job"].seed in self.starts:
            return ["sh", "-c", '"$@" | grep -v "^s "; exec sleep 600', "sh", *answer]
        return answer


def test_later_goals_improve_though_the_first_is_never_proved(solved, monkeypatch):
    monkeypatch.setattr(agenda, "_TURN_SHARE", 0.002)
    solver = NeverEnding(**vars(real("cosoco")), starts=(0, *range(4, 99)))
    result = solved(
        shop(), solver, until=lambda race: race.ledger.unproved_ranks() == [0] and race.ledger.best
    )
    assert (result.status, result.objectives, result.bound) == ("SAT", best_by_brute_force(), None)


@dataclass(frozen=True)
class Secretive(Backend):
    """A real solver that, in its first start, shows its solutions only when it is stopped."""

    def call(self, hook, **arguments):
        answer = super().call(hook, **arguments)
        if hook == "schedport_command" and arguments["job"].seed == 0:
            show = """trap 'echo "$all" | grep "^v "; exit' TERM"""
            script = f'all=$("$@"); {show}; echo "$all" | grep "^o "; sleep 600'
            return ["sh", "-c", script, "sh", *answer]
        return answer


def test_a_solver_that_only_claims_is_stopped_in_time_for_the_later_goals(solved, monkeypatch):
    monkeypatch.setattr(agenda, "_TURN_SHARE", 0.002)
    result = solved(shop(), Secretive(**vars(real("cosoco"))))
    assert (result.status, result.objectives) == ("OPTIMUM", best_by_brute_force())


def test_time_that_is_left_goes_back_to_the_first_goal(solved, monkeypatch):
    monkeypatch.setattr(agenda, "_TURN_SHARE", 0.002)
    result = solved(shop(), NeverEnding(**vars(real("cosoco")), starts=(0,)))
    assert (result.status, result.objectives) == ("OPTIMUM", best_by_brute_force())


def test_a_proved_first_goal_is_no_optimum(solved):
    solver = NeverEnding(**vars(real("cosoco")), starts=(1,))
    result = solved(shop(), solver, until=lambda race: len(race.entrants[0].attempts) == 2)
    first = best_by_brute_force()[0]
    assert (result.status, result.objective, result.bound) == ("SAT", first, first)
    assert result.solvers[0].status != "OPTIMUM"
    assert result.warnings == ["goal 1 is proved optimal, but goal 2 is not"]


def pair(*goals):
    model = Model({"a": Domain.between(0, 9), "b": Domain.between(0, 9)})
    return model.with_goals(Objective(True, "sum", (goal,), (1,)) for goal in goals)


def test_a_later_goal_that_may_have_no_value_rules_schedules_out_from_the_start(solved):
    result = solved(pair("a", op("div", "b", "a")), real("cosoco"))
    assert (result.status, result.objectives, result.conflicts) == ("OPTIMUM", [1, 0], [])


def test_a_proof_about_a_later_goal_speaks_only_of_its_limits(tmp_path):
    ledger = Ledger(problem_of(pair("a", "b"), tmp_path))
    ledger.submit("finder", {"a": 3, "b": 5}, 0)
    ledger.raise_floor("prover", 5, limits=(3,))
    ledger.submit("finder", {"a": 4, "b": 0}, 0)
    assert (ledger.best_costs, ledger.unproved_ranks(), ledger.conflicts) == ((3, 5), [0], [])
    ledger.submit("finder", {"a": 2, "b": 7}, 0)
    assert (ledger.floor(rank=1), ledger.unproved_ranks()) == (5, [0, 1])
    ledger.submit("finder", {"a": 3, "b": 4}, 0)  # not the best, but within the limits
    assert (ledger.best_costs, ledger.floor(rank=1)) == ((2, 7), -inf)
    assert ledger.conflicts == [
        "prover: it claimed that nothing is better than 5 for goal 2, but finder has a checked solution of 4"
    ]


SAW = """
from datetime import date, datetime, timedelta
from pycsp3 import *
from sched_core import *

set_timescale(datetime(2027, 1, 4), timedelta(minutes=1))
shift = Calendar({"mon-fri": "08:00-16:00"}, closed=[date(2027, 1, 5)])
rush = IntervalVar("rush", size=timedelta(hours=10))
stock = IntervalVar("stock", size=timedelta(hours=2))
satisfy(SeqNoOverlap(SequenceVar([rush, stock], name="saw", calendar=shift)))
late = kpi("late", tardiness(rush, datetime(2027, 1, 6, 10)))
minimize(lexicographic(late, end_of(stock)))
"""


def test_a_dated_script_with_a_calendar_and_ranked_goals(tmp_path):
    (script := tmp_path / "saw.py").write_text(SAW)
    result = run_json(script)
    assert (result["status"], result["objectives"], result["kpis"]) == ("OPTIMUM", [0, 3600], {"late": 0})
    assert (result["objective"], result["gap"], result["warnings"]) == (0, 0, [])
    assert {name: span["end"] for name, span in result["intervals"].items()} == {"rush": 3480, "stock": 3600}

    # A start that is as good in the first goal, and worse in the second, is improved on.
    result["intervals"]["stock"] = {"start": 3540, "end": 3660}
    (start := tmp_path / "start.json").write_text(json.dumps(result))
    out = tmp_path / "out"
    again = run_json(script, "--start-from", start, "--solvers", "cosoco", "--out", out)
    assert [point["later_objectives"] for point in again["trace"]] == [[3660], [3600]]
    assert again["status"] == "OPTIMUM"
    checked = schedport("check", out / "instance.xml", out / "cosoco.log")
    assert checked.returncode == 0, checked.stdout + checked.stderr


def test_a_model_with_ranked_goals_is_explained_and_compiled(tmp_path):
    (script := tmp_path / "saw.py").write_text(SAW + "satisfy(deadline(rush, datetime(2027, 1, 5)))")
    explained = schedport("explain", script)
    assert "deadline(rush, 2027-01-05 00:00)" in explained.stdout, explained.stdout + explained.stderr
    script.write_text(SAW)
    compiled = schedport("compile", script, "-o", tmp_path / "saw.xml")
    assert "the sum of the ranked goals with the weights" in compiled.stderr
