"""The eight precedences. Each holds vacuously when either interval is absent."""

from dataclasses import dataclass
from typing import Literal

from sched_core.bridge.operand import Expr, as_term
from sched_core.constraints.rule import Rule
from sched_core.lowering.context import Lowering
from sched_core.lowering.survey import Survey
from sched_core.terms import Term, add, all_of, eq, implies, le
from sched_core.variables.interval import IntervalVar, interval_list

Side = Literal["start", "end"]


@dataclass(frozen=True, eq=False)
class Precedence(Rule):
    """`p(x) and p(y)  =>  side(x) + delay <= side(y)`, or `=` when exact."""

    sides: tuple[Side, Side]
    delay: Term
    exact: bool

    def survey(self, facts: Survey) -> None:
        facts.add_delay(self.delay)

    def lower(self, out: Lowering) -> Term:
        x, y = map(out.placement, self.intervals)
        earlier, later = add(getattr(x, self.sides[0]), out.term(self.delay)), getattr(y, self.sides[1])
        return implies(all_of(x.present, y.present), (eq if self.exact else le)(earlier, later))


def _relate(construct: str, pair: list[IntervalVar], sides: tuple[Side, Side], delay: object) -> Expr:
    intervals, gap = interval_list(pair, construct), as_term(delay, f"{construct}: delay")
    return Expr(Precedence(construct, intervals, sides, gap, exact="_at_" in construct))


def start_at_start(a: IntervalVar, b: IntervalVar, delay: int | Expr = 0) -> Expr:
    """`s(b) = s(a) + delay`"""
    return _relate("start_at_start", [a, b], ("start", "start"), delay)


def start_at_end(a: IntervalVar, b: IntervalVar, delay: int | Expr = 0) -> Expr:
    """`s(b) = e(a) + delay`"""
    return _relate("start_at_end", [a, b], ("end", "start"), delay)


def end_at_start(a: IntervalVar, b: IntervalVar, delay: int | Expr = 0) -> Expr:
    """`e(a) = s(b) + delay`"""
    return _relate("end_at_start", [b, a], ("start", "end"), delay)


def end_at_end(a: IntervalVar, b: IntervalVar, delay: int | Expr = 0) -> Expr:
    """`e(b) = e(a) + delay`"""
    return _relate("end_at_end", [a, b], ("end", "end"), delay)


def start_before_start(a: IntervalVar, b: IntervalVar, delay: int | Expr = 0) -> Expr:
    """`s(b) >= s(a) + delay`"""
    return _relate("start_before_start", [a, b], ("start", "start"), delay)


def start_before_end(a: IntervalVar, b: IntervalVar, delay: int | Expr = 0) -> Expr:
    """`e(b) >= s(a) + delay`"""
    return _relate("start_before_end", [a, b], ("start", "end"), delay)


def end_before_start(a: IntervalVar, b: IntervalVar, delay: int | Expr = 0) -> Expr:
    """`s(b) >= e(a) + delay`"""
    return _relate("end_before_start", [a, b], ("end", "start"), delay)


def end_before_end(a: IntervalVar, b: IntervalVar, delay: int | Expr = 0) -> Expr:
    """`e(b) >= e(a) + delay`"""
    return _relate("end_before_end", [a, b], ("end", "end"), delay)
