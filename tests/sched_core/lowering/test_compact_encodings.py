"""The encodings that large models get, switched on for tiny ones and compared with the definitions."""

import random
import re

import pytest

from sched_model import checker
from sched_model.lowering import calendars, sequences, timing, transitions
from sched_model.names import field_name
from sched_model.window import INTERVAL_MAX
from schedport_xcsp.checker import find_violation
from tests.sched_core.proof.checks import check_template
from tests.sched_core.proof.comparison import (
    EVERY_CASE,
    Case,
    actual_solutions,
    assert_same_solutions,
    compiled,
    expected_solutions,
    visible,
)
from tests.sched_core.proof.grammar import EXPRESSIONS
from tests.sched_core.proof.solvers import COMMANDS, answer

SHARE = 1 if EVERY_CASE else 3
"""A quick run takes one case in this many."""


@pytest.fixture
def large(monkeypatch):
    monkeypatch.setattr(calendars, "MOST_ROWS", 0)
    monkeypatch.setattr(timing, "MOST_CLAUSES", 0)
    monkeypatch.setattr(sequences, "MOST_OWN_LISTS", 0)
    monkeypatch.setattr(transitions, "MOST_RIVALS", 0)


@pytest.fixture(params=["by type", "successors", "many types"])
def large_sequences(large, monkeypatch, request):
    monkeypatch.setattr(transitions, "MEMBERS_PER_TYPE", 1 if request.param == "by type" else 10)
    if request.param == "many types":
        monkeypatch.setattr(transitions, "MOST_TYPES_SEARCHED", 1)


def assert_each_solution_is_encoded(case):
    """Solutions that never were in the file, whose absent intervals have no times, get there too."""
    result = compiled(case)
    for places, z, _ in sorted(expected_solutions(case), key=str):
        values = {} if z is None else {"z": z}
        for x, place in enumerate(places):
            fields = zip(("present", "start", "end", "size"), (1, *place), strict=True) if place else ()
            values |= {field_name(x, field): value for field, value in fields}
        if checker.find_violation(result.model, values) is None:  # or else it needs another order of ties
            encoded = result.lowered.encode(values)
            assert encoded is not None and find_violation(result.instance, encoded) is None, (case, values)
            assert result.visible(encoded) == visible(result.model, values)


def calendar_case(seed):
    rng = random.Random(seed)
    times = sorted(rng.sample(range(-1, 8), rng.randint(1, 4)))
    task = {
        "start": (rng.randint(0, 2), rng.randint(2, 6)),
        "end": (rng.choice([0, 0, 4]), rng.randint(6, 9)),
        "size": rng.choice([0, 1, 2, 3, (0, 2), (1, 3)]),
        "length": rng.choice([(0, 9), (0, 9), (2, 4)]),
        "intensity": [(time, rng.choice([0, 0, 2, 2, 3, 4])) for time in times],
        "granularity": rng.choice([1, 2, 4]),
        "intensity_rule": rng.choice(["shortest", "shortest", "exact"]),
        "optional": rng.random() < 0.5,
    }
    if rng.random() < 0.7:
        return Case({"a": task}, [])
    main, other = {"start": (0, 7), "size": (0, 4)}, {"start": (5, 7), "size": 1, "optional": True}
    return Case({"a": main, "b": task | {"optional": True}, "c": other}, ["alternative(a, [b, c])"])


