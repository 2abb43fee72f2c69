"""A dated model from the script to the terminal, the charts, `check` and `explain`."""

import io
import json
import re
from datetime import datetime, timedelta
from itertools import permutations
from zoneinfo import ZoneInfo

import pytest
from rich.console import Console

from sched_draw.axis import date_ticks
from sched_draw.bar_labels import row_labels
from sched_draw.drawing import Bar
from sched_draw.layout import Window
from sched_draw.squeezing import Squeeze
from sched_model.timescale import Timescale
from schedport.gantt.build import build_chart
from schedport.gantt.page import chart_page
from schedport.gantt.terminal import terminal_chart
from schedport.plans.drafting import Plan
from schedport.plans.holding import frozen
from schedport.tasks.listing import list_tasks
from tests.schedport.plans.shop import Shop, build, solve_here
from tests.support import schedport

HEAD = """\
from datetime import date, datetime, timedelta
from pycsp3 import *
from sched_core import *
set_timescale(datetime(2027, 1, 4), timedelta(minutes=1))
shift = Calendar({"mon-fri": "08:00-16:00"}, closed=[date(2027, 1, 5)], name="shift")
rush = IntervalVar("rush", size=timedelta(hours=10))
stock = IntervalVar("stock", size=timedelta(hours=2))
saw = SequenceVar([rush, stock], name="saw", calendar=shift)
"""
GOALS = """\
late = kpi("late", tardiness(rush, datetime(2027, 1, 6, 10)))
minimize(lexicographic(late, end_of(stock)))
"""
WITH_SETUPS = HEAD + "satisfy(SeqNoOverlap(saw, Setups(saw, [[0, 30], [60, 0]])), first(saw, rush))\n" + GOALS


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return build(tmp_path_factory.mktemp("saw"), WITH_SETUPS)


@pytest.fixture(scope="module")
def values():
    times = {"t0": (480, 3480), "t1": (3510, 3630), "t2": (0, 0), "t3": (3480, 3510)}
    sizes = {"t2.size": 0, "t3.size": 30}
    return sizes | {
        f"{x}.{side}": span[at] for x, span in times.items() for at, side in enumerate(("start", "end"))
    }


def test_a_run_shows_dates(tmp_path):
    (tmp_path / "saw.py").write_text(HEAD + "satisfy(SeqNoOverlap(saw))\n" + GOALS)
    done = schedport("run", "saw.py", "--solvers", "ortools", "--gantt", "saw.svg", cwd=tmp_path)
    assert (
        "OPTIMUM" in done.stdout and "0, 3600" in done.stdout and "warning" not in done.stdout + done.stderr
    )
    assert re.search(r"stock\s+saw\s+2027-01-06 10:00\s+2027-01-06 12:00", done.stdout)
    words = re.findall(r">([^<>]+)</text>", (tmp_path / "saw.svg").read_text())
    assert {"rush", "stock", "Mon 4 Jan", "Wed 6 Jan", "08:00", "closed (not to scale)"} <= set(words)


def test_the_chart_has_the_closed_periods_and_the_setup(model, values):
    (row,) = (chart := build_chart(model, values)).rows
    assert [(pause.start, pause.end, pause.kind) for pause in row.pauses[:2]] == [
        (0, 480, "closed"),
        (960, 3360, "closed"),
    ]
    assert [(setup.start, setup.end) for setup in row.setups] == [(3480, 3510)]
    assert "Mon 2027-01-04 08:00 to Wed 2027-01-06 10:00, 50 h" in chart_page(chart)
    Console(file=(file := io.StringIO()), width=200, color_system=None).print(terminal_chart(chart, 80))
    track, _, times, days, _ = file.getvalue().splitlines()
    reopening = track.rindex("▚") + 1
    assert (times[reopening:][:5], days[reopening:][:9]) == ("08:00", "Wed 6 Jan")


def test_a_setup_is_a_column_and_no_row(model, values):
    rows = [(row.task, row.setup, row.setup_start) for row in list_tasks(model, values)]
    assert rows == [("rush", 0, None), ("stock", 30, 3480)]


@pytest.mark.parametrize(
    ("rush", "stock", "fault"),
    [
        ("2027-01-04 08:00", "2027-01-06 10:30", None),
        ("2028-01-04 08:00", "2028-01-07 15:00", None),
        ("2028-01-04 08:00", "2028-01-08 09:00", "while its calendar is closed, from 2028-01-07 16:00 to"),
        ("2027-01-04 08:00", "2027-01-06 10:15", "to 12:15 need a transition of 30 min"),
        ("2027-01-04 14:00", "2027-01-07 08:15", "setup of saw for stock"),
    ],
)
def test_an_edited_plan_is_judged_by_the_calendar(model, rush, stock, fault, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    verdict = Shop(model).check(f"task,start,end\nrush,{rush},\nstock,{stock},\n")
    assert verdict.valid == (fault is None)
    assert fault is None or any(fault in each.fault and "stock" in each.tasks for each in verdict.broken), (
        verdict
    )


def test_no_setup_is_done_before_the_freeze(model, tmp_path):
    (tmp_path / "plan.csv").write_text("task,start,end\nrush,2027-01-04 08:00,\nstock,2027-01-06 14:00,\n")
    held = frozen(Plan.of(tmp_path / "plan.csv").draft(model), 3600)
    assert solve_here(held.with_goals(held.goals[1:]))["t1.start"] == 3630


def test_explain_names_the_calendar_and_the_dates(tmp_path):
    (tmp_path / "saw.py").write_text(HEAD + "satisfy(SeqNoOverlap(saw), rush <= datetime(2027, 1, 6, 9))\n")
    found = json.loads(schedport("explain", "saw.py", "--json", "--time-limit", "120", cwd=tmp_path).stdout)
    assert [(each["line"], each["text"]) for each in found["conflict"]] == [
        (8, "rush works only in the hours of 'shift'"),
        (9, "deadline(rush, 2027-01-06 09:00)"),
    ]
    assert (found["minimal"], found["verified"], found["warnings"]) == (True, True, [])


@pytest.mark.parametrize("days", [0.01, 0.3, 2, 9, 60, 900])
def test_ticks_stand_at_the_dates_that_they_name(days):
    clock = Timescale.of(
        datetime(2027, 3, 27, 23, 50, tzinfo=ZoneInfo("Europe/Paris")), timedelta(seconds=10)
    )
    window = Window(0, days * 8640)
    ticks = date_ticks(window, clock, Squeeze(), lambda label: (len(label) + 2) * window.length / 100)
    assert 3 <= len(ticks) <= 20 and ticks[0].heading
    for place, label, heading in ticks:
        moment = clock.moment(place)
        assert label in (f"{moment:%H:%M}", f"{moment:%a} {moment.day}", f"{moment:%b}")
        assert heading in ("", f"{moment:%a} {moment.day} {moment:%b}", f"{moment:%b %Y}", f"{moment:%Y}")


def test_short_bars_get_labels_that_do_not_meet():
    bars = [Bar(start, start + 1, f"order number {start}") for start in (0, 2, 4, 6, 50, 97, 99)]
    callouts = row_labels([bars], [], Window(0, 100), width=8, pitch=0.42).callouts
    assert sorted(each.text for each in callouts) == sorted(bar.label for bar in bars)
    for one, other in permutations(callouts, 2):
        (left, right), is_in_the_way = one.reach, other.tier >= one.tier
        assert not (is_in_the_way and left < other.x < right)
        assert other.tier != one.tier or right <= other.reach[0] or other.reach[1] <= left
