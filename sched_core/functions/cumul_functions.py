"""Cumulative functions: sums of pulses and steps."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sched_core import model
from sched_core.algebra import add, neg
from sched_core.arguments import integer, listed, pair, paper_names, shown
from sched_core.bridge.operand import Expr, Operand, as_term
from sched_core.errors import ModelError, ModelTypeError
from sched_core.functions.levels import Level, LevelAt, Period, Piece, PieceKind
from sched_core.lowering.context import Lowering
from sched_core.terms import Bounds, Deferred, Term, bounds
from sched_core.variables.attribute import Side
from sched_core.variables.interval import IntervalVar, interval_list, one_interval


@dataclass(frozen=True, eq=False)
class FreeHeight(Deferred):
    """A height that the solver chooses."""

    interval: IntervalVar
    lo: int
    hi: int

    def bounds(self) -> Bounds:
        return self.lo, self.hi

    def lower(self, out: Lowering) -> Term:
        return out.new_var(f"{self.interval.name}_height", self.lo, self.hi)


class CumulFunction:
    """A function of time. It never changes: `+`, `-` and `+=` make a new one."""

    def __init__(self, expressions: Iterable[CumulFunction] = (), name: str | None = None) -> None:
        self.name = name
        terms = listed(expressions, "CumulFunction: the expressions")
        self._terms: list[CumulFunction | Piece] = [one_function(term, "CumulFunction") for term in terms]

    @cached_property
    def pieces(self) -> tuple[Piece, ...]:
        # Sums nest, so that `sum()` over many pulses takes linear time.
        found, stack = [], self._terms[::-1]
        while stack:
            if isinstance(term := stack.pop(), Piece):
                found.append(term)
            else:
                stack += term._terms[::-1]
        return tuple(found)

    def get_intervals(self) -> list[IntervalVar]:
        return list({piece.interval: None for piece in self.pieces if piece.interval})

    def __add__(self, other: CumulFunction | int) -> CumulFunction:
        if type(other) is int and other == 0:  # where `sum()` starts
            return self
        if not isinstance(other, CumulFunction):
            other = step_at(0, as_height(other, "a cumulative function: what is added"))
        return CumulFunction([self, other], self.name or other.name)

    __radd__ = __add__

    def __neg__(self) -> CumulFunction:
        negated = CumulFunction(name=self.name)
        negated._terms = [piece._replace(height=neg(piece.height)) for piece in self.pieces]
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
        return f"CumulFunction({self.name or f'{len(self.pieces)} terms'})"


class CumulExpr(CumulFunction):
    """One pulse or step."""

    def __init__(self, piece: Piece) -> None:
        self.name, self._terms = None, [piece]
        self.interval, (self.height_min, self.height_max) = piece.interval, bounds(piece.height)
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


def _used(function: CumulFunction, construct: str) -> tuple[Piece, ...]:
    interval_list(function.get_intervals(), construct)
    model.current().cumul_functions[function] = None
    return function.pieces


def level_rule(construct: str, cumul: object, lo: object, hi: object, during: Period | None = None) -> Expr:
    function = one_function(cumul, construct)
    least, most = (None if limit is None else as_term(limit, f"{construct}: a limit") for limit in (lo, hi))
    if isinstance(least, int) and isinstance(most, int) and least > most:
        raise ModelError(f"{construct} on {function!r}: the range {least}..{most} is empty")
    intervals = (*function.get_intervals(), *([during] if isinstance(during, IntervalVar) else []))
    return Expr(Level(construct, intervals, _used(function, construct), least, most, during, function.name))


def _on_interval(
    construct: str, kind: PieceKind, interval: object, height: Any, lo: object, hi: object
) -> CumulExpr:
    x = one_interval(interval, construct)
    if type(height) is int and lo is None and hi is None:
        return CumulExpr(Piece(kind, x, height))
    what = f"{construct} of {x!r}: the height"
    if (height is None) == (lo is None) or (lo is None) != (hi is None):
        raise ModelTypeError(f"{construct} of {x!r}: give either height, or height_min and height_max")
    if isinstance(height, range) and height.step == 1:
        height = height.start, height.stop - 1
    if height is not None and not isinstance(height, Iterable):
        return CumulExpr(Piece(kind, x, as_term(height, what)))
    least, most = pair((lo, hi) if height is None else height, what)
    if least > most:
        raise ModelError(f"{what} is the empty range {least}..{most}")
    return CumulExpr(Piece(kind, x, least if least == most else FreeHeight(x, least, most)))


def pulse(
    interval: IntervalVar, height: Any = None, height_min: int | None = None, height_max: int | None = None
) -> CumulExpr:
    """`height` during the interval, and 0 elsewhere or when it is absent. A range lets the solver choose."""
    return _on_interval("pulse", "pulse", interval, height, height_min, height_max)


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


def step_at(time: int, height: Operand) -> CumulExpr:
    """`height` from this time on."""
    date = max(integer(time, "step_at: the time"), 0)
    return CumulExpr(Piece("at", None, as_term(height, "step_at: the height"), date))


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
    pieces, absent = (
        _used(one_function(cumul, construct), construct),
        as_term(absent_value, f"{construct}: absent_value"),
    )
    return Expr(LevelAt(pieces, one_interval(interval, construct), side, absent))


def height_at_start(interval: IntervalVar, cumul: CumulFunction, absent_value: Operand = 0) -> Expr:
    """The whole function's value at the interval's start."""
    return _height_at("start", interval, cumul, absent_value)


def height_at_end(interval: IntervalVar, cumul: CumulFunction, absent_value: Operand = 0) -> Expr:
    """The whole function's value at the interval's end, where its own pulse is over."""
    return _height_at("end", interval, cumul, absent_value)
