"""Cumulative functions: sums of pulses and steps."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from math import ceil, floor
from numbers import Real
from typing import Any, Literal, NamedTuple

from sched_core.arguments import listed, pair, paper_names, shown
from sched_core.bridge.conversion import Operand, as_term
from sched_core.bridge.operand import Expr
from sched_core.errors import ModelError, ModelTypeError
from sched_core.kinds import TimeFunction
from sched_core.recording import Recording, bounds, current
from sched_core.stating import state
from sched_core.times import exact_steps, time_steps
from sched_core.variables.interval import IntervalVar, interval_list, one_interval
from sched_core.variables.periods import is_period, period_ends
from sched_model.building import add, neg
from sched_model.constructs.levels import LevelAt, LevelLimit, Piece, Profile
from sched_model.names import Side
from sched_model.real_time import is_real_time
from sched_model.window import INTERVAL_MAX
from schedport_xcsp.terms import Term


class _Part(NamedTuple):
    """A piece, with the interval that it was made from and the recording that its height belongs to.

    `between_steps` is the date of a step that has yet to be rounded, since the safe side depends on the
    limit.
    """

    piece: Piece
    interval: IntervalVar | None
    recording: Recording
    between_steps: object = None


class CumulFunction(TimeFunction):
    """A function of time. It never changes: `+`, `-` and `+=` make a new one."""

    def __init__(self, expressions: Iterable[CumulFunction] = (), name: str | None = None) -> None:
        self.name = name
        terms = listed(expressions, "CumulFunction: the expressions")
        self._terms: list[CumulFunction | _Part] = [one_function(term, "CumulFunction") for term in terms]

    @cached_property
    def _parts(self) -> tuple[_Part, ...]:
        # Sums nest, so that `sum()` over many pulses takes linear time.
        found, stack = [], self._terms[::-1]
        while stack:
            if isinstance(term := stack.pop(), _Part):
                found.append(term)
            else:
                stack += term._terms[::-1]
        return tuple(found)

    @cached_property
    def _profile(self) -> Profile:
        return Profile(tuple([part.piece for part in self._parts]), self.name)

    def get_intervals(self) -> list[IntervalVar]:
        """Return the intervals of its pulses and steps, each once."""
        return list({part.interval: None for part in self._parts if part.interval})

    def __add__(self, other: CumulFunction | int) -> CumulFunction:
        if type(other) is int and other == 0:  # where `sum()` starts
            return self
        if not isinstance(other, CumulFunction):
            other = step_at(0, as_height(other, "a cumulative function: what is added"))
        return CumulFunction([self, other], self.name or other.name)

    __radd__ = __add__

    def __neg__(self) -> CumulFunction:
        negated = CumulFunction(name=self.name)
        negated._terms = [
            part._replace(piece=part.piece._replace(height=neg(part.piece.height))) for part in self._parts
        ]
        return negated

    def __sub__(self, other: CumulFunction | int) -> CumulFunction:
        return self + -other

    def __rsub__(self, other: int) -> CumulFunction:
        return -self + other

    def __le__(self, limit: Operand | CumulFunction) -> Expr:
        return self._compared(limit, upper=True, margin=0)

    def __lt__(self, limit: Operand | CumulFunction) -> Expr:
        return self._compared(limit, upper=True, margin=-1)

    def __ge__(self, limit: Operand | CumulFunction) -> Expr:
        return self._compared(limit, upper=False, margin=0)

    def __gt__(self, limit: Operand | CumulFunction) -> Expr:
        return self._compared(limit, upper=False, margin=1)

    def __eq__(self, limit: object) -> Any:
        if isinstance(limit, CumulFunction):
            return level_rule("cumulative", self - limit, 0, 0)
        return False if limit is None else level_rule("cumulative", self, limit, limit)

    def __ne__(self, limit: object) -> bool:
        if limit is None:
            return True
        raise ModelTypeError("a cumulative function takes <=, <, >=, > and ==, but not !=")

    __hash__ = object.__hash__

    def _compared(self, limit: object, upper: bool, margin: int) -> Expr:
        if isinstance(limit, CumulFunction):
            return (self - limit)._compared(0, upper, margin)
        bound = Expr(add(as_term(limit, "a cumulative function: the limit"), margin))
        return level_rule("cumulative", self, None if upper else bound, bound if upper else None)

    def __repr__(self) -> str:
        return f"CumulFunction({self.name or f'{len(self._parts)} terms'})"


class CumulExpr(CumulFunction):
    """One pulse or step."""

    def __init__(self, piece: Piece, interval: IntervalVar | None = None) -> None:
        self.name, self._terms = None, [_Part(piece, interval, current())]
        self.interval, (self.height_min, self.height_max) = interval, bounds(piece.height)
        self.is_variable_height = self.height_min < self.height_max
        self.fixed_height = None if self.is_variable_height else self.height_min


def one_function(value: object, construct: str) -> CumulFunction:
    if type(value) is int and value == 0:  # `sum()` of no pulses
        return CumulFunction()
    if not isinstance(value, CumulFunction):
        raise ModelTypeError(f"{construct}: expected a cumulative function, not {shown(value)}")
    return value


def as_height(value: object, what: str) -> Expr | int:
    term = as_term(value, what)
    return term if isinstance(term, int) else Expr(term)


def _used(function: CumulFunction, construct: str, towards: int = 0) -> Profile:
    """Return the function as the typed model has it. `towards` is 1 under an upper limit, -1 over a lower."""
    recording = current()
    if function not in recording.cumul_functions:
        interval_list(function.get_intervals(), construct)
        for piece, _, made_in, _ in function._parts:
            if made_in is not recording and not isinstance(piece.height, int):
                raise ModelError(f"{construct}: {function!r} belongs to a model that clear() has ended")
        recording.cumul_functions[function] = None
    profile = function._profile
    if any(part.between_steps is not None for part in function._parts):
        profile = replace(profile, pieces=tuple(_rounded(part, towards) for part in function._parts))
    return profile if profile.name == function.name else replace(profile, name=function.name)


def _rounded(part: _Part, towards: int) -> Piece:
    """A step towards the limit comes early, and any other late."""
    if part.between_steps is None:
        return part.piece
    is_early = towards * sum(bounds(part.piece.height)) > 0
    time = time_steps(part.between_steps, "a step of a cumulative function", "down" if is_early else "up")
    return part.piece._replace(time=max(min(time, part.piece.time), 0))


def _of_steps(*steps: _Part) -> CumulExpr:
    function = CumulExpr(steps[0].piece)
    function._terms = list(steps)
    return function


def _step(time: object, height: Term, what: str) -> _Part:
    """The piece has the later of the times that the step may be rounded to."""
    early, late = floor(exact_steps(time, what, "down")), ceil(exact_steps(time, what, "up"))
    return _Part(Piece("at", None, height, max(late, 0)), None, current(), None if early == late else time)


def level_rule(
    construct: str, cumul: object, lo: object, hi: object, during: IntervalVar | tuple[int, int] | None = None
) -> Expr:
    """Return the constraint that a function stays within limits, always or `during` some time."""
    function = one_function(cumul, construct)
    least, most = (None if limit is None else as_term(limit, f"{construct}: a limit") for limit in (lo, hi))
    if isinstance(least, int) and isinstance(most, int) and least > most:
        raise ModelError(f"{construct} on {function!r}: the range {least}..{most} is empty")
    period, interval = (None, during.number) if isinstance(during, IntervalVar) else (during, None)
    towards = -1 if most is None else 1 if least is None or least == 0 else 0
    return state(construct, LevelLimit, _used(function, construct, towards), least, most, period, interval)


def _on_interval(
    construct: str,
    kind: Literal["pulse", "start", "end"],
    interval: object,
    height: Any,
    lo: object,
    hi: object,
) -> CumulExpr:
    x = one_interval(interval, construct)
    if type(height) is not int or lo is not None or hi is not None:
        height = _height(f"{construct} of {x!r}", height, lo, hi)
    return CumulExpr(Piece(kind, x.number, height), x)


def _height(subject: str, height: Any, lo: object, hi: object) -> Term:
    """Return a given height, or a new variable for one that the solver chooses."""
    what = f"{subject}: the height"
    if (height is None) == (lo is None) or (lo is None) != (hi is None):
        raise ModelTypeError(f"{subject}: give either height, or height_min and height_max")
    if isinstance(height, range) and height.step == 1:
        height = height.start, height.stop - 1
    if height is not None and not isinstance(height, Iterable):
        return as_term(height, what)
    least, most = pair((lo, hi) if height is None else height, what)
    if least > most:
        raise ModelError(f"{what} is the empty range {least}..{most}")
    return least if least == most else current().new_helper("height", least, most)


def pulse(interval: Any, height: Any = None, height_min: Any = None, height_max: Any = None) -> CumulExpr:
    """`height` during the interval, and 0 elsewhere or when it is absent. A range lets the solver choose.

    A fixed period may stand for the interval: `pulse((start, end), height)`, or `pulse(start, end, height)`.
    """
    if (
        (isinstance(interval, Real) or is_real_time(interval))
        and height_min is not None
        and height_max is None
    ):
        interval, height, height_min = (interval, height), height_min, None
    if not is_period(interval):
        return _on_interval("pulse", "pulse", interval, height, height_min, height_max)
    start, end = period_ends(interval, "pulse")
    what = f"pulse of ({start}, {end})"
    amount = _height(what, height, height_min, height_max)
    # It is a step up and a step down, which need no interval.
    rise, fall = _step(start, amount, what), _step(end, neg(amount), what)
    # Rounded inward, a pulse within one step must not rise after it falls.
    latest_rise = min(rise.piece.time, max(floor(exact_steps(end, what)), 0))
    rise = rise._replace(piece=rise.piece._replace(time=latest_rise))
    return _of_steps(rise, fall) if fall.piece.time < INTERVAL_MAX else _of_steps(rise)


def step_at_start(
    interval: IntervalVar, height: Any = None, height_min: int | None = None, height_max: int | None = None
) -> CumulExpr:
    """`height` from the interval's start on, if it is present."""
    return _on_interval("step_at_start", "start", interval, height, height_min, height_max)


