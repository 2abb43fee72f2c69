"""Interval variables: tasks whose start, length and presence the solver chooses."""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from sched_core import model
from sched_core.arguments import flag, integer, listed, pair, shown
from sched_core.bridge.operand import Expr, as_term, is_operand
from sched_core.errors import ModelError, ModelTypeError, caller
from sched_core.registries import give_up_name
from sched_core.slips.calls import UNSTATED_GRANULARITY, check_borrowed_range, check_granularity
from sched_core.terms import Bounds, Term, bounds
from sched_core.variables.attribute import Attribute, Field
from sched_core.variables.declared import DeclaredRange, EndRange, LengthRange, SizeRange, StartRange
from sched_core.variables.intensity import read_intensity
from sched_core.variables.window import INTERVAL_MAX, UNBOUNDED, Window, check_date, meet


class IntervalVar:
    """A task that occupies `[start, end)` when it is present.

    Each of `start`, `end`, `size` and `length` is an integer, an inclusive `(lo, hi)`, a `range`, or a
    variable or expression that it equals when present. `intensity` lists `(time, value)` steps, and makes
    the length the time that it takes to do `size * granularity` of work.
    """

    def __init__(
        self,
        name: str | None = None,
        start: Any = None,
        end: Any = None,
        size: Any = None,
        length: Any = None,
        intensity: Iterable[tuple[int, int]] | None = None,
        granularity: int = UNSTATED_GRANULARITY,
        optional: bool = False,
        *,
        intensity_rule: str = "shortest",
    ) -> None:
        self.model = model.current()
        self.name = new_name(name, self.model.intervals, "IntervalVar", "_interval")
        self.origin = caller()
        what = f"IntervalVar {self.name!r}"
        self.optional = flag(optional, f"{what}: optional")
        self.profile = read_intensity(intensity, granularity, intensity_rule, what)
        self.intensity = None if self.profile is None else list(self.profile.steps)
        self.granularity = int(granularity)
        # What holds beyond the ranges: the terms that fields equal, and the ranges that have a step.
        self.ties: dict[Field, Term] = {}
        self.strides: dict[Field, range] = {}
        self.attributes: dict[Field, Attribute] = {}
        self.is_sized = size is not None or length is not None
        self.start = StartRange(self._bound(start, "start"))
        self.end = EndRange(self._bound(end, "end"))
        self.size = SizeRange(self._bound(size, "size"))
        same_as_size = length is None and self.profile is None
        self.length = LengthRange(self.size if same_as_size else self._bound(length, "length"))
        self.window = self._window()
        if self.window is None and not self.optional:
            ranges = ", ".join(f"{f}={getattr(self, f)}" for f in ("start", "end", "size", "length"))
            raise ModelError(
                f"{what} is mandatory but cannot fit: {ranges.replace(str(INTERVAL_MAX), '...')}"
            )
        if self.profile:
            check_granularity(self.name, self.profile.steps, granularity)
        self.model.intervals[self.name] = self

    def _bound(self, value: Any, field: Field) -> Bounds:
        if value is None:
            return UNBOUNDED
        if type(value) is int and value <= INTERVAL_MAX:
            return value, value
        what = f"IntervalVar {self.name!r}: {field}"
        if isinstance(value, DeclaredRange):
            check_borrowed_range(self.name, field, value)
        if isinstance(value, Real):
            lo = hi = integer(value, what)
        elif is_operand(value):
            self.ties[field] = as_term(value, what)
            lo, hi = bounds(self.ties[field])
        elif isinstance(value, range):
            if not value:
                raise ModelError(f"{what} is the empty {value}")
            lo, hi = sorted((value[0], value[-1]))
            if abs(value.step) > 1:
                self.strides[field] = range(lo, hi + 1, abs(value.step))
        elif isinstance(value, Iterable) and not isinstance(value, str | set | frozenset | Mapping):
            lo, hi = pair(value, what)
        else:
            raise ModelTypeError(
                f"{what} must be an integer, (lo, hi), a range or a variable, not {shown(value)}"
            )
        if lo > hi:
            raise ModelError(f"{what} is the empty range {lo}..{hi}")
        check_date(lo, what)
        return lo, min(hi, INTERVAL_MAX)

    def _window(self) -> Window | None:
        start, size = meet(self.start, UNBOUNDED), meet(self.size, UNBOUNDED)
        declared = Window(start, meet(self.length, UNBOUNDED), meet(self.end, UNBOUNDED))
        if self.profile is None or size[0] > size[1]:
            return declared.within(Window(length=size))
        return declared.within(self.profile.window(start, size))

    start_min = property(lambda self: self.start[0])
    start_max = property(lambda self: self.start[1])
    end_min = property(lambda self: self.end[0])
    end_max = property(lambda self: self.end[1])
    size_min = property(lambda self: self.size[0])
    size_max = property(lambda self: self.size[1])
    length_min = property(lambda self: self.length[0])
    length_max = property(lambda self: self.length[1])
    is_optional = property(lambda self: self.optional)
    is_present = property(lambda self: not self.optional, doc="Whether it is present in every solution.")
    is_fixed_size = property(lambda self: self.size[0] == self.size[1])
    is_fixed_start = property(lambda self: self.start[0] == self.start[1])
    is_fixed_end = property(lambda self: self.end[0] == self.end[1])

    # The constraints import this module, so these import theirs when called.
    def __ge__(self, time: int) -> Expr:
        from sched_core.constraints.bounds import release_date

        return release_date(self, time)

    def __le__(self, time: int) -> Expr:
        from sched_core.constraints.bounds import deadline

        return deadline(self, time)

    def __gt__(self, time: int) -> Expr:
        return self >= Expr(as_term(time, f"{self!r} > time: the time")) + 1

    def __lt__(self, time: int) -> Expr:
        return self <= Expr(as_term(time, f"{self!r} < time: the time")) - 1

    def __repr__(self) -> str:
        return f"IntervalVar({self.name!r})"


