"""The eight precedences, and chains. Each holds vacuously when either interval is absent."""

from collections.abc import Iterable, Sized
from itertools import pairwise
from typing import Any

from sched_core.arguments import listed
from sched_core.bridge.conversion import Operand, as_duration
from sched_core.bridge.operand import Expr
from sched_core.errors import ModelError
from sched_core.stating import holds
from sched_core.variables.interval import IntervalVar, interval_list, one_interval
from sched_model.building import all_of, neg
from sched_model.constructs.timing import MAX_DELAY, TimeLag
from sched_model.names import Side
from schedport_xcsp.terms import Term


def lag(construct: str, x: object, y: object, sides: tuple[Side, Side], delay: object, exact: bool) -> str:
    """Record `side(x) + delay <= side(y)`, or `=` when exact, and return the name of its truth value."""
    before, after = one_interval(x, construct), one_interval(y, construct)
    least = delay if type(delay) is int else as_duration(delay, f"{construct}: delay")
    return holds(construct, TimeLag, before.number, after.number, *sides, least, exact)


def _at(construct: str, x: object, y: object, sides: tuple[Side, Side], delay: object) -> Expr:
    return Expr(lag(construct, x, y, sides, delay, exact=True), construct)


def _within_delays(
    construct: str, x: object, y: object, sides: tuple[Side, Side], delay: object, max_delay: object
) -> Term:
    """Record `delay <= side(y) - side(x) <= max_delay`. The upper limit is a lag in the other direction."""
    if max_delay is None:
        return lag(construct, x, y, sides, delay, exact=False)
    before, after = one_interval(x, construct), one_interval(y, construct)
    least = as_duration(delay, f"{construct}: delay")
    most = as_duration(max_delay, f"{construct}: max_delay", "down")
    if isinstance(least, int) and isinstance(most, int) and most < least:
        raise ModelError(
            f"{construct} of {x!r} and {y!r}: max_delay is {most}, less than the delay of {least}"
        )
    forwards = holds(construct, TimeLag, before.number, after.number, *sides, least)
    backwards = holds(MAX_DELAY, TimeLag, after.number, before.number, *reversed(sides), neg(most))
    return all_of(forwards, backwards)


def _before(
    construct: str, x: object, y: object, sides: tuple[Side, Side], delay: object, max_delay: object
) -> Expr:
    return Expr(_within_delays(construct, x, y, sides, delay, max_delay), construct)


def start_at_start(a: IntervalVar, b: IntervalVar, delay: Operand = 0) -> Expr:
    """`s(b) = s(a) + delay`"""
    return _at("start_at_start", a, b, ("start", "start"), delay)


def start_at_end(a: IntervalVar, b: IntervalVar, delay: Operand = 0) -> Expr:
    """`s(b) = e(a) + delay`"""
    return _at("start_at_end", a, b, ("end", "start"), delay)


def end_at_start(a: IntervalVar, b: IntervalVar, delay: Operand = 0) -> Expr:
    """`e(a) = s(b) + delay`"""
    return _at("end_at_start", b, a, ("start", "end"), delay)


def end_at_end(a: IntervalVar, b: IntervalVar, delay: Operand = 0) -> Expr:
    """`e(b) = e(a) + delay`"""
    return _at("end_at_end", a, b, ("end", "end"), delay)


def start_before_start(a: IntervalVar, b: IntervalVar, delay: Operand = 0, max_delay: Operand = None) -> Expr:
    """`s(b) >= s(a) + delay`, and `s(b) <= s(a) + max_delay` if that is given."""
    return _before("start_before_start", a, b, ("start", "start"), delay, max_delay)


def start_before_end(a: IntervalVar, b: IntervalVar, delay: Operand = 0, max_delay: Operand = None) -> Expr:
    """`e(b) >= s(a) + delay`, and `e(b) <= s(a) + max_delay` if that is given."""
    return _before("start_before_end", a, b, ("start", "end"), delay, max_delay)


def end_before_start(a: IntervalVar, b: IntervalVar, delay: Operand = 0, max_delay: Operand = None) -> Expr:
    """`s(b) >= e(a) + delay`, and `s(b) <= e(a) + max_delay` if that is given."""
    return _before("end_before_start", a, b, ("end", "start"), delay, max_delay)


def end_before_end(a: IntervalVar, b: IntervalVar, delay: Operand = 0, max_delay: Operand = None) -> Expr:
    """`e(b) >= e(a) + delay`, and `e(b) <= e(a) + max_delay` if that is given."""
    return _before("end_before_end", a, b, ("end", "end"), delay, max_delay)


def _for_each_link(value: object, members: Sized, what: str) -> list[Any]:
    links = max(len(members) - 1, 0)
    if not isinstance(value, Iterable):
        return [value for _ in range(links)]
    construct, _, argument = what.partition(": ")
    if len(values := listed(value, what)) != links:
        raise ModelError(f"{construct}: {len(members)} intervals need {links} {argument}, not {len(values)}")
    return values


def chain(intervals: Iterable[IntervalVar], delays: Any = None, max_delay: Any = None) -> Expr:
    """`end_before_start` between neighbours in the list. Each limit is one for all links, or one for each."""
    members = interval_list(intervals, "chain")
    least = _for_each_link(0 if delays is None else delays, members, "chain: delays")
    most = _for_each_link(max_delay, members, "chain: values of max_delay")
    links = zip(pairwise(members), least, most, strict=True)
    rules = [_within_delays("chain", a, b, ("end", "start"), lo, hi) for (a, b), lo, hi in links]
    return Expr(all_of(*rules), "chain")


def strict_chain(intervals: Iterable[IntervalVar], delays: Any = None) -> Expr:
    """`start_at_end` between neighbours in the list. `delays` is one delay, or one for each link."""
    members = interval_list(intervals, "strict_chain")
    gaps = _for_each_link(0 if delays is None else delays, members, "strict_chain: delays")
    links = zip(pairwise(members), gaps, strict=True)
    rules = [lag("strict_chain", a, b, ("end", "start"), gap, exact=True) for (a, b), gap in links]
    return Expr(all_of(*rules), "strict_chain")