def step_at_end(
    interval: IntervalVar, height: Any = None, height_min: int | None = None, height_max: int | None = None
) -> CumulExpr:
    """`height` from the interval's end on, if it is present."""
    return _on_interval("step_at_end", "end", interval, height, height_min, height_max)


def step_at(time: Any, height: Operand) -> CumulExpr:
    """`height` from this time on."""
    return _of_steps(_step(time, as_term(height, "step_at: the height"), "step_at: the time"))


@paper_names(min="min_val", max="max_val")
def cumul_range(cumul: CumulFunction, min_val: Operand, max_val: Operand) -> Expr:
    """`min_val <= cumul(t) <= max_val` at every time `t >= 0`."""
    return level_rule("cumul_range", cumul, min_val, max_val)


def SeqCumulative(intervals: Iterable[IntervalVar], heights: Iterable[Operand], capacity: Operand) -> Expr:
    """`sum(pulse(x, h) for x, h in zip(intervals, heights)) <= capacity`"""
    members, amounts = (
        interval_list(intervals, "SeqCumulative"),
        listed(heights, "SeqCumulative: the heights"),
    )
    if len(members) != len(amounts):
        raise ModelError(f"SeqCumulative: {len(members)} intervals but {len(amounts)} heights")
    pulses = [
        _on_interval("SeqCumulative", "pulse", x, h, None, None)
        for x, h in zip(members, amounts, strict=True)
    ]
    limit = as_height(capacity, "SeqCumulative: the capacity")
    return level_rule("SeqCumulative", CumulFunction(pulses), None, limit)


def _height_at(side: Side, interval: object, cumul: object, absent_value: object) -> Expr:
    construct = f"height_at_{side}"
    profile, absent = (
        _used(one_function(cumul, construct), construct),
        as_term(absent_value, f"{construct}: absent_value"),
    )
    return Expr(current().define(LevelAt(profile, one_interval(interval, construct).number, side, absent)))


def height_at_start(interval: IntervalVar, cumul: CumulFunction, absent_value: Operand = 0) -> Expr:
    """The whole function's value at the interval's start."""
    return _height_at("start", interval, cumul, absent_value)


def height_at_end(interval: IntervalVar, cumul: CumulFunction, absent_value: Operand = 0) -> Expr:
    """The whole function's value at the interval's end, where its own pulse is over."""
    return _height_at("end", interval, cumul, absent_value)
