"""The rows of a sheet or CSV file as records, which a script reads like those of JSON data.

A cell is only interpreted when the script asks for it. So a mistake in it is reported with both the row of
the file and the line of the script, and a mistake in a column that the script ignores is no obstacle.
"""

import sys
from collections.abc import Iterator
from typing import Any, NamedTuple

from sched_core.bridge.unpacking import Targets, unpacking_targets
from sched_core.errors import Origin, caller
from sched_core.labels import Labelled
from sched_core.recording import current
from sched_tables.cells import TableError, column_key
from sched_tables.columns import as_text
from sched_tables.table import Table


class _Read(NamedTuple):
    table: Table
    row: int
    column: int
    value: object


_last_reads: dict[Origin, dict[tuple[int, int], _Read]] = {}
"""For each line of the script, the cell that it read last in each column. The latest line comes last."""


def cells_behind(error: BaseException, origin: Origin) -> list[str]:
    """Name the cells that may have caused an error on this line: those that it read, or an empty one."""
    reads = list(_last_reads.get(origin, {}).values())
    if "None" in str(error):
        recent = [read for line in _last_reads.values() for read in line.values()]
        reads = [read for read in reads if read.value is None] or [r for r in recent if r.value is None]
    elif named := [read for read in reads if repr(read.value) in str(error)]:
        reads = named
    return [
        f"{table.where(row, column)} {'is empty' if value is None else f'holds {value!r}'}"
        for table, row, column, value in reads[-3:]
    ]


class Sheet(list["Row"]):
    """A list of rows. It can also stand for a matrix, with the labels of the rows in its first column."""

    def __init__(self, table: Table) -> None:
        super().__init__(Row(self, row) for row in range(len(table)))
        self._table, self._warnings_noted = table, 0
        self._note_warnings()

    def _read(self, row: int, column: int) -> Any:
        value = self._table.value(row, column)
        origin = caller()
        _last_reads[origin] = reads = _last_reads.pop(origin, {})
        reads[id(self), column] = _Read(self._table, row, column, value)
        self._note_warnings()
        return value

    def _note_warnings(self) -> None:
        for warning in self._table.warnings[self._warnings_noted :]:
            current().journal.note(warning, caller(), warning)
        self._warnings_noted = len(self._table.warnings)

    def _as_labelled(self) -> Labelled:
        table = self._table
        rows, columns = range(len(table)), range(1, len(table.headers))

        def entry(row: int, column: int) -> object:
            value = table.quantity(row, column + 1)
            if value is None or isinstance(value, str):
                fault = "it is empty" if value is None else f"{value!r} is not a number or a duration"
                raise TableError(f"{table.where(row, column + 1)}: {fault}")
            return value

        row_labels = [as_text(table.text(row, 0)) for row in rows]
        return Labelled(row_labels, [table.headers[column] for column in columns], entry, table.place)


class Row:
    """A record whose keys are the columns. `row.due_date` and `row["Due date"]` are the same cell."""

    __slots__ = ("_row", "_sheet")

    def __init__(self, sheet: Sheet, row: int) -> None:
        self._sheet, self._row = sheet, row

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):  # Python and libraries probe for such names
            raise AttributeError(name)
        return self[name]

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str):
            return self._sheet._read(self._row, self._sheet._table.column(key))
        columns = range(len(self))[key]
        if isinstance(columns, range):
            return tuple(self._sheet._read(self._row, column) for column in columns)
        return self._sheet._read(self._row, columns)

    def __len__(self) -> int:
        return len(self._sheet._table.headers)

    def __iter__(self) -> Iterator[Any]:
        targets = unpacking_targets(sys._getframe(1))
        if targets and is_by_name(targets, self._fields):
            return iter([self[name] for name in targets.names])
        return iter([self[column] for column in range(len(self))])

    def __repr__(self) -> str:
        return f"Row({self._sheet._table.place}: row {self._sheet._table.row_numbers[self._row]})"

    @property
    def _fields(self) -> tuple[str, ...]:
        return tuple(map(column_key, self._sheet._table.headers))

    def _asdict(self) -> dict[str, Any]:
        return {key: self[at] for at, key in enumerate(self._fields) if key}

    def _text(self, name: str) -> str:
        """Return a cell as text, whatever its column holds. An empty cell gives an empty text."""
        table = self._sheet._table
        return str(as_text(table.text(self._row, table.column(name))))


def is_by_name(targets: Targets, keys: tuple[str, ...]) -> bool:
    """Whether an unpacking names what it wants. If one name is a key, a name that is none is a mistake."""
    wanted = [column_key(name) for name in targets.names if name != "_"]
    return len(wanted) == targets.size and any(key in keys for key in wanted)
