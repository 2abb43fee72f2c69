"""Cumulative functions: sums of pulses, bounded by a capacity."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from sched_core.bridge.operand import Expr, as_term
from sched_core.constraints.rule import Rule
from sched_core.lowering.context import Lowering
from sched_core.lowering.resources import Demand, post_cumulative
from sched_core.terms import Term, add, all_of, le, lt, mul
from sched_core.variables.interval import IntervalVar, one_interval


@dataclass(frozen=True, eq=False)
class CumulFunction:
    pulses: tuple[Demand, ...] = ()

    def __add__(self, other: CumulFunction | int) -> CumulFunction:
        if isinstance(other, CumulFunction):
            return CumulFunction(self.pulses + other.pulses)
        return self if other == 0 else NotImplemented

    __radd__ = __add__

    def __le__(self, capacity: int | Expr) -> Expr:
        intervals = tuple(pulse.interval for pulse in self.pulses)
        return Expr(Capacity("cumulative", intervals, self.pulses, as_term(capacity, "a capacity")))


@dataclass(frozen=True, eq=False)
class Capacity(Rule):
    """At every time, the heights of the present intervals that are running add up to at most `limit`."""

    pulses: tuple[Demand, ...]
    limit: Term

    def lower(self, out: Lowering) -> Term:
        tasks = [(out.placement(pulse.interval), out.term(pulse.height)) for pulse in self.pulses]
        loads = [
            add(*(mul(all_of(x.present, le(x.start, at.start), lt(at.start, x.end)), h) for x, h in tasks))
            for at, _ in tasks
        ]
        return all_of(*(le(load, out.term(self.limit)) for load in [0, *loads]))

    def post(self, out: Lowering) -> None:
        post_cumulative(out, self.pulses, out.term(self.limit))


def pulse(interval: IntervalVar, height: int | Expr) -> CumulFunction:
    """The function that is `height` during the interval, and 0 elsewhere or when it is absent."""
    return CumulFunction((Demand(one_interval(interval, "pulse"), as_term(height, "pulse: height")),))


def SeqCumulative(
    intervals: Iterable[IntervalVar], heights: Iterable[int | Expr], capacity: int | Expr
) -> Expr:
    """`sum(pulse(x, h) for x, h in zip(intervals, heights)) <= capacity`"""
    return sum((pulse(x, h) for x, h in zip(intervals, heights, strict=True)), CumulFunction()) <= capacity
