"""A run from an edited table: repairs, frozen work, staying close, and the account of what moved."""

import re
from pathlib import Path

import pytest

import schedport
from schedport import InputError, Result, Status
from tests.schedport.plans.shop import plan_text
from tests.support import schedport as command

SCRIPT = """\
from pycsp3 import *
from sched_core import *
x = {name: IntervalVar(name, size=2) for name in ("a", "b", "c", "rush")}
satisfy(SeqNoOverlap(SequenceVar(list(x.values()), name="saw")))
minimize(end_of(x["rush"]))
"""
PLAN = {"a": "saw,1,3", "b": "saw,3,5", "c": "saw,40,42"}


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("saw.py").write_text(SCRIPT)
    Path("plan.csv").write_text(plan_text(plan=PLAN))


def replan(edits=None, **options):
    Path("plan.csv").write_text(plan_text(edits, PLAN))
    return schedport.solve("saw.py", start_from="plan.csv", solvers=["ortools"], time_limit=120, **options)


def test_begun_work_is_pinned_and_the_rest_moves_only_for_the_goal():
    result = replan({"gone": "saw,8,9"}, freeze_before=2, stay_close=True)
    assert {row.task: row.start for row in result.tasks} == {"a": 1, "rush": 3, "b": 5, "c": 40}
    assert (result.status, result.objectives) == (Status.OPTIMUM, [5, 2])
    changes = result.changes
    assert [(move.before.start, move.after.start) for move in changes.moved] == [(3, 5)]
    assert (changes.unchanged, changes.frozen, changes.added, changes.removed) == (2, 1, ["rush"], ["gone"])
    assert changes.repairs == []
    assert ["row 5: unknown task 'gone'" in warning for warning in result.warnings] == [True]
    assert Result.from_dict(result.to_dict()).changes == changes


def test_staying_close_may_rank_before_the_models_goal():
    result = replan(stay_close=1)
    assert (result.objectives, result.changes.moved) == ([0, 7], [])


def test_a_mandatory_task_without_times_is_the_reason_for_a_repair():
    assert replan({"b": ",,"}).changes.repairs == [
        "saw.py:3: 'b' must be scheduled, but has no start in the plan"
    ]


def test_nothing_is_planned_in_the_past():
    result = replan({"a": "saw,5,7", "b": None}, freeze_before=10)
    assert (result.objective, result.intervals["a"].start) == (12, 5)
    assert result.intervals["b"].start >= 12


def test_a_broken_table_is_repaired_and_the_run_says_so():
    Path("plan.csv").write_text(plan_text({"b": "saw,2,4"}, PLAN))
    done = command("run", "saw.py", "--start-from", "plan.csv", "--freeze-before", 2, "--solvers", "ortools")
    assert done.returncode == 0
    assert "had to be repaired" in done.stdout
    assert "saw.py:4: 'a' on [1, 3) overlaps 'b' on [2, 4)" in done.stdout
    assert "of 3 tasks moved" in done.stdout
    assert re.search(r"^b\tsaw\t2\t\d+$", done.stdout.split("moved\tresource")[1], re.MULTILINE)


def test_frozen_work_that_breaks_the_model_is_named():
    result = replan({"b": "saw,2,4"}, freeze_before=3)
    assert result.status is Status.UNSAT
    assert "the work before 3 frozen; saw.py:4: 'a' on [1, 3) overlaps 'b'" in result.warnings[-1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"freeze_before": 3}, "give it to --start-from"),
        ({"start_from": "plan.csv", "table": "plan.csv"}, "plan.csv"),
        ({"start_from": "plan.csv", "stay_close": 0}, "--stay-close takes a rank"),
        ({"table": "plan.txt"}, "a table is a .csv or an .xlsx file"),
        ({"start_from": "plan.csv", "freeze_before": "2027-01-04"}, "--freeze-before: .* has no timescale"),
    ],
)
def test_a_bad_option_is_refused_and_the_table_is_kept(options, message):
    with pytest.raises(InputError, match=message):
        schedport.solve("saw.py", **options)
    assert Path("plan.csv").read_text() == plan_text(plan=PLAN)