def new_name(name: object, known: dict[str, Any], construct: str, stem: str) -> str:
    """Check the user's name for a new object, or make one up."""
    if name is None:
        number = len(known)
        while f"{stem}_{number}" in known:
            number += 1
        return f"{stem}_{number}"
    if not isinstance(name, str):
        raise ModelTypeError(f"{construct}: the name must be a string, not {shown(name)}")
    give_up_name(name, known)
    if name in known:
        raise ModelError(
            f"{construct}: the name {name!r} is already used at {known[name].origin} "
            "(to build another model, call clear() first)"
        )
    return name


def one_interval(value: object, construct: str) -> IntervalVar:
    if not isinstance(value, IntervalVar):
        raise ModelTypeError(f"{construct}: expected an IntervalVar, not {shown(value)}")
    if value.model is not model.current():
        raise ModelError(f"{construct}: {value!r} belongs to a model that clear() has ended")
    return value


def interval_list(values: object, construct: str) -> tuple[IntervalVar, ...]:
    """Accept a list of intervals, an array of any dimension, a dict of intervals, or a single one."""
    if isinstance(values, IntervalVar):
        return (one_interval(values, construct),)
    if isinstance(values, set | frozenset):
        values = sorted(values, key=lambda x: one_interval(x, construct).name)
    found: list[IntervalVar] = []
    for value in listed(
        values.values() if isinstance(values, Mapping) else values, f"{construct}: the intervals"
    ):
        if isinstance(value, list | tuple):
            found += interval_list(value, construct)
        else:
            found.append(one_interval(value, construct))
    return tuple(found)


def distinct_intervals(values: object, construct: str) -> tuple[IntervalVar, ...]:
    intervals = interval_list(values, construct)
    if len(dict.fromkeys(intervals)) < len(intervals):
        repeated = next(x for x in intervals if intervals.count(x) > 1)
        raise ModelError(f"{construct}: {repeated!r} is listed twice")
    return intervals
