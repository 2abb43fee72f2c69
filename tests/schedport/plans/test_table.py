"""A schedule becomes one row for each task, and the file that holds them reads back as the same plan."""

from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import openpyxl
import pytest

from sched_model.timescale import Timescale
from schedport import InputError, Result, Status
from schedport.plans.drafting import Plan
from schedport.plans.times import typed_time
from schedport.tasks.listing import list_tasks
from schedport.tasks.rows import PlannedTask
from schedport.tasks.table import write_table
from tests.schedport.plans.shop import SCRIPT, Shop, build, plan_text
from tests.support import schedport

HOUR = timedelta(hours=1)
NAIVE = Timescale.of(datetime(2027, 1, 4), HOUR)
CLOCKS_GO_BACK = Timescale.of(datetime(2027, 10, 31, tzinfo=ZoneInfo("Europe/Paris")), HOUR)


def rows_of(model, text):
    Path("plan.csv").write_text(text)
    draft = Plan.of("plan.csv").draft(model)
    draft.derive_summaries()
    return list_tasks(model, draft.solution())


def test_each_task_has_one_row_with_its_setup_and_lateness(shop):
    numbers = {interval.name: interval.number for interval in shop.model.intervals}
    model = replace(shop.model, due_dates={numbers["job a"]: 4, numbers["paint c"]: 20})
    assert rows_of(model, plan_text()) == [
        PlannedTask("cut a", "saw", 0, 2),
        PlannedTask("cut b", "laser", 0, 4),
        PlannedTask("paint a", "booth", 2, 5, setup=0, lateness=1),
        PlannedTask("cut c", "saw", 4, 6),
        PlannedTask("paint b", "booth", 5, 8, setup=0),
        PlannedTask("paint c", "booth", 10, 13, setup=2, lateness=0),
        PlannedTask("=extra"),
    ]


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("timescale", [None, NAIVE, CLOCKS_GO_BACK])
def test_a_written_table_reads_back_as_the_same_plan(shop, timescale, suffix):
    rows, path = rows_of(shop.model, plan_text()), Path(f"out.{suffix}")
    write_table(rows, timescale, path)
    draft = Plan.of(path).draft(replace(shop.model, timescale=timescale))
    assert list(draft.rows.values()) == [replace(row, setup=None) for row in rows]


def test_a_workbook_has_real_dates_and_no_formula(shop):
    write_table(rows_of(shop.model, plan_text()), NAIVE, Path("out.xlsx"))
    sheet = openpyxl.load_workbook("out.xlsx")["Plan"]
    assert [cell.value for cell in sheet[1]] == ["task", "resource", "start", "end", "setup"]
    times = [datetime(2027, 1, 4, 10), datetime(2027, 1, 4, 13)]
    assert [cell.value for cell in sheet[7]] == ["paint c", "booth", *times, 2 * HOUR]
    assert (sheet["A8"].value, sheet["A8"].data_type) == ("=extra", "s")


@pytest.mark.parametrize(
    ("timescale", "start", "message"),
    [
        (NAIVE, "03/04/2027 08:00", "row 2, column 'start': the date '03/04/2027 08:00' is ambiguous"),
        (NAIVE, "2027-01-04 08:30", "lies between the model's times 2027-01-04 08:00 and 2027-01-04 09:00"),
        (NAIVE, "8", "8 is not a date, such as 2027-01-04 00:00"),
        (CLOCKS_GO_BACK, "2027-10-31 02:00", "is ambiguous, as the clocks go back"),
        (CLOCKS_GO_BACK, "2028-03-26 02:00", "the clocks skip"),
    ],
)
def test_a_doubtful_date_is_refused(shop, timescale, start, message):
    shop.model = replace(shop.model, timescale=timescale)
    with pytest.raises(InputError, match=message):
        shop.check(plan_text(plan={"cut a": f"saw,{start},"}))


def test_a_data_frame_has_typed_columns():
    tasks = [PlannedTask("cut", "saw", 1, 3, setup=1), PlannedTask("spare")]
    frame = Result(Status.SAT, tasks=tasks, timescale=NAIVE).to_dataframe()
    assert list(frame.iloc[0]) == ["cut", "saw", datetime(2027, 1, 4, 1), datetime(2027, 1, 4, 3), HOUR]
    assert list(frame["start"].isna()) == [False, True]
    assert Result(Status.SAT, tasks=tasks).to_dataframe()["end"].dtype == "Int64"


ROUTES = """\
from pycsp3 import *
from sched_core import *
def step(name): return IntervalVar(name, size=1, optional=True)
order, made, bought = IntervalVar("order"), *(IntervalVar(n, optional=True) for n in ("made", "bought"))
cast, grind, buy = step("cast"), step("grind"), step("buy")
satisfy(alternative(order, [made, bought]), span(made, [cast, grind]), span(bought, [buy]))
lift, crews = IntervalVar("lift"), [step(f"crew {n}") for n in "xyz"]
satisfy(alternative(lift, crews, cardinality=2))
"""


def test_routes_have_a_row_for_each_step_and_a_team_shares_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shop = Shop(build(tmp_path, ROUTES))
    plan = {"buy": ",0,1", "lift": "crew z + crew x,1,2"}
    text = plan_text(plan=plan | {"cast": ",,", "grind": ",,"})
    assert rows_of(shop.model, text) == [
        PlannedTask("buy", None, 0, 1),
        PlannedTask("lift", "crew x, crew z", 1, 2),
    ]
    assert shop.broken({}, plan) == []
    assert [line for line, *_ in shop.broken({"cast": ",0,1"}, plan)] == [6]
    assert shop.broken({"lift": "crew z,1,2"}, plan) == [(8, "lift")]


def test_a_run_prints_each_task_once_and_its_table_is_valid(shop):
    Path("shop.py").write_text(SCRIPT)
    done = schedport("run", "shop.py", "--solvers", "ortools", "--table", "out.xlsx")
    names = [line.split("\t")[0] for line in done.stdout.splitlines() if "\t" in line]
    assert sorted(names) == ["cut a", "cut b", "cut c", "paint a", "paint b", "paint c", "task"]
    assert "OPTIMUM  objective 12" in done.stdout
    assert shop.check_plan("out.xlsx").objectives == [12]


def test_a_notebook_shows_the_kpis_and_the_dated_rows():
    result = Result(Status.SAT, tasks=[PlannedTask("cut", "saw", 1, 3)], timescale=NAIVE, kpis={"<late>": 2})
    shown = result._repr_html_()
    assert "<p>&lt;late&gt;: 2</p>" in shown
    assert "<td>cut</td><td>saw</td><td>2027-01-04 01:00</td>" in shown


def test_now_is_the_next_step_on_the_origins_clock():
    zone = ZoneInfo("Asia/Tokyo")
    assert typed_time("now", Timescale.of(datetime.now(zone) - 4.5 * HOUR, HOUR)) == 5
