"""How the file grows with the model, and the refusal of one that is too large."""

from collections import Counter

import pytest
from pycsp3 import Sum, minimize, satisfy

import sched_core as s
from sched_model.lowering import lower, size
from schedport_xcsp.errors import Unsupported
from tests.sched_core.proof.comparison import compile_model, recorded_model

DAY = 1440


def kinds(result):
    return Counter(type(constraint).__name__ for constraint in result.instance.constraints)


@pytest.mark.parametrize("work", [lambda k: 90 * k, lambda k: (60 * k, 120 * k)], ids=["fixed", "ranged"])
def test_a_calendar_does_not_grow_with_the_unit_of_time(work):
    def words(k):
        steps = [
            step for day in range(10) for step in ((k * (day * DAY + 480), 2), (k * (day * DAY + 960), 0))
        ]
        s.IntervalVarArray(5, size_range=work(k), intensity=steps, granularity=2)
        return len(compile_model().text.split())

    assert words(1) == words(60) < 2000


def test_forbidden_periods_are_holes():
    task = s.IntervalVar("task", start=(0, 100), size=5)
    satisfy(
        s.forbid_extent(task, [(10, 20), (23, 30), (60, s.INTERVAL_MAX)]), s.forbid_start(task, [(40, 45)])
    )
    result = compile_model()
    assert str(result.instance.variables["task_start"]) == "0..5 30..39 45..55"
    assert b"forbidden" not in result.text


def test_many_periods_are_written_once_for_tasks_whose_length_varies():
    def counts(nights):
        tasks = s.IntervalVarArray(20, start=(0, 200 * DAY), size_range=(10, 20), optional=True)
        periods = [(day * DAY + 960, (day + 1) * DAY) for day in range(nights)]
        satisfy(s.forbid_end(task, periods) for task in tasks)
        result = compile_model()
        return kinds(result), result.text.count(b"<element>")

    assert counts(20) == counts(200) == ({"Element": 40, "Intension": 40}, 2)


def test_a_constant_transition_is_in_the_lengths():
    tasks = s.IntervalVarArray(6, size_range=lambda i: 1 + i)
    satisfy(s.SeqNoOverlap(tasks, [[20 * (i != j) for j in range(6)] for i in range(6)]))
    (machine,) = compile_model().instance.constraints
    assert machine.lengths == (21, 22, 23, 24, 25, 26)


def test_a_constant_transition_is_in_the_lengths_of_a_flexible_shop():
    task = s.IntervalVarArray(4)
    on = s.IntervalVarArray([4, 2], size_range=lambda i, m: 1 + i + m, optional=True)
    satisfy(s.alternative(task[i], on[i]) for i in range(4))
    satisfy(s.SeqNoOverlap(s.SequenceVar(on[:, m], [0] * 4), [[5 + m]]) for m in range(2))
    assert kinds(compile_model()) == {"Extension": 4, "NoOverlapBoxes": 1}


@pytest.mark.parametrize("direct", [False, True])
@pytest.mark.parametrize("longest", [3, 50, s.TransitionMatrix.FORBIDDEN])
def test_a_large_sequence_with_setups_is_linear(direct, longest):
    def words(count):
        tasks = s.IntervalVarArray(count, size_range=2, optional=True)
        line = s.SequenceVar(tasks, [i % 3 for i in range(count)])
        satisfy(s.SeqNoOverlap(line, [[0, 1, longest], [2, 0, 1], [1, 3, 1]], direct))
        if direct:
            minimize(Sum(s.start_of_next(line, task) for task in tasks))
        return len(compile_model().text.split())

    assert words(240) < 2.1 * words(120)


def test_a_large_sequence_with_narrow_windows_keeps_its_few_pairs():
    tasks = [s.IntervalVar(start=(10 * i, 10 * i + 15), size=1) for i in range(2000)]
    satisfy(s.SeqNoOverlap(s.SequenceVar(tasks, [i % 2 for i in range(2000)]), [[1, 2], [3, 1]]))
    assert kinds(compile_model()) == {"Intension": 1999, "AllDifferent": 1}


def state_rules(tasks):
    oven = s.StateFunction("oven")
    return [s.always_equal(oven, task, i % 2) for i, task in enumerate(tasks)]


@pytest.mark.parametrize(
    ("constraints", "blamed"),
    [
        (lambda x: s.disjunctive(x), "disjunctive"),
        (lambda x: s.same_sequence(x, x[::-1]), "same_sequence"),
        (
            lambda x: (sum(s.pulse(y, 1) for y in x) <= 2) | (s.start_of(x[0]) > 1),
            "cumulative inside a formula",
        ),
        (state_rules, "The state function 'oven'"),
    ],
)
def test_what_is_too_large_is_refused_with_its_line(constraints, blamed):
    satisfy(constraints(s.IntervalVarArray(1500, size_range=(0, 3))))
    with pytest.raises(
        Unsupported, match=rf"too large for XCSP3.* {blamed} at test_large_models.py:\d+ takes"
    ):
        lower(recorded_model())


def test_constraints_that_each_fit_may_be_too_much_together(monkeypatch):
    monkeypatch.setattr(size, "MOST_CONSTRAINTS", 100)

    def lowered(machines):
        satisfy(s.SeqNoOverlap(s.IntervalVarArray(10, size_range=(0, 3))) for _ in range(machines))
        return lower(recorded_model())

    assert len(lowered(2).instance.constraints) == 90
    with pytest.raises(Unsupported, match="about 135 constraints"):
        lowered(3)
