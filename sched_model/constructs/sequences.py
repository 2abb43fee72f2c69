"""Sequences: the order in time of some intervals, and the constraints and values that depend on it."""

from collections.abc import Sequence as Items
from dataclasses import dataclass
from typing import Literal, TypeAlias

from sched_model.constructs.base import Definition, Matrix, Rule
from schedport_xcsp.terms import Term

Column: TypeAlias = Literal["type", "start", "end", "size", "length"]


@dataclass(frozen=True, slots=True)
class Sequence:
    """Orders its present intervals by `(s, e)`. A tie falls either way, but one way for all uses.

    `number` is its position in `Model.sequences`. A member's position is its place in `intervals` and
    `types`. `is_named` and `is_typed` say whether the user gave the name and the types, and `is_declared` is
    false for a plain list that stands for a sequence. Only charts care.
    """

    number: int
    name: str
    intervals: tuple[int, ...]
    types: tuple[int, ...]
    is_named: bool = False
    is_typed: bool = False
    is_declared: bool = True

    def __hash__(self) -> int:
        return self.number


@dataclass(frozen=True, slots=True)
class Disjunctive(Rule):
    """No overlap: `e(a) + transitions[type(a)][type(b)] <= s(b)` for each present `a` and each later `b`.

    With `direct`, the transitions count between neighbours only. With `zero_ignored`, a pair is exempt when
    one of the two has no length; such an interval still stands between its neighbours.
    """

    sequence: Sequence
    transitions: Matrix | None = None
    direct: bool = False
    zero_ignored: bool = False

    def gap(self, first: int, second: int) -> int:
        """Return the transition between the members at two positions, which may be `FORBIDDEN`."""
        types = self.sequence.types
        return self.transitions[types[first]][types[second]] if self.transitions else 0

    def mentions(self) -> Items[int]:
        return self.sequence.intervals


@dataclass(frozen=True, slots=True)
class Adjacent(Rule):
    """When the members at both positions are present, `second` comes next, and `e(first) <= s(second)`."""

    sequence: Sequence
    first: int
    second: int

    def mentions(self) -> Items[int]:
        return self.sequence.intervals


@dataclass(frozen=True, slots=True)
class SameOrder(Rule):
    """The pairs of which both members are present come in the same relative order in the two sequences.

    A pair is a position in `one` and a position in `two`. With `same_rank`, its members are also present
    together, and have the same rank.
    """

    one: Sequence
    two: Sequence
    pairs: tuple[tuple[int, int], ...]
    same_rank: bool = False

    def mentions(self) -> Items[int]:
        return self.one.intervals + self.two.intervals


@dataclass(frozen=True, slots=True)
class Neighbour(Definition):
    """A column of the member that comes next after the one at `position`, or just before it if not `forward`.

    It is `boundary` when there is no such member, and `absent` when the one at `position` is absent.
    """

    sequence: Sequence
    position: int
    forward: bool
    column: Column
    boundary: Term = 0
    absent: Term = 0

    def mentions(self) -> Items[int]:
        return self.sequence.intervals

    def operands(self) -> Items[Term]:
        return self.boundary, self.absent
