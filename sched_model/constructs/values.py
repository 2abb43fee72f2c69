"""Defined values that belong to no resource: look-ups, truth values, and the first of several starts."""

from collections.abc import Sequence
from dataclasses import dataclass

from sched_model.constructs.base import Definition, Rule
from schedport_xcsp.terms import Term


@dataclass(frozen=True, slots=True)
class Lookup(Definition):
    """`entries[index]`. A solution keeps the index in range, wherever the value is used.

    Look-ups in one list share one tuple.
    """

    index: Term
    entries: tuple[Term, ...]

    def operands(self) -> Sequence[Term]:
        return self.index, *self.entries


@dataclass(frozen=True, slots=True)
class Index(Definition):
    """The term itself. A solution keeps it within `0 .. size - 1`, wherever the value is used."""

    term: Term
    size: int

    def operands(self) -> Sequence[Term]:
        return (self.term,)


@dataclass(frozen=True, slots=True)
class Holds(Definition):
    """1 when the rule holds, and 0 when it does not. The rule is never a `StateRule`."""

    rule: Rule

    def mentions(self) -> Sequence[int]:
        return self.rule.mentions()

    def operands(self) -> Sequence[Term]:
        return self.rule.operands()


@dataclass(frozen=True, slots=True)
class FirstStart(Definition):
    """The least start of the present intervals, or `absent` when none is present."""

    intervals: tuple[int, ...]
    absent: Term = 0

    def mentions(self) -> Sequence[int]:
        return self.intervals

    def operands(self) -> Sequence[Term]:
        return (self.absent,)


@dataclass(frozen=True, slots=True)
class Alias(Definition):
    """The term itself. Lifting leaves one for each variable that it replaces, under that variable's name."""

    term: Term

    def operands(self) -> Sequence[Term]:
        return (self.term,)
