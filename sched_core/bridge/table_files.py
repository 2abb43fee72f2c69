"""A CSV file or a workbook as a script's data.

PyCSP3 hands a script the mere name of such a file, and some scripts open it themselves. So the file is only
read when the script asks for a row or a sheet, and until then the value serves as that name too.
"""

import sys
from collections.abc import Iterator
from functools import cached_property
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from sched_core.bridge.membership import plain_operators
from sched_core.bridge.table_rows import Sheet, is_by_name
from sched_core.bridge.unpacking import unpacking_targets
from sched_core.labels import Labelled
from sched_tables.cells import Grid, TableError, column_key, suggestion
from sched_tables.reading import read_grids
from sched_tables.table import MissingColumnError, Table


class TableFile:
    """`file.orders` is a sheet. A file with a single table is also the list of its rows."""

    def __init__(self, path: str | PathLike[str]) -> None:
        self._name = fspath(path)
        self._path = Path(path).absolute()  # the script may change its folder before it reads
        self._sheets: dict[int, Sheet] = {}

    @cached_property
    def _grids(self) -> list[Grid]:
        as_given = Path(self._name)
        with plain_operators():
            return read_grids(as_given if as_given.absolute() == self._path else self._path)

    @property
    def _fields(self) -> tuple[str, ...]:
        return tuple(column_key(grid.name) for grid in self._grids)

    def _sheet(self, position: int) -> Sheet:
        if position not in self._sheets:
            self._sheets[position] = Sheet(Table(self._grids[position]))
        return self._sheets[position]

    def _named(self, name: str) -> Sheet:
        names = [grid.name for grid in self._grids]
        if name in names:
            return self._sheet(names.index(name))
        if self._fields.count(column_key(name)) == 1:
            return self._sheet(self._fields.index(column_key(name)))
        if self._grids[0].separator:
            hint = "A CSV file is one table, and the data is the list of its rows."
        else:
            hint = suggestion(name, names)
        raise MissingColumnError(f"{self._name}: there is no sheet {name!r}. {hint}")

    def _only_sheet(self) -> Sheet:
        if len(self._grids) > 1:
            sheets = ", ".join(f"data.{key}" for key in self._fields)
            raise TableError(f"{self._name} has several sheets, so name one: {sheets}")
        return self._sheet(0)

    def _as_labelled(self) -> Labelled:
        return self._only_sheet()._as_labelled()

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if hasattr(str, name) and not (self._path.suffix.lower() == ".xlsx" and name in self._fields):
            return getattr(self._name, name)
        return self._named(name)

    def __getitem__(self, key: Any) -> Any:
        return self._named(key) if isinstance(key, str) else self._only_sheet()[key]

    def __iter__(self) -> Iterator[Any]:
        targets = unpacking_targets(sys._getframe(1))
        if targets and len(self._grids) > 1 and is_by_name(targets, self._fields):
            return iter([self._named(name) for name in targets.names])
        return iter(self._only_sheet())

    def __len__(self) -> int:
        return len(self._only_sheet())

    def __bool__(self) -> bool:
        return True

    def __add__(self, other: Any) -> Any:
        return self._name + other if isinstance(other, str) else [*self._only_sheet(), *other]

    def __radd__(self, other: Any) -> Any:
        return other + self._name if isinstance(other, str) else [*other, *self._only_sheet()]

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, str) and other == self._name)

    def __hash__(self) -> int:
        return hash(self._name)

    def __fspath__(self) -> str:
        return self._name

    def __str__(self) -> str:
        return self._name

    def __repr__(self) -> str:
        return f"load_table({self._name!r})"