@pytest.mark.parametrize("most_rows", [0, 1000])
def test_calendars(monkeypatch, most_rows):
    monkeypatch.setattr(calendars, "MOST_ROWS", most_rows)
    solvable = [case for case in map(calendar_case, range(150 // SHARE)) if assert_same_solutions(case)]
    assert len(solvable) > 90 // SHARE
    for case in solvable:
        assert_each_solution_is_encoded(case)


def forbidden_case(seed):
    rng = random.Random(seed)

    def rule(x):
        starts = rng.sample(range(-2, 9), rng.randint(1, 4))
        periods = [
            (a, rng.choice([a + 1, a + 1, a + 2, a + 3, INTERVAL_MAX if a > 4 else a + 1])) for a in starts
        ]
        return f"forbid_{rng.choice(['start', 'end', 'extent'])}({x}, {periods})"

    task = {"start": rng.choice([(0, 8), (2, 6), "z"]), "size": rng.choice([0, 1, 2, (0, 2), (1, 3)])}
    if rng.random() < 0.6:
        return Case({"a": task | {"optional": rng.random() < 0.5}}, [rule("a"), rule("a")])
    member = {"start": (0, 8), "size": rng.choice([1, (0, 2)]), "optional": True}
    intervals = {"a": {"start": (0, 8), "size": (0, 2)}, "b": member, "c": member | {"start": 3, "size": 2}}
    return Case(intervals, ["alternative(a, [b, c])", rule("b"), rule("a")])


@pytest.mark.parametrize("most_clauses", [0, 8])
def test_forbidden_periods(monkeypatch, most_clauses):
    monkeypatch.setattr(timing, "MOST_CLAUSES", most_clauses)
    solvable = [case for case in map(forbidden_case, range(120 // SHARE)) if assert_same_solutions(case)]
    assert len(solvable) > 70 // SHARE
    for case in solvable:
        assert_each_solution_is_encoded(case)


MATRICES = [
    [[2, 2, 2], [2, 2, 2], [2, 2, 2]],
    [[0, 1, 1], [1, 0, 1], [1, 1, 0]],
    [[1, 1, 1], [0, 0, 0], [2, 2, 2]],
    [[0, 1, 2], [1, 1, 1], [1, 0, 0]],
    [[1, 0, 3], [0, 0, 0], [3, 0, 0]],
    [[0, -1, 0], [0, -1, 1], [1, 0, 0]],
    [[0, 1, 1], [INTERVAL_MAX, 0, 1], [1, 1, 0]],
]


def setup_case(seed):
    rng = random.Random(seed)

    def machine(members):
        types = [rng.randrange(3) for _ in members.split(",")]
        flags = rng.random() < 0.4, rng.random() < 0.2
        return f"SeqNoOverlap(SequenceVar([{members}], {types}), {rng.choice(MATRICES)}, *{flags})"

    def task(latest, sizes):
        starts = rng.choice([(0, latest), (0, latest), (0, 1), (latest - 1, latest + 1)])
        return {"start": starts, "size": rng.choice(sizes), "optional": rng.random() < 0.3}

    if rng.random() < 0.6:
        return Case({name: task(4, [1, 1, 1, 2, 0, (0, 1), (1, 2)]) for name in "abc"}, [machine("a, b, c")])
    shop = {"a": {"start": (1, 3), "size": (1, 2)}, "d": {"start": (0, 5), "size": 1}}
    shop |= {name: task(2, [1, 2, (1, 2)]) | {"optional": True} for name in "bc"}
    return Case(shop, ["alternative(a, [b, c])", machine("b, d"), machine(rng.choice(["d, c", "c, b, d"]))])


def check_setups(seeds):
    cases = [setup_case(seed) for seed in seeds]
    solvable = [case for case in cases if assert_same_solutions(case, ["auto", "global", "cumulative"])]
    assert len(solvable) > len(cases) / 2
    for case in solvable:
        assert_each_solution_is_encoded(case)


def test_setups_of_small_sequences():
    check_setups(range(100, 100 + 40 // SHARE))


def test_setups_of_large_sequences(large_sequences):
    check_setups(range(40 // SHARE))


@pytest.mark.parametrize("template", [*EXPRESSIONS["sequence_expr"][::3], *EXPRESSIONS["element"][-2:]])
def test_neighbours_in_shared_lists(large, template):
    check_template(template, is_expression=True)


@pytest.mark.parametrize(
    "period", [(0, INTERVAL_MAX), (2, INTERVAL_MAX), (50, INTERVAL_MAX), (50, 60), (9, 9)]
)
def test_a_limit_beyond_the_last_event(period):
    tasks = {name: {"start": (0, 2), "size": 1, "optional": True} for name in "abc"}
    level = "step_at_start(a, 2) - step_at_end(b, 1) + pulse(c, 2)"
    # The definitions list each time, so they get a period that begins and ends soon after the last event.
    short = min(period[0], 4), min(period[1], 5) if period[0] < period[1] else 4
    expected = expected_solutions(Case(tasks, [f"always_in({level}, {short}, 0, 1)"]))
    result = compiled(Case(tasks, [f"always_in({level}, {period}, 0, 1)"]))
    assert actual_solutions(result) == expected
    assert max(map(int, re.findall(rb"[0-9]+", result.text))) < 100


@pytest.mark.parametrize("solver", COMMANDS)
@pytest.mark.parametrize("make", [calendar_case, forbidden_case, setup_case])
def test_solvers_read_them_as_they_stand(large, monkeypatch, make, solver):
    monkeypatch.setattr(transitions, "MEMBERS_PER_TYPE", 1)
    for seed in range(4):
        case = make(seed)
        case.objective = " + ".join(
            f"{k + 1} * end_of({x}) - size_of({x})" for k, x in enumerate(case.intervals)
        )
        case.maximize = seed % 2 == 0
        values = [objective for *_, objective in expected_solutions(case)]
        if values:
            assert answer(solver, compiled(case).text) == (max if case.maximize else min)(values), case
