"""The interval that comes next, or just before, in a sequence."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from sched_core.arguments import paper_names
from sched_core.bridge.operand import Expr, Operand, as_term
from sched_core.expressions.lookup import Choice
from sched_core.lowering.context import Lowering
from sched_core.lowering.order import Order
from sched_core.terms import Bounds, Term, bounds, is_total
from sched_core.variables.interval import IntervalVar
from sched_core.variables.sequence import Column, SequenceLike, SequenceVar, one_sequence


class _Default(int):
    """A 0 that the user did not write, which an `ElementMatrix` replaces with its own values."""


_ZERO = _Default(0)


@dataclass(frozen=True)
class Neighbour(Choice):
    """The neighbour's field, `boundary` when there is none, and `absent` when the interval is absent."""

    sequence: SequenceVar
    interval: IntervalVar
    forward: bool
    field: Column
    boundary: Term | None
    absent: Term | None

    def options(self) -> Sequence[Term]:
        """Return one term for each position of `Order`, where an absent interval is its own neighbour."""
        return self._options

    @cached_property
    def _options(self) -> tuple[Term, ...]:
        values = [*self.sequence.column(self.field), 0 if self.boundary is None else self.boundary]
        if self.interval.optional:
            values[self.sequence.positions[self.interval]] = 0 if self.absent is None else self.absent
        return tuple(values)

    @cached_property
    def _bounds(self) -> Bounds:
        ranges = [self.sequence.column_bounds(self.field), bounds(self._options[-1])]
        ranges += (
            [bounds(self._options[self.sequence.positions[self.interval]])] if self.interval.optional else []
        )
        return min(lo for lo, _ in ranges), max(hi for _, hi in ranges)

    def is_total(self) -> bool:
        return is_total(*(term for term in (self.boundary, self.absent) if term is not None))

    def mentions(self) -> Sequence[IntervalVar]:
        return self.sequence.intervals

    def position(self, out: Lowering) -> Term:
        order, i = Order.of(out, self.sequence), self.sequence.positions[self.interval]
        return order.successor(i) if self.forward else order.predecessor(i)


def _neighbour(construct: str, sequence: object, interval: object, boundary: object, absent: object) -> Expr:
    members = one_sequence(sequence, construct)
    forward = construct.find("next") >= 0
    field: Column = "type" if construct.endswith("_arg") else construct.partition("_")[0]  # type: ignore[assignment]
    values = [
        None if value is _ZERO else as_term(value, f"{construct}: {name}")
        for value, name in [(boundary, "last_value" if forward else "first_value"), (absent, "absent_value")]
    ]
    return Expr(Neighbour(members, members.member(interval, construct), forward, field, *values))


@paper_names(seq="sequence")
def next_arg(
    sequence: SequenceLike, interval: IntervalVar, last_value: Operand = _ZERO, absent_value: Operand = _ZERO
) -> Expr:
    """The type of the next present interval, or `last_value` when this one is last."""
    return _neighbour("next_arg", sequence, interval, last_value, absent_value)


@paper_names(seq="sequence")
def start_of_next(
    sequence: SequenceLike, interval: IntervalVar, last_value: Operand = _ZERO, absent_value: Operand = _ZERO
) -> Expr:
    """The start of the next present interval, or `last_value` when this one is last."""
    return _neighbour("start_of_next", sequence, interval, last_value, absent_value)


@paper_names(seq="sequence")
def end_of_next(
    sequence: SequenceLike, interval: IntervalVar, last_value: Operand = _ZERO, absent_value: Operand = _ZERO
) -> Expr:
    """The end of the next present interval, or `last_value` when this one is last."""
    return _neighbour("end_of_next", sequence, interval, last_value, absent_value)


@paper_names(seq="sequence")
def size_of_next(
    sequence: SequenceLike, interval: IntervalVar, last_value: Operand = _ZERO, absent_value: Operand = _ZERO
) -> Expr:
    """The size of the next present interval, or `last_value` when this one is last."""
    return _neighbour("size_of_next", sequence, interval, last_value, absent_value)


@paper_names(seq="sequence")
def length_of_next(
    sequence: SequenceLike, interval: IntervalVar, last_value: Operand = _ZERO, absent_value: Operand = _ZERO
) -> Expr:
    """The length of the next present interval, or `last_value` when this one is last."""
    return _neighbour("length_of_next", sequence, interval, last_value, absent_value)


@paper_names(seq="sequence")
def prev_arg(
    sequence: SequenceLike, interval: IntervalVar, first_value: Operand = _ZERO, absent_value: Operand = _ZERO
) -> Expr:
    """The type of the previous present interval, or `first_value` when this one is first."""
    return _neighbour("prev_arg", sequence, interval, first_value, absent_value)


@paper_names(seq="sequence")
def start_of_prev(
    sequence: SequenceLike, interval: IntervalVar, first_value: Operand = _ZERO, absent_value: Operand = _ZERO
) -> Expr:
    """The start of the previous present interval, or `first_value` when this one is first."""
    return _neighbour("start_of_prev", sequence, interval, first_value, absent_value)


@paper_names(seq="sequence")
def end_of_prev(
    sequence: SequenceLike, interval: IntervalVar, first_value: Operand = _ZERO, absent_value: Operand = _ZERO
) -> Expr:
    """The end of the previous present interval, or `first_value` when this one is first."""
    return _neighbour("end_of_prev", sequence, interval, first_value, absent_value)


@paper_names(seq="sequence")
def size_of_prev(
    sequence: SequenceLike, interval: IntervalVar, first_value: Operand = _ZERO, absent_value: Operand = _ZERO
) -> Expr:
    """The size of the previous present interval, or `first_value` when this one is first."""
    return _neighbour("size_of_prev", sequence, interval, first_value, absent_value)


@paper_names(seq="sequence")
def length_of_prev(
    sequence: SequenceLike, interval: IntervalVar, first_value: Operand = _ZERO, absent_value: Operand = _ZERO
) -> Expr:
    """The length of the previous present interval, or `first_value` when this one is first."""
    return _neighbour("length_of_prev", sequence, interval, first_value, absent_value)


type_of_next = next_arg
type_of_prev = prev_arg
