"""The instance is as small as a skilled modeller's, and the same at each run."""

import os
import subprocess
import sys
from collections import Counter

import pytest
from lxml import etree
from pycsp3 import Sum, minimize, satisfy

import sched_core as s
from tests.sched_core.proof.comparison import compile_model
from tests.sched_core.proof.solvers import COMMANDS, answer
from tests.support import ROOT


def kinds(result):
    return Counter(type(constraint).__name__ for constraint in result.instance.constraints)


def flexible_shop(name):
    task = s.IntervalVarArray(3, name=name)
    on = s.IntervalVarArray([3, 2], size_range=lambda i, m: 1 + i + m, optional=True, name=f"{name}_on")
    satisfy([s.alternative(task[i], on[i]) for i in range(3)], [s.SeqNoOverlap(on[:, m]) for m in range(2)])
    return task, on


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [
        ("auto", {"Extension": 3, "NoOverlapBoxes": 1}),
        ("cumulative", {"Sum": 6, "Cumulative": 2}),
        ("pairwise", {"Sum": 6, "Intension": 6}),
        ("global", {"Sum": 6, "Intension": 6}),
    ],
)
def test_encodings_of_a_flexible_shop(encoding, expected):
    s.set_encoding(encoding)
    minimize(s.makespan(flexible_shop("task")[0]))
    result = compile_model()
    assert kinds(result) == expected
    assert {answer(solver, result.text) for solver in (COMMANDS if encoding == "auto" else ["cosoco"])} == {4}


def test_scenarios_share_their_choices():
    (_, one), (_, two) = flexible_shop("dry"), flexible_shop("wet")
    satisfy(s.all_present_or_all_absent([one[i, m], two[i, m]]) for i in range(3) for m in range(2))
    result = compile_model()
    assert len(result.instance.variables) == 3 + 2 * 3 * 2
    assert kinds(result) == {"Extension": 6, "NoOverlapBoxes": 2}


def test_the_modes_of_an_activity_are_one_task_and_one_table():
    task = s.IntervalVarArray(3)
    modes = s.IntervalVarArray([3, 2], size_range=lambda i, m: 2 + m, optional=True)
    load = sum(s.pulse(modes[i, m], 3 - m) for i in range(3) for m in range(2))
    satisfy([s.alternative(task[i], modes[i]) for i in range(3)], load <= 4)
    result = compile_model()
    assert kinds(result) == {"Extension": 3, "Cumulative": 1}
    assert len(result.instance.variables) == 3 * 5


def test_one_successor_encoding_serves_all_users_and_is_linear():
    orders = s.IntervalVarArray(6, start=(0, 9), size_range=1)
    line = s.SequenceVar(orders, [0, 1, 0, 1, 2, 2])
    cost = s.ElementMatrix([[0, 3, 5], [2, 0, 4], [7, 1, 0]])
    satisfy(s.SeqNoOverlap(line), s.previous(line, orders[0], orders[1]))
    minimize(Sum(cost[kind, s.next_arg(line, x)] for kind, x in zip(line.types, orders, strict=True)))
    result = compile_model()
    assert kinds(result) == {"AllDifferent": 1, "Circuit": 1, "Element": 12, "Intension": 2}
    assert {answer(solver, result.text) for solver in COMMANDS} == {6}


def test_no_construct_but_intensity_grows_with_the_horizon():
    def size(horizon):
        a, b, c = tasks = s.IntervalVarArray(3, start=(0, horizon), size_range=(1, 5), optional=True)
        oven, level = s.StateFunction("oven", [[0, 2], [1, 0]]), s.step_at_start(a, 2) - s.pulse(b, 1)
        satisfy(
            s.SeqNoOverlap(tasks, [[0, 9, 1], [1, 0, 1], [1, 1, 0]], is_direct=True),
            s.always_in(level, (2, horizon), 0, 1),
            s.forbid_extent(c, [(5, horizon - 9)]),
            [s.always_equal(oven, a, 0, True), s.always_constant(oven, b), s.sets_state(c, oven, 0, 1)],
        )
        result = compile_model()
        return len(result.instance.variables), len(result.instance.constraints), len(result.text.split())

    assert size(100) == size(1_000_000)


def test_names_are_readable_valid_and_distinct():
    for name in ["découpe <1>", "decoupe 1", "[bold]", "1st", "漢字", 'a"b\x01']:
        s.IntervalVar(name, start=(0, 3), size=1)
    result = compile_model()
    ids = [node.get("id") for node in etree.fromstring(result.text)[0]]
    assert ids[:6] == [
        "decoupe_1_start",
        "decoupe_1_start_2",
        "bold_start",
        "v1st_start",
        "start",
        "a_b_start",
    ]
    assert "漢字" in [interval.name for interval in result.model.intervals]


def test_the_same_model_gives_the_same_bytes():
    script = (
        "import hashlib, random\n"
        "from tests.sched_core.proof import comparison, grammar\n"
        "for template in sum(grammar.CONSTRAINTS.values(), grammar.STATE_CONSTRAINTS):\n"
        "    case = grammar.case_for(template, 'optional', random.Random(0).choice)\n"
        "    print(hashlib.sha256(comparison.compiled(case).text).hexdigest())\n"
    )
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", script], cwd=ROOT, env={**os.environ, "PYTHONHASHSEED": seed}
        )
        for seed in ("1", "2")
    )
    assert first == second
    assert len(set(first.split())) > 80


def test_a_budget_weighs_each_alternative_once():
    task = s.IntervalVarArray(3, name="task")
    mode = s.IntervalVarArray([3, 2], size_range=lambda _, m: 1 + m, optional=True, name="mode")
    spent = Sum(s.presence_of(mode[i][m]) * (5 - 2 * m) for i in range(3) for m in range(2))
    satisfy([s.alternative(task[i], mode[i]) for i in range(3)], s.chain(task), spent <= 11)
    minimize(s.makespan(task))
    result = compile_model()
    (budget,) = (each for each in result.instance.constraints if type(each).__name__ == "Sum")
    assert [list(result.instance.variables[share]) for share in budget.terms] == [[3, 5]] * 3
    assert answer("cosoco", result.text) == 1 + 2 + 2
