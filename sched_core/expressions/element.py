"""Data that an expression indexes. Each index is kept within its own range."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from sched_core.arguments import integer, listed, paper_names, rows
from sched_core.bridge.conversion import as_term, is_operand
from sched_core.bridge.operand import Expr
from sched_core.errors import ModelError, ModelTypeError
from sched_core.lookup import in_range, lookup, lookup_2d
from sched_core.recording import current
from sched_core.times import time_steps
from sched_model.constructs.sequences import Neighbour
from schedport_xcsp.terms import Term


def _terms(values: Iterable[object], what: str) -> list[Term]:
    return [as_term(value, f"{what}: an entry") for value in values]


def element(array: Iterable[Any], index: Any) -> Any:
    """`array[index]`: an expression, or the entry itself for an integer index."""
    entries = listed(array, "element: the array")
    if not is_operand(index):
        return entries[in_range(integer(index, "element: the index"), len(entries), "element")]
    return Expr(lookup(as_term(index, "element: the index"), _terms(entries, "element"), "element"))


@paper_names(row="row_idx", col="col_idx")
def element2d(matrix: Any, row_idx: Any, col_idx: Any) -> Any:
    """`matrix[row_idx][col_idx]`: an expression, or the entry itself for integer indices."""
    if isinstance(matrix, ElementMatrix):
        return matrix[row_idx, col_idx]
    table = rows(matrix, "element2d: the matrix")
    if not is_operand(row_idx):
        return element(element(table, row_idx), col_idx)
    row, column = as_term(row_idx, "element2d: the row"), as_term(col_idx, "element2d: the column")
    return Expr(lookup_2d(row, column, [_terms(entries, "element2d") for entries in table], "element2d"))


class ElementArray:
    """A list that an expression can index."""

    def __init__(self, data: Iterable[Any]) -> None:
        self.data = listed(data, "ElementArray: the data")
        self._entries = _terms(self.data, "ElementArray")

    def __len__(self) -> int:
        return len(self.data)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.data)

    def __getitem__(self, index: Any) -> Any:
        if not is_operand(index):
            return self.data[index]
        return Expr(lookup(as_term(index, "ElementArray: the index"), self._entries, "ElementArray"))


class ElementMatrix:
    """A matrix that expressions can index, as `M[i, j]` or `M[i][j]`.

    Two more columns, `last_type` and `absent_type`, hold `last_value` and `absent_value`: one integer, or one
    for each row. `M[i, next_arg(seq, x)]` reads them when `x` is last or absent.
    """

    def __init__(self, matrix: Iterable[Iterable[int]], last_value: Any = 0, absent_value: Any = 0) -> None:
        table = rows(matrix, "ElementMatrix: the matrix")
        self.matrix = [
            [v if type(v) is int else time_steps(v, "ElementMatrix: an entry") for v in row] for row in table
        ]
        self.last_value, self.absent_value = last_value, absent_value
        self.n_rows, self.n_cols = len(table), len(table[0]) if table else 0
        self.last_type, self.absent_type, self.total_cols = self.n_cols, self.n_cols + 1, self.n_cols + 2
        extras = zip(
            self._column(last_value, "last_value"), self._column(absent_value, "absent_value"), strict=True
        )
        self._extended = [(*row, *extra) for row, extra in zip(self.matrix, extras, strict=True)]

    def _column(self, value: object, name: str) -> list[int]:
        what = f"ElementMatrix: {name}"
        values = listed(value, what) if isinstance(value, Iterable) else [value for _ in self.matrix]
        if len(values) != self.n_rows:
            raise ModelError(f"{what} has {len(values)} entries for {self.n_rows} rows")
        return [time_steps(entry, what) for entry in values]

    def build_extended_matrix(self) -> list[list[int]]:
        return [list(row) for row in self._extended]

    def get_value(self, row: int, col: int) -> int:
        entries = self._extended[
            in_range(integer(row, "ElementMatrix: the row"), self.n_rows, "ElementMatrix")
        ]
        return entries[in_range(integer(col, "ElementMatrix: the column"), self.total_cols, "ElementMatrix")]

    def __getitem__(self, index: Any) -> Any:
        if not isinstance(index, tuple):
            if not is_operand(index):
                in_range(integer(index, "ElementMatrix: the row"), self.n_rows, "ElementMatrix")
            return _Row(self, index)
        if len(index) != 2:
            raise ModelTypeError(f"ElementMatrix: expected two indices, not {len(index)}")
        if not any(map(is_operand, index)):
            return self.get_value(*index)
        row, column = (as_term(each, "ElementMatrix: an index") for each in index)
        return Expr(lookup_2d(row, self._with_own_ends(column), self._extended, "ElementMatrix"))

    def _with_own_ends(self, column: Term) -> Term:
        """Make a `next_arg` or `prev_arg` pick the two extra columns, unless it has values of its own."""
        recording = current()
        neighbour = recording.definitions.get(column) if isinstance(column, str) else None
        if not (isinstance(column, str) and isinstance(neighbour, Neighbour) and neighbour.column == "type"):
            return column
        if (highest := max(neighbour.sequence.types)) >= self.n_cols:
            raise ModelError(
                f"ElementMatrix: {self.n_cols} columns are too few for the type {highest} "
                f"of the sequence {neighbour.sequence.name!r}"
            )
        lacks_boundary, lacks_absent = recording.unstated_ends[column]
        boundary = self.last_type if lacks_boundary else neighbour.boundary
        absent = self.absent_type if lacks_absent else neighbour.absent
        return recording.define(replace(neighbour, boundary=boundary, absent=absent))


class _Row:
    def __init__(self, matrix: ElementMatrix, index: object) -> None:
        self._matrix, self._index = matrix, index

    def __getitem__(self, column: Any) -> Any:
        return self._matrix[self._index, column]
