"""An interval's own values, as terms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from sched_core.algebra import choose
from sched_core.terms import Bounds, Deferred, Term, bounds
from sched_core.variables.window import UNBOUNDED

if TYPE_CHECKING:
    from sched_core.lowering.context import Lowering
    from sched_core.variables.interval import IntervalVar

Side = Literal["start", "end"]
Field = Literal["start", "end", "size", "length", "present"]


class Attribute(Deferred):
    """All but `present` are unspecified when the interval is absent. There is one object for each."""

    __slots__ = ("field", "interval")

    interval: IntervalVar
    field: Field

    def __new__(cls, interval: IntervalVar, field: Field) -> Attribute:
        if field not in interval.attributes:
            interval.attributes[field] = attribute = super().__new__(cls)
            attribute.interval, attribute.field = interval, field
        return interval.attributes[field]

    def is_total(self) -> bool:
        return True

    def bounds(self) -> Bounds:
        # An absent member of an alternative takes main's values, which may lie outside its own bounds.
        return UNBOUNDED if self.interval.optional and self.field != "present" else self.bounds_if_present()

    def bounds_if_present(self) -> Bounds:
        x = self.interval
        if self.field == "present" or x.window is None:
            return (0, 1) if self.field == "present" else (0, 0)
        if self.field == "size":
            return x.window.length if x.profile is None else (max(x.size[0], 0), x.size[1])
        declared: Bounds = getattr(x.window, self.field)
        return declared

    def mentions(self) -> Sequence[IntervalVar]:
        return (self.interval,)

    def lower(self, out: Lowering) -> Term:
        value: Term = getattr(out.placement(self.interval), self.field)
        return value

    def __repr__(self) -> str:
        return f"{self.field}({self.interval.name})"


@dataclass(frozen=True, slots=True)
class Accessor(Deferred):
    """An optional interval's attribute, or another value when it is absent."""

    attribute: Attribute
    absent: Term

    def bounds(self) -> Bounds:
        (lo, hi), (absent_lo, absent_hi) = self.attribute.bounds_if_present(), bounds(self.absent)
        return min(lo, absent_lo), max(hi, absent_hi)

    def options(self) -> Sequence[Term]:
        return self.attribute, self.absent

    def lower(self, out: Lowering) -> Term:
        present = out.placement(self.attribute.interval).present
        return choose(present, self.attribute.lower(out), out.term(self.absent))

    def __repr__(self) -> str:
        return repr(self.attribute)


def presence(interval: IntervalVar) -> Term:
    return Attribute(interval, "present") if interval.optional else 1


def accessor(interval: IntervalVar, field: Field, absent: Term) -> Term:
    if field == "present":
        return presence(interval)
    attribute = Attribute(interval, field)
    return Accessor(attribute, absent) if interval.optional else attribute
