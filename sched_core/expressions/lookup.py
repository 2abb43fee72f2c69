"""The term `options[index]`, and the terms that their use keeps in range: indices and divisors."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from sched_core.algebra import add, mul, ne
from sched_core.errors import ModelIndexError
from sched_core.terms import Bounds, Deferred, Op, Term, bounds

if TYPE_CHECKING:
    from sched_core.lowering.context import Lowering
    from sched_core.lowering.solution import Solution


class Choice(Deferred):
    """One of `options()`: the one at the position that `position` lowers to."""

    def position(self, out: Lowering) -> Term:
        raise NotImplementedError

    @cached_property
    def _bounds(self) -> Bounds:
        return super().bounds()

    def bounds(self) -> Bounds:
        return self._bounds

    def lower(self, out: Lowering) -> Term:
        return out.element(self.position(out), out.terms(self.options()))


@dataclass(frozen=True, eq=False)
class Index(Deferred):
    """A term that is kept within `0 .. size - 1`, wherever it is used."""

    term: Term
    size: int

    def is_total(self) -> bool:
        return False

    def bounds(self) -> Bounds:
        return 0, self.size - 1

    def operands(self) -> Sequence[Term]:
        return (self.term,)

    def lower(self, out: Lowering) -> Term:
        return out.clamped(out.term(self.term), 0, self.size - 1, "index")

    def solved(self, solution: Solution) -> Term:
        return in_range(solution.value(self.term), self.size, "value")


@dataclass(frozen=True, eq=False)
class Divisor(Deferred):
    """A term that is kept from being 0, wherever it is used."""

    term: Term

    def is_total(self) -> bool:
        return False

    def bounds(self) -> Bounds:
        return bounds(self.term)

    def operands(self) -> Sequence[Term]:
        return (self.term,)

    def lower(self, out: Lowering) -> Term:
        divisor = out.term(self.term)
        out.require(ne(divisor, 0))
        return 1 if divisor == 0 else divisor

    def solved(self, solution: Solution) -> Term:
        return solution.value(self.term)


@dataclass(frozen=True, eq=False)
class Lookup(Choice):
    index: Term
    entries: tuple[Term, ...]

    def is_total(self) -> bool:
        lo, hi = bounds(self.index)
        return lo >= 0 and hi < len(self.entries) and super().is_total()

    def options(self) -> Sequence[Term]:
        return self.entries

    def operands(self) -> Sequence[Term]:
        return (self.index,)

    def position(self, out: Lowering) -> Term:
        return out.term(Index(self.index, len(self.entries)))

    def lower(self, out: Lowering) -> Term:
        return out.element(*self.table(out))

    def table(self, out: Lowering) -> tuple[Term, Sequence[Term]]:
        """Return the lowered index and entries."""
        inner = self.index
        if not isinstance(inner, Choice) or not all(isinstance(i, int) for i in inner.options()):
            return self.position(out), out.terms(self.entries)
        # `a[b[i]]` with a constant `b` is one look-up, and needs no variable for `b[i]`.
        position, lowered, entries = inner.position(out), out.terms(self.entries), []
        for place, i in enumerate(inner.options()):
            assert isinstance(i, int)
            if not 0 <= i < len(self.entries):
                out.require(ne(position, place))
            entries.append(lowered[i if 0 <= i < len(lowered) else 0])
        return position, entries

    def solved(self, solution: Solution) -> Term:
        return solution.value(self.entries[in_range(solution.value(self.index), len(self.entries), "value")])


def require_lookup(out: Lowering, formula: Term) -> bool:
    """Post `entries[index] = value`, or a true entry, as one `element`. Return False for other formulas."""
    match formula:
        case Op("eq", (Lookup() as found, value) | (value, Lookup() as found)):
            out.require_element(*found.table(out), out.term(value))
            return True
        case Lookup():
            out.require_element(*formula.table(out), 1)
            return True
    return False


def in_range(index: int, size: int, what: str) -> int:
    if not 0 <= index < size:
        raise ModelIndexError(f"{what}: the index {index} is outside 0..{size - 1}")
    return index


def index_term(index: Term, size: int, what: str) -> Term:
    if size == 0:
        raise ModelIndexError(f"{what}: an empty array has nothing to index")
    if isinstance(index, int):
        return in_range(index, size, what)
    return index if bounds(index)[0] >= 0 and bounds(index)[1] < size else Index(index, size)


def lookup(index: Term, entries: Sequence[Term], what: str) -> Term:
    checked = index_term(index, len(entries), what)
    return entries[checked] if isinstance(checked, int) else Lookup(index, tuple(entries))


def lookup_2d(row: Term, column: Term, matrix: Sequence[Sequence[Term]], what: str) -> Term:
    width = len(matrix[0]) if matrix else 0
    i, j = index_term(row, len(matrix), what), index_term(column, width, what)
    if isinstance(i, int):
        return lookup(column, matrix[i], what)
    if isinstance(j, int):
        return lookup(row, [entries[j] for entries in matrix], what)
    return Lookup(add(mul(i, width), j), tuple(entry for entries in matrix for entry in entries))
