"""The start, end, size, length and presence of an interval, or of a selection `array[expression]`."""

from typing import TypeAlias

from sched_core.bridge.conversion import Operand, as_term
from sched_core.bridge.operand import Expr
from sched_core.variables.interval import IntervalVar, accessor, one_interval, own_value
from sched_core.variables.selection import Selection
from sched_model.names import Field
from schedport_xcsp.terms import Term

Subject: TypeAlias = IntervalVar | Selection

_BARE = object()


def _read(construct: str, field: Field, subject: object, absent_value: object) -> Expr:
    absent = None if absent_value is _BARE else as_term(absent_value, f"{construct}: absent_value")

    def value_of(item: object) -> Term:
        x = one_interval(item, construct)
        return own_value(x, field) if absent is None else accessor(x, field, absent)

    return Expr(subject.term(value_of) if isinstance(subject, Selection) else value_of(subject))


def start_of(interval: Subject, absent_value: Operand = 0) -> Expr:
    """The start, or `absent_value` when the interval is absent."""
    return _read("start_of", "start", interval, absent_value)


def end_of(interval: Subject, absent_value: Operand = 0) -> Expr:
    """The end, or `absent_value` when the interval is absent."""
    return _read("end_of", "end", interval, absent_value)


def size_of(interval: Subject, absent_value: Operand = 0) -> Expr:
    """The work to do, which is the length unless there is an intensity, or `absent_value`."""
    return _read("size_of", "size", interval, absent_value)


def length_of(interval: Subject, absent_value: Operand = 0) -> Expr:
    """`end - start`, or `absent_value` when the interval is absent."""
    return _read("length_of", "length", interval, absent_value)


def presence_of(interval: Subject) -> Expr:
    """1 when the interval is present, else 0."""
    return _read("presence_of", "present", interval, 0)


def start_time(interval: Subject) -> Expr:
    """The bare start, which is unspecified when the interval is absent."""
    return _read("start_time", "start", interval, _BARE)


def end_time(interval: Subject) -> Expr:
    """The bare end, which is unspecified when the interval is absent."""
    return _read("end_time", "end", interval, _BARE)


def presence_time(interval: Subject) -> Expr:
    """The same as `presence_of`."""
    return _read("presence_time", "present", interval, 0)
