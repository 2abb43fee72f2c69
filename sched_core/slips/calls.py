"""The slips that show in a single call. The language calls these functions while the model is built."""

from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

from sched_core.arguments import shown
from sched_core.declared import DeclaredRange
from sched_core.errors import ModelTypeError, caller
from sched_core.recording import current
from sched_model.real_time import is_real_time
from schedport_xcsp.terms import Term

# A rate such as 2 means "twice as fast". From this one on, it reads as a percentage.
_LEAST_PERCENTAGE = 10


class _Unstated(int):
    """A default value that can be told from the same number given by the user."""


UNSTATED_GRANULARITY = _Unstated(1)


def _note(kind: str, text: str) -> None:
    current().journal.note(kind, caller(), text)


def check_objective() -> None:
    journal = current().journal
    if journal.objective_origin and not journal.objective_was_solved:
        _note(
            "second objective",
            f"this objective replaces the one at {journal.objective_origin}, which no longer counts. To rank "
            "them, write one objective: minimize(lexicographic(first, second))",
        )
    journal.objective_origin, journal.objective_was_solved = caller(), False


def note_constant_objective(value: int) -> None:
    _note(
        "constant objective",
        f"the objective is the plain number {value}, so any solution is optimal. Build it from expressions "
        "such as end_of(x) or makespan(tasks)",
    )


def note_plain_false() -> None:
    _note(
        "plain false",
        "satisfy got a plain False, so the model has no solution. Python itself decides a test on data, or "
        "on intervals as in a == b. To constrain times, compare start_of(x) and end_of(x)",
    )


def note_clause_without_phases() -> None:
    _note(
        "clause",
        "without phases, PyCSP3's Clause negates each literal, so Clause(x, ~y) means ~x | y. Write the "
        "formula with | and ~, or give phases=[True, False], with True for each variable that is to be 1",
    )


def check_division(divisor: Term) -> None:
    if divisor != 1 and divisor != -1:
        _note(
            "division",
            "/ rounds toward zero here, so 11 / 4 is 2. For an exact ratio, multiply the other side, as in "
            "x <= 2 * 4 for x / 4 <= 2. If rounding is meant, write //",
        )


def check_granularity(name: str, steps: Sequence[tuple[int, int]], granularity: int) -> None:
    if granularity is not UNSTATED_GRANULARITY:
        return
    peak = max(rate for _, rate in steps)
    if peak >= _LEAST_PERCENTAGE:
        _note(
            "granularity",
            f"the intensity of {name!r} reaches {peak} and its granularity is 1 by default, so it works "
            f"{peak} times as fast as its size says. For percentages, write granularity=100; if that speed "
            "is meant, granularity=1",
        )


def check_borrowed_range(name: str, field: str, given: DeclaredRange) -> None:
    """`start=a.end` reads as a precedence. A copy such as `start=a.start` is an ordinary use."""
    if (field, given.field) == ("start", "end") or (field, given.field) == ("end", "start"):
        _note(
            "borrowed range",
            f"{field}=x.{given.field} gives {name!r} the range that x was declared with, and does not tie it "
            f"to x. Write {field}={given.field}_of(x), or post end_before_start",
        )


def _is_constant(value: object) -> bool:
    return isinstance(value, Real) or is_real_time(value)


def check_list_for_each(construct: str, shape: Sequence[int], arguments: Mapping[str, Any]) -> None:
    """A list with as many values as there are intervals looks like a value for each, but is a range."""
    for field in "start", "end", "size", "length":
        value = arguments[field]
        is_list = isinstance(value, list) or getattr(value, "ndim", 0) > 0  # or a NumPy array
        if not is_list or not shape.count(len(value)) or len(value) == 0:
            continue
        keyword = "size_range" if field == "size" else field
        text = (
            f"{construct}: {keyword}={shown(value)} is read as one range (lo, hi) for all the intervals, not "
            f"as a value for each. Write {keyword}=lambda i: values[i]"
        )
        is_range = len(value) == 2 and all(map(_is_constant, value)) and value[0] <= value[1]
        if not is_range:
            raise ModelTypeError(text)
        if value[0] < value[1]:
            _note(f"list as {field}", f"{text}, or a tuple if the range is meant")
