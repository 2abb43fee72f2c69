from math import inf

import pytest

from sched_model.model import Model
from schedport.errors import InputError
from schedport.gantt.build import build_chart
from schedport.gantt.files import save_chart
from schedport_xcsp.checker import find_violation
from schedport_xcsp.reader import read_instance


def chart_of(folder, constraints, **values):
    variables = "".join(f'<var id="{name}">{min(value, 0)}..20</var>' for name, value in values.items())
    path = folder / "instance.xml"
    path.write_text(
        f'<instance format="XCSP3" type="CSP"><variables>{variables}</variables>'
        f"<constraints>{constraints}</constraints></instance>"
    )
    instance = read_instance(path)
    assert find_violation(instance, values) is None
    return build_chart(Model.of(instance), values)


def no_overlap(origins, lengths):
    return f"<noOverlap><origins>{origins}</origins><lengths>{lengths}</lengths></noOverlap>"


def cumulative(origins, lengths, heights, condition):
    parts = f"<origins>{origins}</origins><lengths>{lengths}</lengths><heights>{heights}</heights>"
    return f"<cumulative>{parts}<condition>{condition}</condition></cumulative>"


def bars(chart):
    return {row.name: [(bar.label, bar.start, bar.end) for bar in row.bars] for row in chart.rows}


def test_each_task_is_drawn_once_and_each_resource_against_its_capacity(tmp_path):
    rules = no_overlap("a b", "3 2") + cumulative("a c", "3 4", "2 1", "(le,k)")
    rules += cumulative("b c", "2 4", "1 5", "(lt,9)")
    chart = chart_of(tmp_path, rules, a=2, b=0, c=4, k=3)
    assert bars(chart) == {
        "machine 0": [("b", 0, 2), ("a", 2, 5)],
        "c": [("c", 4, 8)],
        "resource 0": [],
        "resource 1": [],
    }
    first, second = chart.rows[2:]
    assert [(each.end, each.value) for each in first.levels] == [(2, 0), (4, 2), (5, 3), (8, 1), (inf, 0)]
    assert [each.value for each in (*first.limits, *second.limits)] == [3, 8]


def test_a_unit_resource_is_a_machine_and_tasks_that_take_up_nothing_are_left_out(tmp_path):
    rules = cumulative("a b", "3 2", "p q", "(le,1)") + no_overlap("a b", "none two")
    chart = chart_of(tmp_path, rules, a=0, b=1, p=1, q=0, none=0, two=2)
    assert bars(chart) == {"machine 0": [("a", 0, 3)], "machine 1": [("b", 1, 3)]}


def test_times_before_zero_stay_where_they_are(tmp_path):
    chart = chart_of(
        tmp_path, no_overlap("a b", "3 2") + cumulative("a b", "3 2", "2 3", "(le,9)"), a=-7, b=1
    )
    assert bars(chart)["machine 0"] == [("a", -7, -4), ("b", 1, 3)]
    assert [(each.start, each.value) for each in chart.rows[-1].levels[1:]] == [
        (-7, 2),
        (-4, 0),
        (1, 3),
        (3, 0),
    ]


def test_pairwise_rules_do_not_get_a_row_each(tmp_path):
    rules = "".join(no_overlap(f"x{i} x{j}", "1 1") for j in range(10) for i in range(j))
    assert len(chart_of(tmp_path, rules, **{f"x{i}": i for i in range(10)}).rows) == 10


def test_a_model_without_tasks_says_so(tmp_path):
    chart = chart_of(tmp_path, "<allDifferent>a b</allDifferent>", a=0, b=1)
    with pytest.raises(InputError, match="no intervals, and no task was found"):
        save_chart(chart, tmp_path / "chart.png")
