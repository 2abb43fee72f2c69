"""Matrices whose rows and columns have labels: a DataFrame, or a sheet of the data.

Such a matrix is read by label, since nothing keeps its rows, its columns and the model in one order.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from sched_core.errors import ModelError


def label_key(label: object) -> str:
    """Labels match as text, since a header has `1` as text, and whatever their letter case and spacing."""
    from sched_tables.cells import folded

    return folded(str(int(label) if isinstance(label, float) and label.is_integer() else label))


@dataclass(frozen=True)
class Labelled:
    """`entry` takes the positions of a row and a column. `place` names the matrix in messages."""

    row_labels: Sequence[object]
    column_labels: Sequence[object]
    entry: Callable[[int, int], object]
    place: str

    def has_any(self, labels: Sequence[object]) -> bool:
        return not set(map(label_key, labels)).isdisjoint(map(label_key, self.row_labels))

    def between(self, labels: Sequence[object], what: str) -> list[list[Any]]:
        """Return the square matrix of these labels, in their order."""
        rows = self._positions(labels, self.row_labels, f"{what}: {self.place} has", "row")
        columns = self._positions(labels, self.column_labels, f"{what}: {self.place} has", "column")
        return [[self.entry(row, column) for column in columns] for row in rows]

    @property
    def is_numbered(self) -> bool:
        return all(label_key(label).isdecimal() for label in self.row_labels)

    def in_order(self, what: str) -> list[list[Any]]:
        """Return the rows for use by position. Columns with the rows' labels come in the rows' order."""
        rows = self._order(self.row_labels, what, "row")
        if len(self.row_labels) == len(self.column_labels) and self.has_any(self.column_labels):
            return self.between([self.row_labels[row] for row in rows], what)
        columns = self._order(self.column_labels, what, "column")
        return [[self.entry(row, column) for column in columns] for row in rows]

    def _order(self, labels: Sequence[object], what: str, side: str) -> Sequence[int]:
        """Labels that are numbers are taken for the indices that the model will use, which start at 0."""
        indices = range(len(labels))
        if not all(label_key(label).isdecimal() for label in labels):
            return indices
        return self._positions(indices, labels, f"{what}: {self.place} is numbered, but has", side)

    @staticmethod
    def _positions(wanted: Sequence[object], labels: Sequence[object], has: str, side: str) -> list[int]:
        from sched_tables.cells import suggestion

        by_key: dict[str, list[int]] = {}
        for position, label in enumerate(labels):
            by_key.setdefault(label_key(label), []).append(position)
        positions = []
        for label in wanted:
            found = by_key.get(label_key(label), [])
            if not found:
                raise ModelError(f"{has} no {side} {label!r}. {suggestion(str(label), map(str, labels))}")
            exact = found if len(found) == 1 else [at for at in found if labels[at] == label]
            if len(exact) != 1:
                raise ModelError(f"{has} {len(found)} {side}s {label!r}")
            positions.append(exact[0])
        return positions


def labelled(matrix: Any) -> Labelled | None:
    """Return None for any other matrix. A DataFrame is known by its looks, so pandas need not load."""
    if hasattr(type(matrix), "_as_labelled"):
        found: Labelled = matrix._as_labelled()
        return found
    if not (hasattr(type(matrix), "columns") and hasattr(type(matrix), "iat")):
        return None
    rows, columns = matrix.index.tolist(), matrix.columns.tolist()
    cells = matrix.astype(object).to_numpy().tolist()
    skipped = 0
    if len(columns) == len(rows) + 1 and rows == list(range(len(rows))):
        # `read_csv` without `index_col` leaves the labels of the rows in the first column.
        first = [row[0] for row in cells]
        if sorted(map(label_key, first)) == sorted(map(label_key, columns[1:])):
            rows, skipped = first, 1
    return Labelled(
        rows, columns[skipped:], lambda row, column: cells[row][column + skipped], "the DataFrame"
    )
