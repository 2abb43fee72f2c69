"""The inferred horizon keeps an optimum, or else says that it may not."""

import os
import random
import re

import pytest

from sched_core import ModelError
from tests.sched_core.proof import grammar
from tests.sched_core.proof.comparison import Case, compiled, recorded
from tests.sched_core.proof.solvers import answer

OPEN = {"a": {"size": 3}, "b": {"size": 2}, "c": {"size": 4, "optional": True}}
MACHINE = "SeqNoOverlap([a, b, c]), presence_of(c)"


def outcome(constraints, objective, intervals=OPEN, **options):
    result = compiled(Case(intervals, constraints, objective, **options))
    return answer("cosoco", result.text), [result.model.horizon.doubt] if result.model.horizon.doubt else []


@pytest.mark.parametrize(
    ("constraint", "objective", "optimum"),
    [
        (MACHINE, "makespan([a, b, c])", 9),
        (MACHINE, "Sum([end_of(a), 2 * end_of(b), end_of(c)])", 18),
        (MACHINE, "Sum([max(0, end_of(x) - 4) for x in (a, b, c)])", 6),
        (MACHINE, "Sum([abs(end_of(x) - 50) for x in (a, b, c)])", 5),
        (MACHINE, "max(0, 70 - end_of(a)) + span_length([a, b, c])", 9),
        ("disjunctive([a, b], [[0, 20], [30, 0]])", "makespan([a, b])", 25),
        ("end_before_start(a, b, 40)", "end_of(b)", 45),
        ("start_of(b) >= end_of(a) + 40", "end_of(b)", 45),
        ("start_of(b) - start_of(a) == 40", "end_of(b)", 42),
        ("start_at_start(a, b, -40)", "end_of(a)", 43),
        ("If(start_of(a) < 90, Then=start_of(b) > 95)", "makespan([a, b])", 93),
        ("release_date(a, 500)", "end_of(a)", 503),
        ("forbid_extent(a, [(1, 200)])", "end_of(a)", 203),
        ("step_at(80, 1) - pulse(a, 1) >= 0", "end_of(a)", 83),
        ("always_in(pulse(a, 1), (0, 60), 0, 0)", "end_of(a)", 63),
        ("end_before_start(a, b, length_of(c) + 9), presence_of(c)", "end_of(b)", 18),
        ("True", "element([9] * 40 + [1], start_of(a))", 1),
        ("z == makespan([a, b]) - 3", "z", 0),
    ],
)
def test_ordinary_models_are_proved_without_a_warning(constraint, objective, optimum):
    assert outcome([constraint], objective) == (optimum, [])


@pytest.mark.parametrize(
    ("constraint", "objective"),
    [
        ("True", "-start_of(a)"),
        ("start_of(a) % 24 == 8", "end_of(a)"),
        ("start_of(a) + start_of(b) >= 100", "makespan([a, b])"),
        ("Increasing([start_of(a), start_of(b)])", "end_of(a)"),
    ],
)
def test_other_models_carry_a_warning_that_names_the_horizon_and_the_line(constraint, objective):
    horizon = recorded(Case(OPEN, [constraint], objective)).horizon
    assert horizon.kind == "assumed"
    assert f"end by {horizon.time}," in horizon.doubt
    # An objective, or a constraint of PyCSP3's, has the line of the call that posted it.
    is_own_formula = constraint.startswith("start_of")
    assert ("stated at <case>:1" if is_own_formula else "stated at comparison.py:") in horizon.doubt


def test_a_given_horizon_bounds_only_what_has_no_bound():
    intervals = {"a": {"size": 3}, "b": {"size": 2, "start": (0, 90)}}
    found = outcome([], "end_of(a) + end_of(b)", intervals, setup=["set_horizon(10)"], maximize=True)
    assert found == (10 + 92, [])


@pytest.mark.parametrize("group", ["alternative(a, [b, c])", "span(a, [b, c])", "synchronize(a, [b])"])
def test_a_declared_bound_is_not_cut_by_an_open_interval_that_stands_for_it(group):
    intervals = {"a": {}, "b": {"size": 2, "end": (0, 90), "optional": True}, "c": OPEN["c"]}
    assert outcome([group], "end_of(b)", intervals, maximize=True)[0] == 90


@pytest.mark.parametrize("late", ["deadline(a, 90)", "end_of(a) <= 90", "start_of(a) < 90"])
def test_a_posted_date_does_not_lift_a_given_horizon(late):
    found = outcome([late], "end_of(a)", {"a": {"size": 2}}, setup=["set_horizon(10)"], maximize=True)
    assert found == (10, [])


