"""A plan that was edited by hand is valid with its goals, or every fault is named."""

import json
import re
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from sched_model.timescale import Timescale
from schedport import InputError, Interval, Result, Status, check
from schedport.plans.drafting import Plan
from tests.schedport.plans.shop import SCRIPT, Shop, build, plan_text
from tests.support import schedport


@pytest.mark.parametrize(
    "text",
    [
        plan_text(),
        plan_text({"'=extra": None}),
        plan_text({"paint c": "booth,10,", "cut b": "laser,0,"}),
        plan_text({"cut a": ",0,2", "paint a": ",2,5"}),
        "Week 1\n\n" + plan_text().upper().replace(",", " ; "),
        "note,end,start,task,resource\n,13,10,paint c,booth\nurgent,8,5,paint b,booth\n,5.0,2,paint a,booth\n"
        ",6,4,cut c,saw\n,4,0,cut b,laser\n,2,0,cut a,saw\nsigned\n",
    ],
)
def test_a_valid_table_is_accepted_however_it_was_saved(shop, text):
    verdict = shop.check(text)
    assert (verdict.valid, verdict.objectives, verdict.unscheduled) == (True, [13], ["=extra"])


@pytest.mark.parametrize(
    ("edits", "faults"),
    [
        ({"cut b": "saw,2,4"}, []),
        ({"'=extra": "booth,13,14"}, []),
        ({"cut b": "saw,0,4"}, [(4, "cut b"), (9, "cut a", "cut b")]),
        ({"cut b": "booth,0,4"}, [(8, "cut b")]),
        ({"paint c": "saw,10,13"}, [(5, "paint c")]),
        ({"paint c": "booth,11,13"}, [(5, "paint c")]),
        ({"paint c": "booth,20,13"}, [(5, "paint c")]),
        ({"paint c": "booth,9,12"}, [(10, "paint b", "paint c")]),
        ({"paint a": "booth,14,17"}, [(13, "job a")]),
        ({"cut a": "saw,-1,1"}, [(3, "cut a")]),
        ({"cut a": None, "paint a": None}, [(3, "cut a"), (5, "paint a")]),
        (
            {"paint b": ",,", "paint c": "booth,5,8"},
            [(5, "paint b"), (10, "paint a", "paint c"), (11, "cut c", "paint c")],
        ),
        (
            {"cut c": "saw,1,3", "paint b": "booth,4,7", "paint c": "booth,6,9"},
            [
                (9, "cut a", "cut c"),
                (10, "paint a", "paint b"),
                (10, "paint a", "paint c"),
                (10, "paint b", "paint c"),
                (14, "cut a", "cut b", "cut c", "paint a"),
            ],
        ),
    ],
)
def test_every_fault_is_named_with_its_line_and_its_tasks(shop, edits, faults):
    assert shop.broken(edits) == faults


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            plan_text({"paint c": None, "pain c": "booth,1,2"}),
            "plan.csv: row 8: unknown task 'pain c'. Did you mean 'paint c'?",
        ),
        (plan_text({"paint d": ",,"}), "unknown task 'paint d'. Each task of the model has its own row"),
        (
            plan_text({"cut a": "sow,0,2"}),
            "row 2, column 'resource': unknown resource 'sow'. Did you mean 'saw'?",
        ),
        (plan_text({"CUT A": "saw,0,2"}), "row 9, column 'task': 'cut a' is in row 2 too"),
        (plan_text({"cut a": "saw,0.5,2"}), "row 2, column 'start': 0.5 is not a whole number"),
        (plan_text({"cut a": "saw,,2"}), "row 2, column 'start': it is empty, but the task has an end"),
        (
            plan_text({"cut a": ",0,"}),
            "row 2, column 'end': it is empty, and the task's start and resource do not",
        ),
        (plan_text({"cut a": "saw,2027-01-04,"}), "is a date, but the model has no timescale"),
        (plan_text().replace("resource", "machine"), "plan.csv: row 1: the header has no column 'resource'"),
    ],
)
def test_a_row_that_cannot_be_understood_is_named(shop, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        shop.check(text)


def test_a_result_is_checked_as_it_stands(shop):
    spans = {"cut a": (0, 2), "a on saw": (0, 2), "cut b": (2, 4), "b on saw": (2, 4), "cut c": (4, 6)}
    spans |= {"c on saw": (4, 6), "paint a": (2, 5), "paint b": (5, 8), "paint c": (10, 13), "job a": (0, 5)}
    intervals = {x.name: Interval(*spans[x.name]) if x.name in spans else None for x in shop.model.intervals}
    result = Result(Status.SAT, intervals=intervals)
    assert shop.check_plan(result).objectives == [13]
    stretched = replace(result, intervals=intervals | {"job a": Interval(0, 6)})
    assert [breach.line for breach in shop.check_plan(stretched).broken] == [12]


WITH_VARIABLES = """\
from pycsp3 import *
from sched_core import *
a, b, c, d = (IntervalVar(name, size=2) for name in "abcd")
last, spare = Var(dom=range(30), id="last"), Var(dom=range(30), id="spare")
satisfy([end_of(x) <= last for x in (a, b, c, d)])
satisfy(spare == last + 1, spare <= 10)
oven = StateFunction("oven")
satisfy([always_equal(oven, x, state) for x, state in zip((a, b, c, d), (0, 1, 0, 1))])
minimize(last)
"""


def test_the_users_variables_get_their_best_values_or_the_blame(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shop = Shop(build(tmp_path, WITH_VARIABLES))
    plan = {"a": "oven,0,2", "b": "oven,2,4", "c": "oven,0,2", "d": "oven,5,7"}
    Path("valid.csv").write_text(plan_text(plan=plan))
    assert check("shop.py", "valid.csv", time_limit=120).objectives == [7]
    broken = shop.broken({"b": "oven,1,3", "c": "oven,20,22", "d": "oven,21,23"}, plan)
    assert broken == [(6,), (8, "a", "b"), (8, "c", "d")]


def test_the_command_exits_with_0_1_or_2(tmp_path):
    def run_check(edits, *options):
        Path(tmp_path / "plan.csv").write_text(plan_text(edits))
        return schedport("check", "shop.py", "plan.csv", *options, cwd=tmp_path)

    (tmp_path / "shop.py").write_text(SCRIPT)
    done = run_check({}, "--json")
    assert (done.returncode, json.loads(done.stdout)["objectives"]) == (0, [13])
    done = run_check({"cut c": "saw,9,11"})
    assert done.returncode == 1
    assert "shop.py:11 satisfy([end_before_start(" in done.stdout
    assert "tasks: cut c (row 5), paint c (row 7)" in done.stdout
    assert run_check({"stranger": ",,"}).returncode == 2
    assert "which comes first" in schedport("check", "plan.csv", "shop.py", cwd=tmp_path).stderr


ON_SHIFTS = """\
from datetime import datetime, timedelta
from pycsp3 import *
from sched_core import *
set_timescale(datetime(2027, 1, 4))
job = IntervalVar("job", size=timedelta(hours=10))
satisfy(SeqNoOverlap(SequenceVar([job], name="saw", calendar=Calendar({"mon-fri": "08:00-16:00"}))))
minimize(kpi("hours", length_of(job) // 60))
"""


def test_an_end_follows_the_calendar_however_far_the_task_is_moved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shop = Shop(build(tmp_path, ON_SHIFTS))
    for times, hours in (
        ("2027-01-04 08:00,", 26),
        ("2029-01-05 08:00,", 74),
        ("5.1.2029 8:00,8.1.2029 10:00", 74),
    ):
        assert shop.check(plan_text(plan={"job": f"saw,{times}"})).kpis == {"hours": hours}
    (breach,) = shop.check(plan_text(plan={"job": "saw,2029-01-05 08:00,2029-01-05 18:00"})).broken
    assert "from this start it ends at 2029-01-08 10:00" in breach.fault


def test_a_result_keeps_its_dates_under_another_origin_and_unit(shop):
    Path("plan.csv").write_text(plan_text())
    draft = Plan.of("plan.csv").draft(shop.model)
    draft.derive_summaries()
    intervals = {x.name: draft.places[x.number] for x in shop.model.intervals}
    doubled = {name: span and Interval(2 * span.start, 2 * span.end) for name, span in intervals.items()}
    half_hours = Timescale.of(datetime(2027, 1, 4, 8), timedelta(minutes=30))
    shop.model = replace(shop.model, timescale=Timescale.of(datetime(2027, 1, 4), timedelta(hours=1)))
    assert shop.check_plan(Result(Status.SAT, intervals=doubled, timescale=half_hours)).objectives == [8 + 13]
