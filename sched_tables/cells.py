"""Cells, grids of them, and the way in which names are compared."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta
from difflib import get_close_matches
from typing import NamedTuple, TypeAlias


class TableError(ValueError):
    """A table cannot be read. The message names the file, and the row if there is one."""


@dataclass(frozen=True)
class Unreadable:
    """Stands in for the value of a cell that has no sure one."""

    reason: str


Value: TypeAlias = str | int | float | bool | date | timedelta | None
Cell: TypeAlias = Value | Unreadable


class Line(NamedTuple):
    """One row of a grid. `number` counts from 1, as a spreadsheet shows it."""

    number: int
    cells: list[Cell]


@dataclass
class Grid:
    """The cells of one sheet or CSV file, before anything is known of its layout.

    `place` names it in messages. `separator` is that of a CSV file. `warnings` tell what had to be assumed.
    """

    name: str
    place: str
    lines: list[Line]
    separator: str | None = None
    warnings: list[str] = field(default_factory=list)


def tidy(text: str) -> str:
    """Drop the padding and the no-break spaces of exports, and join the accents that macOS stores apart."""
    unpadded = text.strip().strip("\x00\ufeff\u200b").strip()
    return unicodedata.normalize("NFC", unpadded.replace("\xa0", " "))


def text_of(cell: Cell) -> str:
    """Return about what a spreadsheet shows in the cell."""
    if cell is None or isinstance(cell, Unreadable):
        return ""
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def folded(name: str) -> str:
    """Return a name without what people vary freely: letter case, spacing and the width of letters."""
    words = unicodedata.normalize("NFKC", name).casefold().split()
    return "".join(letter for letter in " ".join(words) if letter.isprintable() and letter != "\ufffd")


def column_key(name: str) -> str:
    """Return the name of a column or a sheet as an attribute: `Due date` and `DUE-DATE` are `due_date`."""
    return re.sub(r"[\W_]+", "_", folded(name)).strip("_") or name


def suggestion(name: str, known: Iterable[str]) -> str:
    """Return a sentence that offers the nearest known name, or else lists some."""
    by_folded = {folded(each): each for each in known}
    if nearest := get_close_matches(folded(name), by_folded, n=1):
        return f"Did you mean {by_folded[nearest[0]]!r}?"
    names = [repr(each) for each in by_folded.values()]
    return f"Known: {', '.join(names[:12]) or 'none'}{', ...' if len(names) > 12 else '.'}"
