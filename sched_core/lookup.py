"""The term `entries[index]`, in one dimension or two. A solution keeps each index within its own range."""

from collections.abc import Sequence

from sched_core.errors import ModelIndexError
from sched_core.recording import bounds, current
from sched_model.building import add, mul
from sched_model.constructs.values import Index, Lookup
from schedport_xcsp.terms import Term


def in_range(index: int, size: int, what: str) -> int:
    """Check a constant index."""
    if not 0 <= index < size:
        raise ModelIndexError(f"{what}: the index {index} is outside 0..{size - 1}")
    return index


def _refuse_empty(size: int, what: str) -> None:
    if size == 0:
        raise ModelIndexError(f"{what}: an empty array has nothing to index")


def index_term(index: Term, size: int, what: str) -> Term:
    """Return a term that equals the index, and is kept within `0 .. size - 1`."""
    _refuse_empty(size, what)
    if isinstance(index, int):
        return in_range(index, size, what)
    lo, hi = bounds(index)
    return index if lo >= 0 and hi < size else current().define(Index(index, size))


def lookup(index: Term, entries: Sequence[Term], what: str) -> Term:
    """Return `entries[index]`."""
    _refuse_empty(len(entries), what)
    if isinstance(index, int):
        return entries[in_range(index, len(entries), what)]
    listed = tuple(entries)
    return current().define(Lookup(index, current().once(("entries", listed), lambda: listed)))


def lookup_2d(row: Term, column: Term, matrix: Sequence[Sequence[Term]], what: str) -> Term:
    """Return `matrix[row][column]`."""
    width = len(matrix[0]) if matrix else 0
    _refuse_empty(width, what)
    if isinstance(row, int):
        return lookup(column, matrix[in_range(row, len(matrix), what)], what)
    if isinstance(column, int):
        return lookup(row, [entries[in_range(column, width, what)] for entries in matrix], what)
    position = add(mul(index_term(row, len(matrix), what), width), index_term(column, width, what))
    return lookup(position, [entry for entries in matrix for entry in entries], what)
