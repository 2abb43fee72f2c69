"""The start, end, size, length and presence of an interval."""

from dataclasses import dataclass
from typing import Literal

from sched_core.bridge.operand import Expr, as_term
from sched_core.lowering.context import Lowering
from sched_core.terms import Bounds, Deferred, Term, choose
from sched_core.variables.interval import IntervalVar, one_interval

Field = Literal["start", "end", "size", "length", "present"]


@dataclass(frozen=True, slots=True)
class Attribute(Deferred):
    """One of an interval's own values. All but `present` are unspecified when it is absent."""

    interval: IntervalVar
    field: Field

    def bounds(self) -> Bounds:
        if self.field == "present":
            return int(not self.interval.optional), 1
        declared: Bounds = getattr(self.interval, self.field)
        # An absent member of an alternative takes main's values, which may lie outside its own bounds.
        return (0, 2**30 - 1) if self.interval.optional else declared

    def lower(self, out: Lowering) -> Term:
        value: Term = getattr(out.placement(self.interval), self.field)
        return value


def presence(interval: IntervalVar) -> Term:
    return Attribute(interval, "present") if interval.optional else 1


def _accessor(field: Field, interval: IntervalVar, absent_value: object) -> Expr:
    one_interval(interval, f"{field}_of")
    fallback = as_term(absent_value, f"{field}_of: absent_value")
    return Expr(choose(presence(interval), Attribute(interval, field), fallback))


def start_of(interval: IntervalVar, absent_value: int = 0) -> Expr:
    return _accessor("start", interval, absent_value)


def end_of(interval: IntervalVar, absent_value: int = 0) -> Expr:
    return _accessor("end", interval, absent_value)


def size_of(interval: IntervalVar, absent_value: int = 0) -> Expr:
    return _accessor("size", interval, absent_value)


def length_of(interval: IntervalVar, absent_value: int = 0) -> Expr:
    return _accessor("length", interval, absent_value)


def presence_of(interval: IntervalVar) -> Expr:
    return Expr(presence(one_interval(interval, "presence_of")))
