"""Matrices of transition times."""

from collections.abc import Iterable
from typing import Any

from sched_core.arguments import integer, rows
from sched_core.errors import ModelError
from sched_core.labels import Labelled, labelled
from sched_core.recording import current
from sched_core.times import duration_steps
from sched_core.variables.sequence import SequenceVar
from sched_model.constructs.base import FORBIDDEN, Matrix
from sched_model.window import INTERVAL_MAX


class TransitionMatrix:
    """A square matrix of least gaps, from the row to the column. `FORBIDDEN` rules that succession out."""

    FORBIDDEN = FORBIDDEN

    def __init__(
        self, matrix: Iterable[Iterable[int]], name: str | None = None, FORBIDDEN: int = FORBIDDEN
    ) -> None:
        self.name = name
        self.FORBIDDEN = integer(FORBIDDEN, "TransitionMatrix: FORBIDDEN")
        self.matrix = _checked(matrix, self.FORBIDDEN, "TransitionMatrix")
        source = labelled(matrix)
        self.labels = None if source is None or source.is_numbered else list(source.row_labels)

    @property
    def size(self) -> int:
        return len(self.matrix)

    def is_forbidden(self, from_state: int, to_state: int) -> bool:
        return self.matrix[from_state][to_state] == self.FORBIDDEN

    def get_row(self, state: int) -> list[int]:
        return list(self.matrix[state])

    def get_column(self, state: int) -> list[int]:
        return [row[state] for row in self.matrix]

    def __getitem__(self, index: Any) -> Any:
        return self.matrix[index[0]][index[1]] if isinstance(index, tuple) else self.matrix[index]

    def __setitem__(self, index: tuple[int, int], value: int) -> None:
        self.matrix[index[0]][index[1]] = _entry(value, self.FORBIDDEN, "TransitionMatrix", *index)


def _entry(value: object, forbidden: int, what: str, i: int, j: int) -> int:
    gap = value if type(value) is int else duration_steps(value, f"{what}: the entry [{i}][{j}]")
    if gap < 0 and gap != forbidden:
        raise ModelError(
            f"{what}: the entry [{i}][{j}] is {gap}; only FORBIDDEN ({forbidden}) may be negative"
        )
    return gap


def _checked(matrix: object, forbidden: int, what: str) -> list[list[int]]:
    table = rows(matrix, f"{what}: the matrix")
    if table and len(table[0]) != len(table):
        raise ModelError(f"{what}: the matrix must be square, not {len(table)} by {len(table[0])}")
    return [[_entry(v, forbidden, what, i, j) for j, v in enumerate(row)] for i, row in enumerate(table)]


def read_transitions(matrix: object, what: str) -> Matrix:
    """Return a checked copy, one for all equal matrices. A gap of `INTERVAL_MAX` is `FORBIDDEN` too."""
    table, forbidden = (
        (matrix.matrix, matrix.FORBIDDEN) if isinstance(matrix, TransitionMatrix) else (matrix, FORBIDDEN)
    )

    def read() -> Matrix:
        checked = _checked(table, forbidden, what)
        return tuple(
            tuple([FORBIDDEN if gap == forbidden or gap >= INTERVAL_MAX else gap for gap in row])
            for row in checked
        )

    return current().read_once(("transitions", forbidden), table, read)


def sequence_transitions(matrix: object, sequence: SequenceVar, what: str) -> Matrix:
    """Return the checked matrix that the sequence's types index."""
    transitions = read_transitions(by_types(matrix, sequence, what), what)
    for x, kind in zip(sequence.intervals, sequence.types, strict=True):
        if kind >= (size := len(transitions)):
            raise ModelError(f"{what}: the {size} by {size} matrix is too small for {x!r}, of type {kind}")
    return transitions


def by_types(matrix: object, sequence: SequenceVar, what: str) -> object:
    """Return a matrix that the sequence's types index by position. One with labels is matched by label."""
    if isinstance(matrix, TransitionMatrix) and matrix.labels is not None:
        entries = matrix.matrix
        source = Labelled(matrix.labels, matrix.labels, lambda i, j: entries[i][j], "the matrix")
        return TransitionMatrix(_matched(source, sequence, what), matrix.name, matrix.FORBIDDEN)
    if found := labelled(matrix):
        return _matched(found, sequence, what)
    if sequence.type_labels:
        raise ModelError(
            f"{what}: the types are names, such as {sequence.type_labels[0]!r}, so the matrix needs labels: "
            "give a DataFrame or a sheet, or number the types"
        )
    return matrix


def _matched(matrix: Labelled, sequence: SequenceVar, what: str) -> list[list[Any]]:
    if sequence.type_labels:
        return matrix.between(sequence.type_labels, what)
    names = [x.name for x in sequence.intervals]
    if not sequence.has_types and matrix.has_any(names):
        return matrix.between(names, what)
    if not (matrix.is_numbered and sequence.types):
        return matrix.in_order(what)
    # The numbers may have gaps, or start at 1. A number that no interval has repeats one that is in use.
    used = set(sequence.types)
    return matrix.between([kind if kind in used else min(used) for kind in range(max(used) + 1)], what)