def test_a_given_horizon_holds_for_the_open_member_of_an_alternative():
    intervals = {"a": {}, "b": {"size": 2, "end": (0, 90), "optional": True}, "c": OPEN["c"]}
    found = outcome(
        ["alternative(a, [b, c])"], "end_of(c)", intervals, setup=["set_horizon(9)"], maximize=True
    )
    assert found == (9, [])


def test_the_length_of_an_alternative_is_known_to_be_short():
    intervals = {"a": {}, "b": {"size": 2, "optional": True}, "c": OPEN["c"], "d": {"size": 1}}
    constraints = ["alternative(a, [b, c])", "start_of(d) >= end_of(a) + length_of(a)"]
    assert recorded(Case(intervals, constraints, "end_of(d)")).horizon.time == 9


def test_anything_may_be_said_of_bounded_intervals():
    intervals = {"a": {"size": 3, "start": (0, 50)}, "b": {"size": 2}}
    assert outcome(["start_of(a) % 24 == 20", "end_before_start(a, b)"], "-start_of(a)", intervals) == (
        -44,
        [],
    )


@pytest.mark.parametrize(
    ("statement", "optimum"),
    [
        ("disjunctive([a, b], [[0, INTERVAL_MAX], [1, 0]])", 6),
        ("always_in(pulse(a, 1) + pulse(b, 1), (INTERVAL_MIN, INTERVAL_MAX), 0, 1)", 5),
        ("forbid_start(a, [(0, 2), (4, INTERVAL_MAX)])", 5),
    ],
)
def test_interval_max_means_for_ever_and_needs_no_time(statement, optimum):
    result = compiled(Case({"a": OPEN["a"], "b": OPEN["b"]}, [statement], "makespan([a, b])"))
    assert result.model.horizon.time < 20
    assert answer("cosoco", result.text) == optimum


def test_a_deadline_counts_as_a_declared_bound():
    assert outcome(["deadline(a, 70)"], "start_of(a)", {"a": {"size": 3}}, maximize=True) == (67, [])


def test_a_mandatory_interval_beyond_the_given_horizon_is_an_error():
    with pytest.raises(ModelError, match=r"'a'.*cannot fit within the horizon 2"):
        compiled(Case(OPEN, [], setup=["set_horizon(2)"]))


def test_a_mandatory_interval_with_too_little_open_time_is_an_error():
    task = {"end": (0, 10), "intensity": [(0, 1), (2, 0), (8, 1), (50, 0)]}
    assert outcome([], "end_of(a)", {"a": {**task, "size": 4}}) == (10, [])
    with pytest.raises(ModelError, match=r"'a'.*cannot fit within its bounds with its intensity"):
        recorded(Case({"a": {**task, "size": 5}}, []))


OPEN_INTERVALS = [
    *({"size": size} for size in (0, 1, 2, (0, 2), (1, 2**30 - 1), None)),
    {"start": (2, 2**30 - 1), "size": 1},
    {"start": (0, 2), "size": 1},
    {"size": 2, "intensity": [(0, 2), (1, 0), (3, 1)], "granularity": 2},
]
DATED = [
    "start_of($a) >= end_of($b) + 5",
    "end_of($a) != end_of($b)",
    "length_of($a) > 4",
    "overlap_length($a, $b) == 0",
    "abs(start_of($a) - end_of($b)) >= 6",
    "Not($C)",
    "$a >= 7",
]


def test_without_a_warning_more_time_never_helps():
    compared = 0
    for number in range(int(os.environ.get("SCHED_CORE_MODELS", "100"))):
        pick = random.Random(number).choice
        specs = [{**pick(OPEN_INTERVALS), "optional": pick([False, False, True])} for _ in range(4)]
        topics = [*grammar.CONSTRAINTS.values(), grammar.STATE_CONSTRAINTS, DATED, DATED]
        constraints = [grammar.filled(pick(pick(topics)), pick) for _ in range(3)]
        objective = grammar.filled(pick(grammar.PLAIN_EXPRESSIONS), pick)
        if re.search("_time", " ".join([*constraints, objective])):
            continue
        case = grammar.case_of(specs, constraints, objective, pick)
        case.maximize = pick([False, False, True])
        try:
            inferred = compiled(case)
        except ModelError:
            continue
        if inferred.model.horizon.kind == "proved":
            case.setup.append(f"set_horizon({inferred.model.horizon.time + 12})")
            assert answer("cosoco", inferred.text) == answer("cosoco", compiled(case).text), (number, case)
            compared += 1
    assert compared >= 20
