"""`Expr`: our immutable terms, dressed as PyCSP3 variables.

PyCSP3 accepts a variable everywhere, and never rewrites one as it does its nodes. Whatever it
builds from an `Expr` is an `Expr` again, except a global constraint, where it sees a placeholder id that
`extraction` later replaces.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property
from typing import Any, NoReturn

from pycsp3.classes.main import constraints as raw
from pycsp3.classes.main.variables import Domain
from pycsp3.tools import curser

from sched_core.arguments import check_date
from sched_core.bridge import membership
from sched_core.bridge.conversion import SOFT, Operand, TermHolder, as_term, as_truth, one_among
from sched_core.errors import ModelError, ModelTypeError, Origin, user_frame
from sched_core.kinds import TimeFunction
from sched_core.operators import operate
from sched_core.recording import bounds, current
from sched_core.slips.calls import check_division
from sched_core.times import exact_steps
from sched_core.unrounded import EXACT_OPERATORS, Unrounded, operate_exactly
from sched_model import building
from sched_model.real_time import is_real_time
from sched_model.walking import intervals_behind
from sched_model.window import INTERVAL_MAX
from sched_model.wording import term_words
from schedport_xcsp.bounds import is_predicate
from schedport_xcsp.terms import Term

_MOST_VALUES_LISTED = 1_000_000


def _operator(name: str, reflected: bool = False) -> Callable[[Expr, object], Expr]:
    read = as_truth if name in ("and", "or", "xor") else as_term
    needs_date = name in ("ge", "gt", "eq")

    def method(self: Expr, other: object) -> Any:
        if isinstance(other, TimeFunction) or (isinstance(other, raw.PartialConstraint) and _is_load(other)):
            return NotImplemented  # a function of time, which has its own comparisons
        if isinstance(other, list) and name == "add" and self.is_comparison():
            return NotImplemented if reflected else [self, *other]  # so that `a_list += rule` extends it
        what = f"the other operand of an expression ({name})"
        if name in EXACT_OPERATORS and (self.excess or is_real_time(other) or _excess(other)):
            return _with_real_time(name, self, other, reflected, what)
        operands = [self.term, read(other, what)]
        if needs_date and isinstance(date := operands[1], int) and date > INTERVAL_MAX:
            _check_reach(self.term, date)
        return Expr(operate(name, *(reversed(operands) if reflected else operands)))

    return method


def _excess(value: object) -> Fraction | int:
    return value.excess if isinstance(value, Expr) else 0


def _with_real_time(name: str, own: Expr, other: object, reflected: bool, what: str) -> Expr:
    """Apply an operator without losing the part of a step that rounding took from a date or a duration."""
    term = as_term(other, what, EXACT_OPERATORS[name])
    excess = _excess(other)
    if isinstance(term, int) and is_real_time(other):
        excess = exact_steps(other, what, EXACT_OPERATORS[name]) - term
        if name == "ge" or name == "gt":
            _check_reach(own.term, term)
    operands = [Unrounded(own.term, own.excess), Unrounded(term, excess)]
    outcome = operate_exactly(name, *(reversed(operands) if reflected else operands))
    expression = Expr(outcome.term)
    expression.excess = outcome.excess
    return expression


def _check_reach(term: Term, date: int) -> None:
    """Refuse a comparison that only the end of representable time would make false."""
    windows = (current().windows[x] for x in intervals_behind([term], current().declarations()))
    is_open = any(window and window.is_open for window in windows)
    if is_open and INTERVAL_MAX // 2 <= bounds(term)[1] < date:
        check_date(date, "a comparison")


def _is_load(partial: Any) -> bool:
    return not isinstance(partial.constraint, raw.ConstraintWithCondition)


_equal, _unequal = _operator("eq"), _operator("ne")


class _Provisional(Domain):  # type: ignore[misc]
    """Bounds that hold whatever the horizon turns out to be, and so may be too wide to list."""

    def all_values(self) -> Any:
        if self.greatest_value() - self.smallest_value() > _MOST_VALUES_LISTED:
            raise ModelError(
                "PyCSP3 has to list the values of a scheduling expression here, but its interval has no "
                "upper bound: give it one, as in IntervalVar(end=(0, 100))"
            )
        return super().all_values()

    def __iter__(self) -> Any:
        return iter(self.all_values())


class Expr(TermHolder):
    """An integer expression or a constraint. It can be used any number of times."""

    indexes = None
    inverse = negation = False
    excess: Fraction | int = 0
    """How far the exact value lies above `term`, when a date or a duration in it was rounded."""
    __array_ufunc__ = None  # NumPy's integers then leave `n * expr` to us

    def __init__(self, term: Term, label: str = "") -> None:
        """`label` is the function that made it, for a named constraint."""
        # Reading `term` counts as a use, by which `slips` tells a constraint that was never posted.
        self.unread_term, self.label, self.is_used = term, label, False
        frame = user_frame()
        self._recording, self.origin = current(), Origin(frame.f_code.co_filename, frame.f_lineno)
        if label or self.is_comparison():
            self._recording.journal.constraints.append((self, frame.f_lasti))
        if not self._recording.has_expressions:
            self._recording.has_expressions = True
            membership.enable()

    @property
    def term(self) -> Term:
        if self._recording is not current():
            raise ModelError(
                f"the expression made at {self.origin} belongs to a model that clear() has ended"
            )
        self.is_used = True
        return self.unread_term

    @cached_property
    def id(self) -> str:
        operands = current().operands
        operands[key := f"@{len(operands)}"] = self
        return key

    @cached_property
    def dom(self) -> Any:
        lo, hi = bounds(self.term)
        return _Provisional(range(2) if lo >= 0 and hi <= 1 else range(lo, hi + 1))

    @property
    def value(self) -> int:
        """The value in the latest solution."""
        return self._recording.value(self.term)

    @property
    def values(self) -> list[int]:
        """The value in each solution of the latest solve."""
        self._recording.solution("value")
        return [self._recording.value(self.term, number) for number in range(len(self._recording.solutions))]

    def get_intervals(self) -> list[Any]:
        """Return each `IntervalVar` that the expression depends on."""
        recording = self._recording
        numbers = intervals_behind([self.term], recording.declarations())
        return [recording.interval_vars[recording.intervals[x].name] for x in numbers]

    def is_comparison(self) -> bool:
        """Say whether this is a constraint rather than a number."""
        return self.label != SOFT if self.label else is_predicate(self.unread_term)

    def among(self, *values: Any) -> Expr:
        members = values[0] if len(values) == 1 and isinstance(values[0], Iterable) else values
        return Expr(one_among(self.term, members, "among: a value"))

    def not_among(self, *values: Any) -> Expr:
        return ~self.among(*values)

    __add__, __radd__ = _operator("add"), _operator("add", reflected=True)
    __sub__, __rsub__ = _operator("sub"), _operator("sub", reflected=True)
    __mul__, __rmul__ = _operator("mul"), _operator("mul", reflected=True)
    __floordiv__, __rfloordiv__ = _operator("div"), _operator("div", reflected=True)
    __mod__, __rmod__ = _operator("mod"), _operator("mod", reflected=True)
    __pow__, __rpow__ = _operator("pow"), _operator("pow", reflected=True)
    __and__, __rand__ = _operator("and"), _operator("and", reflected=True)
    __or__, __ror__ = _operator("or"), _operator("or", reflected=True)
    __xor__, __rxor__ = _operator("xor"), _operator("xor", reflected=True)
    __lt__, __le__, __ge__, __gt__ = _operator("lt"), _operator("le"), _operator("ge"), _operator("gt")
    __hash__ = object.__hash__

    def __truediv__(self, divisor: Operand) -> Expr:
        check_division(as_term(divisor, "a divisor"))
        return self // divisor  # type: ignore[no-any-return]

    def __rtruediv__(self, dividend: Operand) -> Expr:
        check_division(self.term)
        return self.__rfloordiv__(dividend)

    def __eq__(self, other: object) -> Any:
        return self is other if _wants_identity(other) else _equal(self, other)

    def __ne__(self, other: object) -> Any:
        return self is not other if _wants_identity(other) else _unequal(self, other)

    def eq__safe(self, other: object) -> bool:
        return self is other

    def __neg__(self) -> Expr:
        return Expr(building.neg(self.term))

    def __pos__(self) -> Expr:
        return self

    def __abs__(self) -> Expr:
        return Expr(operate("abs", self.term))

    def __invert__(self) -> Expr:
        return Expr(building.negate(self.term))

    def __getitem__(self, index: int) -> Expr:
        """Act as a list of one, for scripts that unpack a constraint or extend a list with it."""
        if not self.is_comparison():
            raise ModelTypeError("an expression is not a list")
        return [self][index]

    def __bool__(self) -> bool:
        if _called_by_pycsp3():
            self._recording.truth_was_assumed |= sys._getframe(1).f_code.co_name.endswith("_contains")
            return True  # it writes `if x` for "x is not a hole in an array"
        raise ModelTypeError(
            "an expression has no truth value before solving: write If(condition, Then=...) or "
            "if_present_then for `if`; &, | and ~ for `and`, `or` and `not`; (a <= x) & (x <= b) for "
            "a <= x <= b; and expr_min and expr_max for Python's min and max"
        )

    def __index__(self) -> NoReturn:
        raise ModelTypeError(
            "an expression has no integer value before solving: to index a list with it, write "
            "element(items, expression), and after solving, value(expression)"
        )

    def __repr__(self) -> str:
        return (
            self.id if _called_by_pycsp3() else term_words(self.unread_term, self._recording.declarations())
        )


def _called_by_pycsp3() -> bool:
    return bool(sys._getframe(2).f_globals.get("__name__", "").partition(".")[0] == "pycsp3")


def _wants_identity(other: object) -> bool:
    # PyCSP3 switches its operators off while it compares its own structures.
    return other is None or isinstance(other, str) or not curser.OpOverrider.activated
