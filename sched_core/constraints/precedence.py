"""The eight precedences, and chains. Each holds vacuously when either interval is absent."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from sched_core.arguments import listed
from sched_core.bridge.operand import Expr, Operand, as_duration
from sched_core.errors import ModelError
from sched_core.stating import holds
from sched_core.variables.interval import IntervalVar, interval_list, one_interval
from sched_model.building import all_of
from sched_model.constructs.timing import TimeLag
from sched_model.names import Side


def lag(construct: str, x: object, y: object, sides: tuple[Side, Side], delay: object, exact: bool) -> str:
    """Record `side(x) + delay <= side(y)`, or `=` when exact, and return the name of its truth value."""
    before, after = one_interval(x, construct), one_interval(y, construct)
    least = delay if type(delay) is int else as_duration(delay, f"{construct}: delay")
    return holds(construct, TimeLag, before.number, after.number, *sides, least, exact)


def _precedence(
    construct: str, x: object, y: object, sides: tuple[Side, Side], delay: object, exact: bool
) -> Expr:
    return Expr(lag(construct, x, y, sides, delay, exact), construct)


def start_at_start(a: IntervalVar, b: IntervalVar, delay: Operand = 0) -> Expr:
    """`s(b) = s(a) + delay`"""
    return _precedence("start_at_start", a, b, ("start", "start"), delay, exact=True)


def start_at_end(a: IntervalVar, b: IntervalVar, delay: Operand = 0) -> Expr:
    """`s(b) = e(a) + delay`"""
    return _precedence("start_at_end", a, b, ("end", "start"), delay, exact=True)


def end_at_start(a: IntervalVar, b: IntervalVar, delay: Operand = 0) -> Expr:
    """`e(a) = s(b) + delay`"""
    return _precedence("end_at_start", b, a, ("start", "end"), delay, exact=True)


def end_at_end(a: IntervalVar, b: IntervalVar, delay: Operand = 0) -> Expr:
    """`e(b) = e(a) + delay`"""
    return _precedence("end_at_end", a, b, ("end", "end"), delay, exact=True)


def start_before_start(a: IntervalVar, b: IntervalVar, delay: Operand = 0) -> Expr:
    """`s(b) >= s(a) + delay`"""
    return _precedence("start_before_start", a, b, ("start", "start"), delay, exact=False)


def start_before_end(a: IntervalVar, b: IntervalVar, delay: Operand = 0) -> Expr:
    """`e(b) >= s(a) + delay`"""
    return _precedence("start_before_end", a, b, ("start", "end"), delay, exact=False)


def end_before_start(a: IntervalVar, b: IntervalVar, delay: Operand = 0) -> Expr:
    """`s(b) >= e(a) + delay`"""
    return _precedence("end_before_start", a, b, ("end", "start"), delay, exact=False)


def end_before_end(a: IntervalVar, b: IntervalVar, delay: Operand = 0) -> Expr:
    """`e(b) >= e(a) + delay`"""
    return _precedence("end_before_end", a, b, ("end", "end"), delay, exact=False)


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
        lag(construct, a, b, ("end", "start"), gap, exact) for (a, b), gap in zip(links, gaps, strict=True)
    ]
    return Expr(all_of(*rules), construct)


def chain(intervals: Iterable[IntervalVar], delays: Any = None) -> Expr:
    """`end_before_start` between neighbours in the list. `delays` is one delay, or one for each link."""
    return _chain("chain", intervals, delays, exact=False)


def strict_chain(intervals: Iterable[IntervalVar], delays: Any = None) -> Expr:
    """`start_at_end` between neighbours in the list. `delays` is one delay, or one for each link."""
    return _chain("strict_chain", intervals, delays, exact=True)
