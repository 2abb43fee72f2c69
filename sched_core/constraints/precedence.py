"""The eight precedences, and chains. Each holds vacuously when either interval is absent."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from sched_core.algebra import add, all_of, eq, implies, le
from sched_core.arguments import listed
from sched_core.bridge.operand import Expr, Operand, as_term
from sched_core.constraints.rule import Formula, Rule
from sched_core.errors import ModelError
from sched_core.lowering.context import Lowering
from sched_core.lowering.horizon import STAY, Horizon
from sched_core.lowering.survey import Survey
from sched_core.terms import Term
from sched_core.variables.attribute import Side
from sched_core.variables.interval import IntervalVar, interval_list, one_interval


@dataclass(frozen=True, eq=False, repr=False)
class Precedence(Rule):
    """`p(x) and p(y)  =>  side(x) + delay <= side(y)`, or `=` when exact."""

    tag = "precedence"

    sides: tuple[Side, Side]
    delay: Term
    exact: bool

    def operands(self) -> Sequence[Term]:
        return (self.delay,)

    def assume(self, facts: Survey) -> None:
        if self.sides[1] == "start" and isinstance(self.delay, int):
            facts.add_delay(self.intervals[0], self.sides[0], self.intervals[1], self.delay)

    def survey(self, horizon: Horizon) -> None:
        if not horizon.keeps(self.delay, STAY):
            return
        lo, hi = horizon.bounds(self.delay)
        horizon.lag(self.intervals[0], self.sides[0], hi)
        horizon.lag(self.intervals[1], self.sides[1], -lo)

    def lower(self, out: Lowering) -> Term:
        x, y = map(out.placement, self.intervals)
        earlier, later = add(getattr(x, self.sides[0]), out.term(self.delay)), getattr(y, self.sides[1])
        return implies(all_of(x.present, y.present), (eq if self.exact else le)(earlier, later))


def relate(
    construct: str, x: object, y: object, sides: tuple[Side, Side], delay: object, exact: bool
) -> Rule:
    intervals = one_interval(x, construct), one_interval(y, construct)
    return Precedence(construct, intervals, sides, as_term(delay, f"{construct}: delay"), exact)


def start_at_start(a: IntervalVar, b: IntervalVar, delay: Operand = 0) -> Expr:
    """`s(b) = s(a) + delay`"""
    return Expr(relate("start_at_start", a, b, ("start", "start"), delay, exact=True))


def start_at_end(a: IntervalVar, b: IntervalVar, delay: Operand = 0) -> Expr:
    """`s(b) = e(a) + delay`"""
    return Expr(relate("start_at_end", a, b, ("end", "start"), delay, exact=True))


def end_at_start(a: IntervalVar, b: IntervalVar, delay: Operand = 0) -> Expr:
    """`e(a) = s(b) + delay`"""
    return Expr(relate("end_at_start", b, a, ("start", "end"), delay, exact=True))


def end_at_end(a: IntervalVar, b: IntervalVar, delay: Operand = 0) -> Expr:
    """`e(b) = e(a) + delay`"""
    return Expr(relate("end_at_end", a, b, ("end", "end"), delay, exact=True))


def start_before_start(a: IntervalVar, b: IntervalVar, delay: Operand = 0) -> Expr:
    """`s(b) >= s(a) + delay`"""
    return Expr(relate("start_before_start", a, b, ("start", "start"), delay, exact=False))


def start_before_end(a: IntervalVar, b: IntervalVar, delay: Operand = 0) -> Expr:
    """`e(b) >= s(a) + delay`"""
    return Expr(relate("start_before_end", a, b, ("start", "end"), delay, exact=False))


def end_before_start(a: IntervalVar, b: IntervalVar, delay: Operand = 0) -> Expr:
    """`s(b) >= e(a) + delay`"""
    return Expr(relate("end_before_start", a, b, ("end", "start"), delay, exact=False))


def end_before_end(a: IntervalVar, b: IntervalVar, delay: Operand = 0) -> Expr:
    """`e(b) >= e(a) + delay`"""
    return Expr(relate("end_before_end", a, b, ("end", "end"), delay, exact=False))


def _chain(construct: str, intervals: object, delays: object, exact: bool) -> Expr:
    members = interval_list(intervals, construct)
    links = list(pairwise(members))
    if isinstance(delays, Iterable):
        gaps = listed(delays, f"{construct}: delays")
    else:
        gaps = [0 if delays is None else delays for _ in links]
    if len(gaps) != len(links):
        raise ModelError(f"{construct}: {len(members)} intervals need {len(links)} delays, not {len(gaps)}")
    rules = [
        relate(construct, a, b, ("end", "start"), gap, exact) for (a, b), gap in zip(links, gaps, strict=True)
    ]
    return Expr(Formula(construct, members, all_of(*rules)))


def chain(intervals: Iterable[IntervalVar], delays: Any = None) -> Expr:
    """`end_before_start` between neighbours in the list. `delays` is one delay, or one for each link."""
    return _chain("chain", intervals, delays, exact=False)


def strict_chain(intervals: Iterable[IntervalVar], delays: Any = None) -> Expr:
    """`start_at_end` between neighbours in the list. `delays` is one delay, or one for each link."""
    return _chain("strict_chain", intervals, delays, exact=True)
