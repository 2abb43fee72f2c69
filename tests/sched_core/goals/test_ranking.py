"""Ranked goals and KPIs in the language, in a compiled file, and under PyCSP3's own `solve`."""

import itertools
import re

import pytest
from pycsp3 import OPTIMUM, bound, maximize, minimize, satisfy, solution, solve, value

from sched_core import (
    IntervalVar,
    ModelError,
    SeqNoOverlap,
    SequenceVar,
    StateFunction,
    always_equal,
    count_late,
    deadline,
    earliness,
    element,
    end_before_start,
    end_of,
    kpi,
    lexicographic,
    piecewise_linear,
    pulse,
    soft,
    start_of,
    tardiness,
    total_setup_cost,
    total_setup_time,
)
from sched_core.bridge import ranked_solving
from sched_core.export import current_model
from sched_model import checker
from schedport_xcsp.checker import objective_value
from tests.sched_core.proof.comparison import Compiled, recorded_model
from tests.sched_core.proof.search import solutions


def two_tasks():
    a, b = IntervalVar("a", start=(0, 3), size=2), IntervalVar("b", start=(0, 3), size=1, optional=True)
    satisfy(SeqNoOverlap([a, b]))
    return a, b


@pytest.mark.parametrize("optimize", [minimize, maximize])
@pytest.mark.parametrize("weight", [1, 1000])
def test_a_compiled_file_orders_all_schedules_as_the_ranking_does(optimize, weight):
    a, b = two_tasks()
    optimize(lexicographic(weight * tardiness(a, 3), -weight * end_of(b), 7, weight * start_of(a)))
    result = Compiled(recorded_model())
    assert (b'type="lex"' in result.text) == (weight > 1)
    assert max(map(int, re.findall(rb"\d+", result.text))) < 2**30
    goal, ranked = result.instance.objective, set()
    for values in solutions(result.instance, list(result.instance.variables), []):
        goals = checker.goal_values(checker.read_schedule(result.model, result.lowered.decode(values)))
        ranked.add((objective_value(goal, values), tuple(goals)))
    assert len(ranked) > 10 and goal.minimize == (optimize is minimize)
    for (cost, goals), (next_cost, next_goals) in itertools.pairwise(sorted(ranked)):
        assert cost < next_cost and goals < next_goals


def test_plain_solve_takes_the_goals_in_turn():
    a, b = IntervalVar("a", size=5), IntervalVar("b", size=2)
    satisfy(SeqNoOverlap([a, b]))
    maximize(lexicographic(-(10**6) * end_of(a), -(10**6) * end_of(b)))
    assert solve(solver="[ace,limit=600s]") is OPTIMUM
    assert (bound(), value(end_of(b))) == (-5 * 10**6, 7)
    assert 'cost="-5000000"' in str(solution())


@pytest.mark.parametrize(
    ("options", "shared"),
    [
        ("[ace,limit=2m]", "[ace,limit=30s]"),
        ("[choco,limit=[5sols,60s]]", "[choco,limit=[5sols,30s]]"),
        ("-t=9000ms -s=3", "-t=30s -s=3"),
        ("[ace,limit=5sols]", "[ace,limit=5sols]"),
    ],
)
def test_each_form_of_a_time_limit_is_shared(options, shared):
    assert ranked_solving._limited(options, 30) == shared


def test_a_new_objective_ends_the_ranking():
    a, b = two_tasks()
    minimize(lexicographic([end_of(a), lexicographic(end_of(b), start_of(a))]))
    assert len(current_model().goals) == 3
    minimize(end_of(a))
    assert len(current_model().goals) == 1


def test_the_horizon_leaves_room_for_a_later_goal():
    a = IntervalVar("a", size=2)
    minimize(lexicographic(count_late(a, 500), earliness(a, 400)))
    horizon = current_model().horizon
    assert horizon.kind == "proved" and horizon.time >= 400


def test_a_kpi_asks_nothing_of_a_schedule():
    a = IntervalVar("a", size=2)
    kpi("price", element([4, 5], start_of(a)))
    kpi("on time", end_of(a) <= 3)
    model = current_model()
    assert (model.definitions, model.warnings) == ({}, ())
    schedules = [checker.read_schedule(model, {"t0.start": start, "t0.end": start + 2}) for start in (1, 7)]
    assert [list(checker.violations(each)) for each in schedules] == [[], []]
    assert list(map(checker.kpi_values, schedules)) == [{"price": 5, "on time": 1}, {"on time": 0}]


def test_due_dates_are_kept_for_the_plan():
    a, b = two_tasks()
    minimize(tardiness({"x": a, "y": b}, {"y": 9, "x": 4}) + count_late(a, 3) + earliness(b, 1))
    assert current_model().due_dates == {a.number: 3, b.number: 9}


def test_a_soft_constraint_in_no_goal_gets_a_warning():
    a, _ = two_tasks()
    soft(deadline(a, 2))
    (warning,) = current_model().warnings
    assert "the cost of this soft constraint is in no goal" in warning


@pytest.mark.parametrize(
    ("code", "message"),
    [
        (lambda a, b: lexicographic(), "there is no goal"),
        (lambda a, b: lexicographic(end_of(a), b), "goal 2 must be an integer or an expression"),
        (lambda a, b: lexicographic(end_of(a), [end_of(b)]), "goal 2 must be one expression"),
        (lambda a, b: -lexicographic(end_of(a)), "a ranking and not a number"),
        (lambda a, b: kpi(end_of(a), "end"), "the name comes first"),
        (lambda a, b: [kpi("end", end_of(x)) for x in (a, b)], "'end' is already used"),
        (lambda a, b: tardiness([a, b], [3]), "the due dates are 1, but the intervals are 2"),
        (lambda a, b: tardiness(a, None), "the due date must be an integer"),
        (lambda a, b: satisfy(soft(deadline(a, 2))), "Put it in a goal"),
        (lambda a, b: soft(deadline(a, 2), -1), "must not be negative"),
        (lambda a, b: soft(end_of(a)), "is a number, not a constraint"),
        (lambda a, b: piecewise_linear(a, [(0, 0), (6, 4), (10, 5)]), "by 2/3 in each step.* by 12"),
        (lambda a, b: piecewise_linear(a, [(5, 0), (3, 4)]), "point 2 lies before"),
        (lambda a, b: total_setup_time(SequenceVar([a, b])), "no SeqNoOverlap has given it a matrix"),
        (lambda a, b: total_setup_cost([a, b], [[0]]), "too small for IntervalVar"),
        (lambda a, b: end_before_start(a, b, 3, max_delay=2), "max_delay is 2, less than the delay of 3"),
        (lambda a, b: pulse((5, 3), 1), r"the period \(5, 3\) ends before it starts"),
        (lambda a, b: always_equal(StateFunction(), (0, 2**30), 1), "must end before INTERVAL_MAX"),
    ],
)
def test_bad_input_is_named(code, message):
    with pytest.raises(ModelError, match=message):
        code(*two_tasks())
