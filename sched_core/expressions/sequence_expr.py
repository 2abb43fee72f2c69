"""The interval that comes next, or just before, in a sequence."""

from typing import cast

from sched_core.arguments import paper_names
from sched_core.bridge.conversion import Operand, as_term
from sched_core.bridge.operand import Expr
from sched_core.errors import ModelError
from sched_core.recording import current
from sched_core.variables.interval import IntervalVar
from sched_core.variables.sequence import SequenceLike, one_sequence
from sched_model.constructs.sequences import Column, Neighbour


class _Default(int):
    """A 0 that the user did not write, which an `ElementMatrix` replaces with its own values."""


_ZERO = _Default(0)


def _neighbour(construct: str, sequence: object, interval: object, boundary: object, absent: object) -> Expr:
    members = one_sequence(sequence, construct)
    forward = construct.find("next") >= 0
    column = cast(Column, "type" if construct.endswith("_arg") else construct.partition("_")[0])
    if column == "type" and members.type_labels:
        raise ModelError(f"{construct}: the types of {members!r} are names, and have no value; number them")
    at_end = as_term(boundary, f"{construct}: {'last_value' if forward else 'first_value'}")
    when_absent = as_term(absent, f"{construct}: absent_value")
    position = members.positions[members.member(interval, construct)]
    name = current().define(Neighbour(members.recorded, position, forward, column, at_end, when_absent))
    current().unstated_ends[name] = boundary is _ZERO, absent is _ZERO
    return Expr(name)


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
