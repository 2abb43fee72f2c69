"""A table: named columns, and rows that know their number in the file."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection
from functools import cached_property

from sched_tables.cells import (
    Cell,
    Grid,
    TableError,
    Unreadable,
    Value,
    column_key,
    folded,
    suggestion,
    text_of,
    tidy,
)
from sched_tables.columns import Habits, Reading, as_text, holds_text, read_cell, settle, typed_column
from sched_tables.layout import split_grid

# A spreadsheet stores a date as a count of days. These are the counts of the years 2000 to 2099.
_SERIAL_DAYS = (36526, 73050)
_NAMES_A_DATE = re.compile(r"(^|_)(date|due|deadline|release|start|end|day)($|_)")


class MissingColumnError(TableError, AttributeError, KeyError):
    """`getattr` with a default, `hasattr` and `except KeyError` all understand it."""

    def __str__(self) -> str:
        return str(self.args[0])


class Table:
    """Rows and columns count from 0. `warnings` grows as columns are read, with what had to be assumed."""

    def __init__(self, grid: Grid, expected: Collection[str] = ()) -> None:
        """`expected` has the keys of some columns, if the caller knows any. Raises `TableError`."""
        header, rows, warnings = split_grid(grid, expected)
        self.name, self.place, self.header_row = grid.name, grid.place, header.number
        self.warnings = [*grid.warnings, *warnings]
        self.row_numbers = [row.number for row in rows]
        self._separator = grid.separator
        lines = [header.cells, *(row.cells for row in rows)]
        columns = [
            [cells[at] if at < len(cells) else None for cells in lines] for at in range(max(map(len, lines)))
        ]
        columns = [column for column in columns if any(cell is not None for cell in column)]
        self.headers = [text_of(as_text(column[0])) for column in columns]
        self._cells = [column[1:] for column in columns]
        self._values: dict[int, list[Cell]] = {}
        self._by_key: dict[str, list[int]] = defaultdict(list)
        for position, name in enumerate(self.headers):
            self._by_key[column_key(name)].append(position)

    def __len__(self) -> int:
        return len(self.row_numbers)

    def has_column(self, name: str) -> bool:
        return column_key(name) in self._by_key

    def column(self, name: str) -> int:
        """Return the position of a column, whatever its letter case and spacing. Raises `TableError`."""
        where = f"{self.place}: row {self.header_row}"
        found = self._by_key.get(column_key(name))
        if not found:
            hint = suggestion(name, filter(None, self.headers))
            raise MissingColumnError(f"{where}: the header has no column {name!r}. {hint}")
        exact = found if len(found) == 1 else [at for at in found if self.headers[at] == name]
        if len(exact) != 1:
            raise TableError(f"{where}: {len(found)} columns are called {name!r}")
        return exact[0]

    def where(self, row: int, column: int) -> str:
        """Return the place of a cell, for a message."""
        return f"{self.place}: row {self.row_numbers[row]}, column {self.headers[column]!r}"

    def value(self, row: int, column: int) -> Value:
        """Return a cell as what its column holds. An empty one is None. Raises `TableError`."""
        if column not in self._values:
            self._values[column] = self._read_column(column)
        return self._sure(self._values[column][row], row, column)

    def quantity(self, row: int, column: int) -> Value:
        """Return a cell as a number, a date or a duration if it is one, whatever else its column holds."""
        cell = settle(self._cells[column][row], self._readings[column][row], self._habits[column])
        return self._sure(cell, row, column)

    def text(self, row: int, column: int) -> str:
        """Return a cell as it was typed, with its padding and any apostrophe. Raises `TableError`."""
        return text_of(self._sure(self._cells[column][row], row, column))

    def _sure(self, cell: Cell, row: int, column: int) -> Value:
        if isinstance(cell, Unreadable):
            raise TableError(f"{self.where(row, column)}: {cell.reason}")
        return cell

    @cached_property
    def _readings(self) -> list[list[Reading]]:
        return [[read_cell(cell) for cell in cells] for cells in self._cells]

    @cached_property
    def _habits(self) -> list[Habits]:
        whole = Habits.of(reading for readings in self._readings for reading in readings)
        habits = []
        for cells, readings in zip(self._cells, self._readings, strict=True):
            # Where commas separate the cells, `1.250` has a decimal point. A quoted `1,250` stays in doubt.
            has_points = self._separator == "," and not any("," in text_of(cell) for cell in cells)
            usual = Habits(frozenset([0] if has_points else []), frozenset())
            habits.append(Habits.of(readings).otherwise(whole).otherwise(usual))
        return habits

    def _read_column(self, column: int) -> list[Cell]:
        cells, readings = self._cells[column], self._readings[column]
        if holds_text(cells, readings):
            pairs = zip(cells, readings, strict=True)
            texts = [reading if isinstance(reading, Unreadable) else as_text(cell) for cell, reading in pairs]
            return self._in_one_spelling(texts, column)
        values = typed_column(cells, readings, self._habits[column])
        self._warn_of_serial_days(values, column)
        return values

    def _in_one_spelling(self, texts: list[Cell], column: int) -> list[Cell]:
        """A stray `oak` among many `Oak` would silently be a product of its own."""
        spellings: dict[str, Counter[str]] = defaultdict(Counter)
        for text in texts:
            if isinstance(text, str) and len(text) > 1:
                spellings[folded(text)][text] += 1
        usual: dict[Cell, str] = {}
        for counts in (counts for counts in spellings.values() if len(counts) > 1):
            (common, most), (rare, fewer) = counts.most_common(2)
            outcome = "is read as" if most > fewer else "is kept apart from"
            self.warnings.append(f"{self.where(texts.index(rare), column)}: {rare!r} {outcome} {common!r}")
            if most > fewer:
                usual |= dict.fromkeys(counts, common)
        return [usual.get(text, text) for text in texts]

    def _warn_of_serial_days(self, values: list[Cell], column: int) -> None:
        numbers = [value for value in values if isinstance(value, int | float)]
        are_days = numbers and all(_SERIAL_DAYS[0] <= number <= _SERIAL_DAYS[1] for number in numbers)
        if are_days and _NAMES_A_DATE.search(column_key(self.headers[column])):
            row = values.index(numbers[0])
            self.warnings.append(
                f"{self.where(row, column)}: {tidy(self.text(row, column))} is read as a number. "
                "If it is a date, format the column as dates"
            )
