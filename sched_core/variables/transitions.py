"""Matrices of transition times."""

from collections.abc import Iterable
from typing import Any

from sched_core.arguments import Matrix, integer, rows
from sched_core.errors import ModelError

FORBIDDEN = -1


class TransitionMatrix:
    """A square matrix of least gaps, from the row to the column. `FORBIDDEN` rules that succession out."""

    FORBIDDEN = FORBIDDEN

    def __init__(
        self, matrix: Iterable[Iterable[int]], name: str | None = None, FORBIDDEN: int = FORBIDDEN
    ) -> None:
        self.name = name
        self.FORBIDDEN = integer(FORBIDDEN, "TransitionMatrix: FORBIDDEN")
        self.matrix = _checked(matrix, self.FORBIDDEN, "TransitionMatrix")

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
    gap = value if type(value) is int else integer(value, f"{what}: the entry [{i}][{j}]")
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
    """Return a checked copy, in which -1 marks a forbidden succession."""
    if not isinstance(matrix, TransitionMatrix):
        return tuple(map(tuple, _checked(matrix, FORBIDDEN, what)))
    checked = _checked(matrix.matrix, matrix.FORBIDDEN, what)
    return tuple(tuple(FORBIDDEN if gap == matrix.FORBIDDEN else gap for gap in row) for row in checked)


def shortcut(gaps: Matrix, stays: dict[int, int]) -> tuple[int, int, int] | None:
    """Return `(a, b, c)` such that going from `a` to `c` is quicker by way of `b`, or None.

    `stays` gives the types to look at, and the least time spent in each.
    """
    kinds, never = list(stays), float("inf")
    table = [[never if gaps[a][b] == FORBIDDEN else gaps[a][b] for b in kinds] for a in kinds]
    for a, row in zip(kinds, table, strict=True):
        longest = max(row)
        for b, first, onward in zip(kinds, row, table, strict=True):
            if (reached := first + stays[b]) < longest:
                for c, direct, second in zip(kinds, row, onward, strict=True):
                    if reached + second < direct:
                        return a, b, c
    return None
