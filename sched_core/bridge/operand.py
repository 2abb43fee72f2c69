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
from numbers import Real
from typing import Any, NoReturn, TypeAlias

from pycsp3.classes.auxiliary.enums import TypeCtrArg, TypeVar
from pycsp3.classes.entities import ECtr
from pycsp3.classes.main import constraints as raw
from pycsp3.classes.main.variables import Domain, Variable, VariableInteger
from pycsp3.classes.nodes import Node, TypeNode
from pycsp3.tools import curser
from pycsp3.tools.utilities import flatten

from sched_core.arguments import check_date, integer, shown
from sched_core.bridge import membership
from sched_core.declared import refuse_declared_range
from sched_core.errors import ModelError, ModelTypeError, Origin, user_frame
from sched_core.kinds import TimeFunction
from sched_core.lookup import lookup, lookup_2d
from sched_core.operators import among, is_boolean, operate
from sched_core.recording import bounds, current
from sched_core.slips.calls import check_division
from sched_core.times import duration_steps, exact_steps, time_steps
from sched_core.unrounded import EXACT_OPERATORS, Unrounded, operate_exactly
from sched_model import building
from sched_model.real_time import is_real_time
from sched_model.timescale import Rounding
from sched_model.walking import intervals_behind
from sched_model.window import INTERVAL_MAX
from sched_model.wording import term_words
from schedport_xcsp.bounds import is_predicate
from schedport_xcsp.domains import Domain as Values
from schedport_xcsp.terms import Term

# An integer, an `Expr`, or a variable or expression of PyCSP3.
Operand: TypeAlias = Any

_OPERANDS = (Variable, Node, raw.PartialConstraint, raw.ScalarProduct, raw.ConstraintDummyConstant, ECtr)
_EXTREMA = {raw.ConstraintMaximum: "max", raw.ConstraintMinimum: "min"}
SOFT = "soft"
"""The label of the cost of a soft constraint, which is no constraint itself."""
_MOST_VALUES_LISTED = 1_000_000


def is_operand(value: object) -> bool:
    """Say whether this is an expression of ours or of PyCSP3, rather than a plain value."""
    return isinstance(value, _OPERANDS)


def as_term(value: Any, what: str, rounding: Rounding | None = None) -> Term:
    """Return the term for an integer, a date, a duration, or an expression of ours or of PyCSP3.

    `rounding` is the safe side for a date or a duration, as in `time_steps`.
    """
    if type(value) is int:
        return value
    if isinstance(value, Expr):
        return value.term
    if is_real_time(value):
        return time_steps(value, what, rounding)
    refuse_declared_range(value, what)
    if isinstance(value, Variable):
        return building.negate(_variable(value, what)) if value.negation else _variable(value, what)
    if isinstance(value, Node):
        if value.type is TypeNode.VAR and not isinstance(value.cnt, Expr):
            return _variable(value.cnt, what)  # the node above it holds any negation
        return as_term(value.cnt, what) if value.is_leaf() else apply(value.type, value.cnt, what)
    if isinstance(value, raw.ScalarProduct):
        return weighted_sum(value.variables, value.coeffs, what)
    if isinstance(value, raw.PartialConstraint):
        term = value_of_global(value.constraint, what)
        return as_term(raw.auxiliary().replace_partial_constraint(value), what) if term is None else term
    if isinstance(value, raw.ConstraintDummyConstant):
        return int(value.val)
    if isinstance(value, ECtr):
        return _reified(value, what)
    if isinstance(value, bool) and curser.queue_in:
        raise ModelError(
            f"{what}: cannot tell {value} from an `in` test; write {int(value)}, or x.among(...)"
        )
    if isinstance(value, Real):
        return integer(value, what)
    advice = "; write start_of(x) or end_of(x) for its times" if hasattr(value, "start_min") else ""
    raise ModelTypeError(f"{what} must be an integer or an expression, not {shown(value)}{advice}")


def as_duration(value: Any, what: str, rounding: Rounding = "up") -> Term:
    """As `as_term`, where a date would be a mistake."""
    return duration_steps(value, what, rounding) if is_real_time(value) else as_term(value, what)


def as_truth(value: Any, what: str) -> Term:
    """As `as_term`, where a Boolean stands for the latest `in` test if one is waiting."""
    if not isinstance(value, bool):
        return as_term(value, what)
    return _reified(value, what) if curser.queue_in else constant_truth(value, what)


def constant_truth(value: bool, what: str) -> int:
    """Refuse a Boolean that Python may have made from a constraint."""
    if current().truth_was_assumed:
        current().truth_was_assumed = False
        raise ModelTypeError(
            f"{what}: got a plain {value}, perhaps from `not`, `and`, `or` or `in` on a constraint; "
            "write ~, & and |, and use a set after `in`"
        )
    return int(value)


def _variable(variable: Any, what: str) -> str:
    if variable.dom.type is not TypeVar.INTEGER or variable.dom.is_infinite():
        raise ModelTypeError(f"{what}: the variable {variable.id} must have a finite domain of integers")
    if variable.id not in Variable.name2obj or Variable.name2obj[variable.id].dom is not variable.dom:
        raise ModelError(f"{what}: the variable {variable.id} belongs to a model that clear() has ended")
    known, name = current().variables, str(variable.id)
    if name not in known:
        known[name] = Values.from_ranges(run for part in variable.dom.original_values for run in _runs(part))
    return name


def _runs(part: int | range) -> Iterable[tuple[int, int]]:
    if isinstance(part, range) and part.step == 1:
        return [(part.start, part.stop - 1)]
    return [(value, value) for value in (part if isinstance(part, range) else [part])]


