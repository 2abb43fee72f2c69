"""What every format shows. All text here is plain, and each format escapes it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from schedport.display.console import plain


@dataclass(frozen=True)
class Number:
    """People read `text`, and a CSV file holds `value`."""

    value: float
    text: str
    best: bool = False


Cell: TypeAlias = str | int | float | Number | None


@dataclass(frozen=True)
class Table:
    """`name` selects it on the command line. An `alert` is one that a reader must not miss."""

    name: str
    title: str
    note: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    alert: bool = False

    def numeric_columns(self) -> list[bool]:
        return [
            any(isinstance(row[i], int | float | Number) for row in self.rows)
            for i in range(len(self.header))
        ]


@dataclass(frozen=True)
class Plot:
    title: str
    note: str
    svg: str


@dataclass(frozen=True)
class Report:
    """`tables` has the contradictions first, when there are any."""

    title: str
    summary: Sequence[str]
    tables: Sequence[Table]


def cell_text(cell: Cell) -> str:
    """Return one line without control characters."""
    return plain(cell.text if isinstance(cell, Number) else cell).plain


def is_best(cell: Cell) -> bool:
    return isinstance(cell, Number) and cell.best


def number(value: float | None, form: str, unit: str = "") -> Number | None:
    return None if value is None else Number(round(value, 6), f"{value:z{form}}{unit}")


def count(value: float) -> Number:
    """A count is a mean over seeds, and so need not be whole."""
    return Number(round(value, 6), f"{value:z.2f}".rstrip("0").rstrip("."))


def percent(share: float | None, signed: bool = False) -> Number | None:
    return None if share is None else Number(round(100 * share, 6), f"{share:{'+' if signed else ''}z.1%}")
