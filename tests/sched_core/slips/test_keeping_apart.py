"""Distances and empty overlaps lose the horizon warning, but only where more time would not help."""

import pytest

import schedport
from sched_core import set_horizon
from tests.sched_core.slips.scripts import run

GOAL = "\nminimize(makespan([a, b]))"
OPTIONAL = "c = IntervalVar('c', size=2, optional=True)\nsatisfy(presence_of(c))\n"


@pytest.mark.parametrize(
    ("lines", "optimum"),
    [
        ("satisfy(overlap_length(a, b) == 0)" + GOAL, 7),
        (OPTIONAL + "satisfy(overlap_length(a, c) == 0)\nminimize(makespan([a, c]))", 5),
        ("satisfy(abs(start_of(a) - start_of(b)) >= 40)" + GOAL, 43),
        ("satisfy(abs(end_of(a) - start_of(b)) > 40, start_before_start(a, b))" + GOAL, 48),
        ("satisfy(3 * abs(start_of(a) - start_of(b)) >= 100)" + GOAL, 37),
        ("satisfy(abs(start_of(a) - start_of(b)) == 40)" + GOAL, 43),
        ("satisfy(abs(start_of(a) - start_of(b) + 30) >= 60, start_before_start(a, b))" + GOAL, 94),
        ("satisfy(abs(start_of(a) - 20) >= 50)" + GOAL, 73),
        ("k = Var(range(30, 41))\nsatisfy(abs(start_of(a) - start_of(b)) >= k, k > 38)" + GOAL, 42),
    ],
)
def test_the_optimum_is_proved_without_a_warning(lines, optimum):
    run(lines)
    result = schedport.solve(solvers="cosoco")
    assert (result.status, result.objective, result.warnings) == ("OPTIMUM", optimum, [])
    set_horizon(500)
    assert schedport.solve(solvers="cosoco").objective == optimum


@pytest.mark.parametrize(
    "lines",
    [
        "maximize(abs(start_of(a) - start_of(b)))",
        "satisfy(abs(2 * start_of(a) - 3 * start_of(b)) >= 40)" + GOAL,
        "satisfy(abs(start_of(a) - start_of(b)) >= start_of(a) + 9)" + GOAL,
        "c = IntervalVar('c', size=(1, INTERVAL_MAX))\nd = IntervalVar('d', size=(1, INTERVAL_MAX))\n"
        "satisfy(overlap_length(c, d) == 40)" + GOAL,
    ],
)
def test_what_is_not_proved_keeps_its_warning(lines):
    run(lines)
    (warning,) = schedport.solve(solvers="cosoco").warnings
    assert "an assumed horizon" in warning
