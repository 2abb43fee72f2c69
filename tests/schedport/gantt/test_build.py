"""Charts of real models, solved by a real solver."""

import csv
from math import inf
from pathlib import Path

import pytest
from lxml import etree

import schedport
from tests import support

BAKERY = Path(__file__).with_name("bakery.py")


def solved_rows(model, **options):
    result = schedport.solve(model, solvers="ortools", cores=1, time_limit=200, **options)
    assert result.status in ("OPTIMUM", "SAT")
    return {row.name: row for row in result.chart.rows}


def rows_of(folder, body):
    (folder / "model.py").write_text(f"from pycsp3 import *\nfrom sched_core import *\n{body}")
    return solved_rows(folder / "model.py")


def spans(items):
    return [(item.start, item.end, item.label) for item in items]


def steps(row):
    return [(level.start, level.value) for level in row.levels[1:]]


@pytest.fixture(scope="module")
def bakery():
    return solved_rows(BAKERY)


def test_machines_come_first_and_a_main_is_drawn_once_on_its_members_machine(bakery):
    assert list(bakery) == ["mixer", "oven", "table", "robot", "cool", "order", "heat", "crew", "loaves"]
    assert spans(bakery["robot"].bars) == [(16, 18, "pack")]
    assert bakery["robot"].bars[0].note == "as by robot"
    assert bakery["table"].bars == ()


def test_tasks_that_precedences_link_share_a_colour(bakery):
    linked = {bar.color for name in ("mixer", "oven") for bar in bakery[name].bars}
    assert len(linked) == 1
    assert bakery["robot"].bars[0].color not in linked


def test_a_setup_ends_where_the_next_task_starts(bakery):
    assert spans(bakery["oven"].bars) == [(3, 7, "bake rye"), (11, 15, "bake wheat")]
    assert spans(bakery["oven"].setups) == [(8, 11, "")]


def test_a_calendar_shades_a_row_only_when_all_its_tasks_have_it(bakery):
    pauses = {
        name: [(each.start, each.end, each.kind, each.label) for each in row.pauses]
        for name, row in bakery.items()
    }
    assert pauses["mixer"] == [(4, 6, "closed", "closed"), (6, 10, "slow", "50% speed")]
    assert pauses["robot"] == [(12, 16, "closed", "closed")]
    assert pauses["oven"] == [(10, 11, "restricted", "no start for bake wheat")]


def test_profiles_hold_chosen_heights_steps_and_every_limit(bakery):
    assert steps(bakery["crew"]) == [(0, 2), (10, 0)]
    assert {(each.start, each.end, each.value, each.label) for each in bakery["crew"].limits} == {
        (-inf, inf, 3, "capacity"),
        (5, 8, 2, "capacity"),
        (5, 8, 2, "minimum"),
    }
    assert steps(bakery["loaves"]) == [(0, 1), (7, 5), (15, 9), (16, 0)]


def test_tasks_that_share_a_state_share_a_segment(bakery):
    assert spans(bakery["heat"].bars) == [(3, 7, "state 1"), (11, 15, "state 2")]
    assert bakery["heat"].bars[0].note == "for bake rye, cool"
    assert spans(bakery["heat"].setups) == [(9, 11, "")]


def test_nested_alternatives_lists_variable_capacities_and_changeovers(tmp_path):
    rows = rows_of(
        tmp_path,
        """
job, wash = IntervalVar("job", start=0, size=2), IntervalVar("wash", start=2, size=3)
way, other, tool = (IntervalVar(name, size=2, optional=True) for name in ("way", "other", "tool"))
paint = StateFunction("paint", initial_state=0)
room = Var(dom=range(9), id="room")
satisfy(
    alternative(job, [way, other]), alternative(way, [tool]), presence_of(tool) == 1,
    no_overlap_pairwise([tool, wash]), disjunctive([wash, tool], [[0, 1], [0, 0]]),
    pulse(job, 4) + pulse(other, 3) <= room + 1, sets_state(wash, paint, 0, 3),
)
minimize(room)
""",
    )
    assert list(rows) == ["sequence 0", "paint", "resource 0"]
    assert spans(rows["sequence 0"].bars) == [(0, 2, "job"), (2, 5, "wash")]
    assert spans(rows["paint"].bars) == [(0, 0, "state 0"), (1, 2, "state 0"), (5, 6, "state 3")]
    assert steps(rows["resource 0"]) == [(0, 4), (2, 0)]
    assert [limit.value for limit in rows["resource 0"].limits] == [4]


@pytest.mark.parametrize("variant", ["scheduling", "classical"])
def test_a_job_shop_has_each_job_in_one_colour_on_each_machine(variant):
    rows = solved_rows("jobshop", variant=variant).values()
    colors = [sorted(bar.color for bar in row.bars) for row in rows]
    assert len(colors) > 1
    assert all(each == list(range(len(each))) for each in colors)


def test_the_command_writes_the_chart_and_the_table(tmp_path):
    files = ["--gantt", tmp_path / "c.svg", "--csv", tmp_path / "c.csv"]
    result = support.run_json(support.ROOT / "examples" / "workshop.py", "--solvers", "ortools", *files)
    texts = " ".join(each.text for each in etree.parse(tmp_path / "c.svg").iter("{*}text"))
    assert all(name in texts for name in ["saw", "booth", *result["intervals"]])
    with (tmp_path / "c.csv").open(encoding="utf-8-sig", newline="") as file:
        table = {
            row["interval"]: {key: int(row[key]) for key in ("start", "end")} for row in csv.DictReader(file)
        }
    assert table == result["intervals"]
