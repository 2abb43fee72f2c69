"""CP Optimizer lists just the schedules that the definitions allow.

It shares no code with the lowering or with CP-SAT's back end, and its constructs are the ones that the
language was modelled on. `SCHED_CORE_MODELS=500` takes every template with every kind of interval, and that
many mixed models.
"""

import os
import random

import pytest

import sched_core
from schedport_plugins.cpoptimizer import find_program
from tests.sched_core.proof import grammar
from tests.sched_core.proof.comparison import (
    EVERY_CASE,
    Case,
    assert_same,
    expected_solutions,
    recorded,
    visible,
)

pytest.importorskip("docplex")
pytestmark = pytest.mark.skipif(find_program() is None, reason="CP Optimizer is not installed")

TOPICS = {
    **{topic: (templates, False) for topic, templates in grammar.CONSTRAINTS.items()},
    **{f"values of {topic}": (templates, True) for topic, templates in grammar.EXPRESSIONS.items()},
    "states": (grammar.STATE_CONSTRAINTS, False),
}


def count_of_same_solutions(case):
    from tests.sched_core.proof.oracle import oracle_solutions

    try:
        model = recorded(case)
    except sched_core.ModelError:  # the other routes' tests hold that such a model has no solution
        return 0
    found = set()
    for values, objective in oracle_solutions(model):
        intervals, z, checked_objective = visible(model, values)
        assert objective == checked_objective, (case, values)
        found.add((intervals, z, objective))
    assert_same("CP Optimizer", case, expected_solutions(case), found)
    return len(found)


@pytest.mark.parametrize("topic", TOPICS)
def test_each_construct_has_the_solutions_of_its_definition(topic):
    templates, is_expression = TOPICS[topic]
    count = 0
    for template in templates if EVERY_CASE else templates[::4]:
        pick, profiles = random.Random(template).choice, grammar.profiles_for(template)
        for profile in profiles if EVERY_CASE else [pick(profiles)]:
            count += count_of_same_solutions(grammar.case_for(template, profile, pick, is_expression))
    assert count > 0


ON_A_MACHINE = [
    *((template, False) for template in grammar.CONSTRAINTS["sequence"]),
    *((template, True) for template in grammar.EXPRESSIONS["sequence_expr"]),
]


def case_on_a_machine(seed):
    """Only under a no-overlap does the back end use CP Optimizer's own sequence."""
    pick = random.Random(seed).choice
    template, is_expression = ON_A_MACHINE[seed % len(ON_A_MACHINE)]
    text = grammar.filled(template, pick)
    machines = [grammar.filled(pick(["SeqNoOverlap(seq)", "SeqNoOverlap(seq, $M, True)"]), pick)]
    machines += ["SeqNoOverlap(rev)"] if "rev" in text else []
    specs = [
        {
            "start": pick([(0, 2), (1, 3)]),
            "size": pick([1, 1, 0, (0, 1), (1, 2)]),
            "optional": pick([False, True]),
        }
        for _ in "abcd"
    ]
    if is_expression:
        return grammar.case_of(specs, machines, text, pick)
    return grammar.case_of(specs, [*machines, text], None, pick)


def test_the_order_of_a_machine_is_that_of_the_definitions():
    seeds = range(20 * len(ON_A_MACHINE)) if EVERY_CASE else range(0, len(ON_A_MACHINE), 2)
    assert sum(count_of_same_solutions(case_on_a_machine(seed)) for seed in seeds) > 0


@pytest.mark.parametrize(
    ("second", "rule"),
    [
        ("[c, b, a]", "same_common_subsequence(one, two)"),
        ("[c, b, a]", "same_sequence(one, two)"),
        ("[c, d]", "same_common_subsequence(one, two, [a, b], [d, c])"),
        ("[c, d]", "same_sequence(one, two, [b, a], [c, d])"),
    ],
)
def test_two_machines_with_one_order(second, rule):
    first = "[a, b]" if "d" in second else "[a, b, c]"
    intervals = {name: {"start": (0, 2), "size": 1, "optional": name != "a"} for name in "abcd"}
    setup = [f"one, two = SequenceVar({first}), SequenceVar({second})"]
    assert count_of_same_solutions(
        Case(intervals, ["SeqNoOverlap(one), SeqNoOverlap(two)", rule], None, setup)
    )


@pytest.mark.parametrize("size", [2, (1, 3), (0, 2)])
@pytest.mark.parametrize("rule", ["shortest", "exact"])
def test_work_that_pauses(size, rule):
    """With a full rate or none, the back end uses CP Optimizer's own intensity."""
    pace = {"intensity": [(1, 2), (3, 0), (5, 2)], "granularity": 2, "intensity_rule": rule}
    task = {"start": (0, 5), "end": (0, 9), "size": size, "optional": True, **pace}
    assert count_of_same_solutions(Case({"a": task}, [], "size_of(a, 7) + 10 * length_of(a)")) > 1


@pytest.mark.parametrize(
    "value", ["size_of_next(rev, a, 7, 9)", "type_of_prev(rev, b, z)", "(previous(rev, a, b)) + 0"]
)
def test_a_neighbours_position_in_a_sequence_with_types(value):
    intervals = {name: {"start": (0, 2), "size": 1 + (name == "c"), "optional": True} for name in "abc"}
    assert count_of_same_solutions(Case(intervals, ["SeqNoOverlap(rev)"], value, [grammar.SETUP["rev"]])) > 1


def test_the_start_of_a_neighbour_at_the_same_instant():
    intervals = {
        "a": {"start": (0, 2), "size": (0, 1)},
        "b": {"start": (0, 2), "size": 2, "optional": True},
        "c": {"start": (1, 3), "size": (0, 1)},
    }
    case = Case(intervals, ["SeqNoOverlap(seq)"], "start_of_prev(seq, c, 7, 2)", [grammar.SETUP["seq"]])
    assert count_of_same_solutions(case) > 0


def test_mixed_models_have_the_solutions_of_the_definitions():
    first = int(os.environ.get("SCHED_CORE_SEED", "0"))
    seeds = range(first, first + int(os.environ.get("SCHED_CORE_MODELS", "10")))
    assert sum(count_of_same_solutions(grammar.mixed_case(random.Random(seed).choice)) for seed in seeds) > 0