def _reified(constraint: Any, what: str) -> Term:
    """Return the truth value of one of PyCSP3's global constraints, or of the latest `in` test."""
    if (
        isinstance(constraint, ECtr)
        and (term := comparison_of_global(constraint.constraint, what)) is not None
    ):
        return term
    if isinstance(constraint, bool) or isinstance(constraint.constraint, _REIFIABLE):
        return as_term(raw.manage_global_indirection(constraint)[0], what)
    raise ModelTypeError(
        f"{what}: PyCSP3's {constraint.constraint.name} constraint cannot be made conditional"
    )


_REIFIABLE = (
    raw.ConstraintWithCondition,
    raw.ConstraintInstantiationRefutation,
    raw.ConstraintOrdered,
    raw.ConstraintAllDifferent,
    raw.ConstraintAllEqual,
    raw.ConstraintExtension,
)


def apply(operator: Any, operands: Iterable[Any], what: str) -> Term:
    """Apply one of PyCSP3's operators."""
    name, operands = str(TypeNode.value_of(operator)), list(operands)
    if name != "in" and name != "notin":
        return operate(name, *[as_term(operand, what) for operand in flatten(operands, call_cp_array=False)])
    members = operands[1].cnt if isinstance(operands[1], Node) else operands[1]
    found = one_among(as_term(operands[0], what), members, what)
    return found if name == "in" else building.negate(found)


def one_among(term: Term, members: Iterable[Any], what: str) -> Term:
    if isinstance(members, range) and members.step == 1:
        return building.within(term, members.start, members.stop - 1)
    terms = [as_term(member, what) for member in members]
    unknown = sorted((t for t in terms if not isinstance(t, int)), key=str)
    constants = among(term, (t for t in terms if isinstance(t, int)))
    return building.any_of(constants, *(building.eq(term, other) for other in unknown))


def weighted_sum(terms: Iterable[Any], coefficients: Iterable[Any] | None, what: str) -> Term:
    parts = [as_term(term, what) for term in flatten(terms, call_cp_array=False)]
    if coefficients is None:
        return building.add(*parts)
    factors = [as_term(factor, what) for factor in flatten(list(coefficients), call_cp_array=False)]
    if len(factors) != len(parts):
        raise ModelError(f"{what}: {len(parts)} terms but {len(factors)} coefficients")
    return building.add(*map(building.mul, parts, factors))


def argument(constraint: Any, name: Any) -> Any:
    found = constraint.arguments.get(name)
    return None if found is None else found.content


def value_of_global(constraint: Any, what: str) -> Term | None:
    """Return the value of a sum, maximum, minimum or element, or None for another global constraint."""
    items = argument(constraint, TypeCtrArg.LIST)
    if isinstance(constraint, raw.ConstraintSum):
        return weighted_sum(items, argument(constraint, TypeCtrArg.COEFFS), what)
    if type(constraint) in _EXTREMA:
        return operate(_EXTREMA[type(constraint)], *(as_term(item, what) for item in items))
    index = argument(constraint, TypeCtrArg.INDEX)
    if isinstance(constraint, raw.ConstraintElementMatrix):
        matrix = [[as_term(entry, what) for entry in row] for row in constraint.matrix]
        return lookup_2d(as_term(index[0], what), as_term(index[1], what), matrix, what)
    if isinstance(constraint, raw.ConstraintElement) and index is not None and not isinstance(items[0], list):
        return lookup(as_term(index, what), [as_term(item, what) for item in items], what)
    return None


def satisfies(term: Term, condition: Any, what: str) -> Term:
    """Return the formula for one of PyCSP3's conditions, such as `(le, 5)`."""
    if hasattr(condition, "min"):
        return apply(condition.operator, [Expr(term), range(condition.min, condition.max + 1)], what)
    operand = condition.t if hasattr(condition, "t") else condition.right_operand()
    return apply(condition.operator, [Expr(term), operand], what)


def comparison_of_global(constraint: Any, what: str) -> Term | None:
    """Return the formula for a sum, extremum or element with its condition, or a short `allDifferent`."""
    if isinstance(constraint, raw.ConstraintAllDifferent) and argument(constraint, TypeCtrArg.EXCEPT) is None:
        items = argument(constraint, TypeCtrArg.LIST)
        # ACE has a faulty shortcut for an `allDifferent` of up to four variables.
        return operate("ne", *(as_term(item, what) for item in items)) if len(items) <= 4 else None
    condition = argument(constraint, TypeCtrArg.CONDITION)
    value = None if condition is None else value_of_global(constraint, what)
    return None if value is None else satisfies(value, condition, what)


def as_constraint(value: object, what: str) -> Term:
    """Return the formula for a constraint, or for all of a list."""
    return building.all_of(*formulas_of(value, what))


def formulas_of(value: object, what: str) -> list[Term]:
    """Return the formula for a constraint, or one for each of a list."""
    formulas = []
    # PyCSP3 records `in` tests on a stack.
    for item in reversed(flatten(value, call_cp_array=False)):
        refuse_declared_range(item, what)
        if not (is_operand(item) or isinstance(item, bool)):
            raise ModelTypeError(f"{what}: expected a constraint, not {shown(item)}")
        if isinstance(item, Expr) and item.label == SOFT:
            raise ModelTypeError(
                f"{what}: soft(...) is the cost of breaking a constraint, and is not posted. "
                "Put it in a goal, as in minimize(makespan(tasks) + soft(...))"
            )
        formulas.append(term := as_truth(item, what))
        if not is_boolean(term):
            number = term_words(term, current().declarations())
            raise ModelTypeError(f"{what}: {number} is a number, not a constraint; compare it with something")
    return formulas[::-1]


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


class Expr(VariableInteger):  # type: ignore[misc]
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
