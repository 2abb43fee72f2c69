import io

import pytest
from rich.cells import cell_len
from rich.console import Console

from sched_draw.drawing import Bar, Row
from schedport.gantt.chart import Chart
from schedport.gantt.terminal import terminal_chart
from tests.schedport.gantt.samples import NAMES, large, small


def lines(chart, width=80, encoding="utf-8"):
    file = io.TextIOWrapper(io.BytesIO(), encoding)
    Console(file=file, width=500, color_system=None).print(terminal_chart(chart, width))
    file.seek(0)
    return file.read().splitlines()


def test_bars_stand_at_their_times_and_neighbours_stay_apart():
    chart = Chart((Row("saw", (Bar(0, 2, "cut"), Bar(2, 3, "too long"), Bar(4, 5, "x[7]"))),))
    assert lines(chart, 25) == [
        "saw │██cut██▉███▉    █7█▉",
        "     ┬───────┬───────┬──┬",
        "     0       2       4  5",
    ]


def test_names_stay_text_and_each_kind_of_row_is_shown():
    shown = lines(small())
    assert [line.split(" │")[0].rstrip() for line in shown[:6]] == NAMES
    assert "dry\\x1b[2J" in shown[6]
    assert shown[7].endswith("peak 3/4")
    assert shown[-1].split() == ["░", "setup", "▚", "closed"]


@pytest.mark.parametrize("width", [40, 80])
@pytest.mark.parametrize("chart", [small(), large(), large(1, 2000), large(500, 4)])
def test_every_chart_is_compact(chart, width):
    shown = lines(chart, width)
    assert 3 <= len(shown) <= 27
    assert max(map(cell_len, shown)) <= width


def test_a_crowded_chart_shows_loads_and_counts_the_rows_left_out():
    shown = lines(large(30, 100))
    assert shown[0].endswith("80% busy")
    assert "6 more rows" in shown[-1]


def test_long_names_keep_the_end_in_which_they_differ():
    rows = tuple(Row(f"assembly line north {at}", (Bar(0, 5),)) for at in (1, 2))
    assert [line[:18] for line in lines(Chart(rows))[:2]] == ["assembl… north 1 │", "assembl… north 2 │"]


def test_many_tasks_at_once_become_a_count():
    assert lines(Chart((Row("tasks", (Bar(0, 5),) * 300),)))[0].endswith("peak 300")


def test_an_ascii_terminal_gets_ascii_and_an_empty_chart_prints_nothing():
    assert "bake" in lines(small(), encoding="ascii")[6]
    assert lines(Chart()) == []
