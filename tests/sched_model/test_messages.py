"""Statements in the user's words, and what the checker says of a broken one."""

import pytest

from sched_model.checker import find_violation
from sched_model.wording import statement_text
from tests.sched_core.proof.comparison import Case, recorded

TASKS = {"a": {"size": 3}, "b": {"size": 2}, "c": {"size": 1, "optional": True}}
SCHEDULE = {"t0.start": 0, "t0.end": 3, "t1.start": 2, "t1.end": 4}
OVEN = "oven = StateFunction('oven', [[0, 4], [4, 0]])"


@pytest.mark.parametrize(
    ("statement", "text"),
    [
        ("end_before_start(a, b, 7)", "end_before_start(a, b, 7)"),
        ("end_at_start(a, b, -1)", "end_at_start(a, b, -1)"),
        ("a <= 12", "deadline(a, 12)"),
        ("time_window(a, 2, 9)", "time_window(a, 2, 9)"),
        ("forbid_extent(a, [(8, 9), (1, 3)])", "forbid_extent(a, [(1, 3), (8, 9)])"),
        ("pulse(a, 2) + pulse(c, 3) <= 4", "pulse(a, 2) + pulse(c, 3) <= 4"),
        ("always_in(step_at_end(a, 2), (3, 8), 1, 2)", "1 <= step_at_end(a, 2) <= 2 on [3, 8)"),
        ("always_equal(oven, a, 1)", "always_equal(oven, a, 1)"),
        ("SeqNoOverlap([a, b], [[0, 5], [6, 0]])", "SeqNoOverlap(a, b, transitions=[[0, 5], [6, 0]])"),
        ("2 * (end_of(a) + 3) <= start_of(c, 9)", "(end_of(a) + 3) * 2 <= start_of(c, 9)"),
        ("end_of(a) - (start_of(b) - end_of(b)) > 1", "end_of(a) - (start_of(b) - end_of(b)) > 1"),
    ],
)
def test_a_statement_shows_its_dates_and_numbers(statement, text):
    model = recorded(Case(TASKS, [statement], setup=[OVEN]))
    assert [statement_text(each, model) for each in model.constraints] == [text]


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        (
            "SeqNoOverlap([a, b])",
            "SeqNoOverlap(a, b) at <case>:2 is violated: 'a' on [0, 3) overlaps 'b' on [2, 4)",
        ),
        ("pulse(a, 2) + pulse(b, 3) <= 4", "the level is 5 at time 2"),
        ("forbid_end(b, [(0, 1), (3, 5)])", "'b' on [2, 4) meets the period (3, 5)"),
        ("end_of(a) <= start_of(b)", "end_of(a) = 3, start_of(b) = 2"),
        (
            "always_equal(oven, a, 0), always_equal(oven, b, 1)",
            "different states are needed at time 2, with 'a'",
        ),
        ("element([1, 2], end_of(a)) * 0 == 0", "the index 3 is outside 0..1"),
        ("if_present_then(c, end_of(a) // start_of(a) == 1)", "divides by zero"),
    ],
)
def test_a_violation_names_the_statement_and_the_cause(statement, cause):
    assert cause in find_violation(recorded(Case(TASKS, [statement], setup=[OVEN])), SCHEDULE)
