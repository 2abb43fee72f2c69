"""Terms whose meaning in time the proof of the horizon must know."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from sched_core.algebra import maximum, sub
from sched_core.terms import Bounds, Deferred, Term, bounds
from sched_core.variables.window import UNBOUNDED

if TYPE_CHECKING:
    from sched_core.lowering.context import Lowering


@dataclass(frozen=True, slots=True)
class Duration(Deferred):
    """`max(0, end - start)`"""

    start: Term
    end: Term

    def bounds(self) -> Bounds:
        return bounds(maximum(sub(self.end, self.start), 0))

    def operands(self) -> Sequence[Term]:
        return self.start, self.end

    def lower(self, out: Lowering) -> Term:
        return maximum(sub(out.term(self.end), out.term(self.start)), 0)


@dataclass(frozen=True, slots=True)
class HorizonValue(Deferred):
    """The horizon, or with `beyond_all`, a filler that is no earlier than any interval's end."""

    beyond_all: bool

    def bounds(self) -> Bounds:
        return UNBOUNDED

    def lower(self, out: Lowering) -> Term:
        return out.end_of_time if self.beyond_all else out.horizon
