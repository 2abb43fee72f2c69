"""Give each cell of a column its value.

A text such as `1,234` or `03/04/2027` has two readings. It gets the one that the other cells of its column
prove, such as `2,5` or `25/04/2027`, or else the one that the rest of its table proves. Without proof it is
unreadable. A column is all text when it holds ids, so that `007` and `12` are of one kind.
"""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time

from sched_tables import dates, numerals
from sched_tables.cells import Cell, Unreadable, text_of, tidy

Reading = Cell | numerals.Readings | dates.Readings

_TRUTHS = {"true": True, "false": False}
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|[A-Z]+[!?]|DIV/0!|#+)|Err:\d{3}")
# Beside numbers, `A-17` shows that they are ids, and `3;4` that they are lists.
_ID_OR_LIST = re.compile(r"[^\W\d]+[-_/.]?\d[\w./-]*|\d+([,;] ?\d+| \d+|\.\d+)+")


@dataclass(frozen=True)
class Habits:
    """For numbers and for dates, the positions in their `Readings` that some cell proves to be in use."""

    numbers: frozenset[int]
    dates: frozenset[int]

    @classmethod
    def of(cls, readings: Iterable[Reading]) -> "Habits":
        proofs = [each for each in readings if isinstance(each, tuple) and each.count(None) == 1]
        return cls(
            frozenset(1 - each.index(None) for each in proofs if isinstance(each, numerals.Readings)),
            frozenset(1 - each.index(None) for each in proofs if isinstance(each, dates.Readings)),
        )

    def otherwise(self, wider: "Habits") -> "Habits":
        return Habits(self.numbers or wider.numbers, self.dates or wider.dates)


def read_cell(cell: Cell) -> Reading:
    """Return what the cell may mean when seen alone. A leading apostrophe keeps it text."""
    if isinstance(cell, float):
        return numerals.whole_if_possible(cell)
    if not isinstance(cell, str):
        return cell
    text = tidy(cell)
    narrow = unicodedata.normalize("NFKC", text) if _has_wide_forms(text) else text
    if _SPREADSHEET_ERROR.fullmatch(narrow):
        return Unreadable(f"it holds the error {text}")
    if narrow.lower() in _TRUTHS:
        return _TRUTHS[narrow.lower()]
    duration = dates.read_duration(narrow)
    if duration is not None:
        return duration
    return numerals.read_number(narrow) or dates.read_date(narrow) or text


def _has_wide_forms(text: str) -> bool:
    """Full-width digits and no-break spaces are typing habits. Other forms, such as `²`, have a meaning."""
    return not text.isascii() and not re.search("[²³¹¼-¾\u2070-\u209f]", text)


def as_text(cell: Cell) -> Cell:
    """Return the cell as a column of text has it, without the apostrophe that guards it in a CSV file."""
    if cell is None or isinstance(cell, Unreadable):
        return cell
    text = tidy(text_of(cell))
    return text[1:] if text.startswith("'") and needs_guard(text[1:]) else text


def needs_guard(text: str) -> bool:
    """Whether a spreadsheet would run this text, or show something else in its place."""
    if re.match(r"[\s\x00]*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r\n]", text):
        return True
    if text.startswith("'"):
        return needs_guard(text[1:])
    if numerals.is_code(text) or re.fullmatch(r"\d{1,2}[-/:]\d{1,2}([-/:]\d{1,4})?", text):
        return True
    return not (text.isdigit() or isinstance(read_cell(text), str))


def holds_text(cells: list[Cell], readings: list[Reading]) -> bool:
    """Whether the column holds names or ids, even if some of them look like numbers."""
    words = [each for each in readings if isinstance(each, str)]
    others = [each for each in readings if not (each is None or isinstance(each, str | Unreadable))]
    if len(words) > len(others) or any(word.startswith("'") or numerals.is_code(word) for word in words):
        return True
    if not all(isinstance(each, int | float | numerals.Readings) for each in others):
        return False
    spellings = [tidy(text_of(cell)) for cell in cells if cell is not None]
    # `1.1` and `1.10` are two items of an outline, if no cell is repeated.
    is_outline = all(re.fullmatch(r"\d+(\.\d+)*", each) for each in spellings)
    known = set(spellings)
    if is_outline and len(known) == len(spellings):
        tenths = [each for each in spellings if re.fullmatch(r"\d+\.[1-9]0", each)]
        if any(each[:-1] in known for each in tenths):
            return True
    return any(_ID_OR_LIST.fullmatch(word) for word in words)


def settle(cell: Cell, reading: Reading, habits: Habits) -> Cell:
    """Return the value of a cell in a column of numbers or dates."""
    if not isinstance(reading, tuple):
        return reading
    text, is_date = tidy(text_of(cell)), isinstance(reading, dates.Readings)
    values = [value for value in dict.fromkeys(reading) if value is not None]
    proved = habits.dates if is_date else habits.numbers
    if len(values) == 1:
        return values[0]
    if not values:
        return Unreadable(f"there is no date {text!r}")
    if len(proved) == 1:
        return reading[min(proved)]
    if is_date:
        one, two = (str(value)[:10] for value in values)
        return Unreadable(f"the date {text!r} is ambiguous: write it as {one} or as {two}")
    return Unreadable(f"the number {text!r} is ambiguous: write it as {max(values)} or as {min(values)}0")


def typed_column(cells: list[Cell], readings: list[Reading], habits: Habits) -> list[Cell]:
    """Return the values of a column that is not text. A word among its numbers or dates is unreadable."""
    values = [settle(cell, reading, habits) for cell, reading in zip(cells, readings, strict=True)]
    kind = "date" if any(isinstance(each, dates.Readings | date) for each in readings) else "number"
    has_times = any(isinstance(value, datetime) for value in values)
    mostly_dates = 2 * sum(isinstance(value, date) for value in values) >= sum(v is not None for v in values)

    def conform(value: Cell) -> Cell:
        if isinstance(value, str) or (mostly_dates and isinstance(value, int | float)):
            return Unreadable(f"{value!r} is not a {kind}, as the other cells of the column are")
        if has_times and type(value) is date:  # Python cannot compare the two kinds
            return datetime.combine(value, time())
        return value

    return [conform(value) for value in values]
