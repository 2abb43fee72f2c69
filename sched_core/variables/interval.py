"""Interval variables: tasks whose start, length and presence the solver chooses."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

from sched_core.arguments import check_date, flag, listed, shown, two_items
from sched_core.bridge.conversion import Operand, as_term, is_operand
from sched_core.bridge.operand import Expr
from sched_core.calendars.calendar import calendar_uses
from sched_core.calendars.following import pausing, refuse_stale_bounds
from sched_core.declared import DeclaredRange, EndRange, LengthRange, SizeRange, StartRange
from sched_core.errors import ModelError, ModelTypeError, caller
from sched_core.kinds import Scheduled
from sched_core.recording import CalendarUse, bounds, current
from sched_core.registries import give_up_name
from sched_core.slips.calls import UNSTATED_GRANULARITY, check_borrowed_range, check_granularity
from sched_core.stating import state
from sched_core.times import duration_steps, time_steps
from sched_core.variables.intensity import read_intensity
from sched_model.building import add, choose
from sched_model.constructs.intervals import Intensity, Interval, Stride, Tie
from sched_model.constructs.timing import TimeWindow
from sched_model.names import Field, field_name
from sched_model.real_time import is_real_time
from sched_model.window import INTERVAL_MAX, UNBOUNDED, Window
from schedport_xcsp.bounds import Bounds, meet
from schedport_xcsp.terms import Term


class IntervalVar(Scheduled):
    """A task that occupies `[start, end)` when it is present.

    Each of `start`, `end`, `size` and `length` is an integer, an inclusive `(lo, hi)`, a `range`, or a
    variable or expression that it equals when present. `intensity` lists `(time, value)` steps, and makes
    the length the time that it takes to do `size * granularity` of work.

    With a `calendar`, or a list of them, the size counts open time. `pauses` says whether the task may pause
    while a calendar is closed, its machine's included. By default each calendar decides.
    """

    __array_ufunc__ = None  # NumPy's dates then leave `date <= interval` to us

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
        calendar: Any = None,
        pauses: bool | None = None,
    ) -> None:
        self._recording = recording = current()
        self.name = new_name(name, recording.interval_vars, "IntervalVar", "_interval")
        self.number, self.origin = len(recording.intervals), caller()
        what = f"IntervalVar {self.name!r}"
        self.optional = flag(optional, f"{what}: optional")
        self.pauses = None if pauses is None else flag(pauses, f"{what}: pauses")
        uses = self._as_it_pauses(calendar_uses(calendar, what))
        pace = read_intensity(intensity, granularity, intensity_rule, what)
        self.intensity = None if pace is None else list(pace.steps)
        self.granularity = int(granularity)
        # What holds beyond the ranges: the terms that fields equal, and the ranges that have a step.
        self._ties: tuple[Tie, ...] = ()
        self._strides: tuple[Stride, ...] = ()
        self.start = StartRange(self._bound(start, "start"))
        self.end = EndRange(self._bound(end, "end"))
        self.size = SizeRange(self._bound(size, "size"))
        same_as_size = length is None and pace is None
        self.length = LengthRange(self.size if same_as_size else self._bound(length, "length"))
        if length is not None:
            recording.stated_lengths.add(self.number)
        self._record(pace, uses)
        if pace:
            check_granularity(self.name, pace.steps, granularity)
        if size is None and length is None:
            recording.journal.unsized[self.number] = None

    def _record(self, pace: Intensity | None, uses: list[CalendarUse]) -> None:
        start, end, size, length = (
            meet(each, UNBOUNDED) for each in (self.start, self.end, self.size, self.length)
        )
        interval = Interval(
            self.number,
            self.name,
            start,
            end,
            size,
            length,
            self.optional,
            pace,
            self._ties,
            self._strides,
            self.origin,
        )
        if uses:
            interval = pausing(interval, uses)
        window = self._window_for_expressions(interval)
        if (interval.window() if self._recording.dates_may_go else window) is None and not self.optional:
            ranges = ", ".join(f"{f}={getattr(self, f)}" for f in ("start", "end", "size", "length"))
            shown_ranges = ranges.replace(str(INTERVAL_MAX), "...")
            raise ModelError(f"IntervalVar {self.name!r} is mandatory but cannot fit: {shown_ranges}")
        self._recording.intervals.append(interval)
        self._recording.windows.append(window)
        self._recording.interval_vars[self.name] = self
        if uses:
            self._recording.calendar_uses[self.number] = uses

    def _window_for_expressions(self, interval: Interval) -> Window | None:
        if self._recording.dates_may_go:
            interval = replace(interval, start=UNBOUNDED, end=UNBOUNDED)
        return interval.window()

    def _as_it_pauses(self, uses: list[CalendarUse]) -> list[CalendarUse]:
        return uses if self.pauses is None else [use._replace(pauses=self.pauses) for use in uses]

    def _follow(self, uses: list[CalendarUse]) -> None:
        """Take on the calendars of a machine."""
        recording, uses = self._recording, self._as_it_pauses(uses)
        interval = pausing(recording.intervals[self.number], uses)
        refuse_stale_bounds(interval)
        recording.intervals[self.number] = interval
        recording.windows[self.number] = self._window_for_expressions(interval)
        recording.calendar_uses.setdefault(self.number, []).extend(uses)

    def _bound(self, value: Any, field: Field) -> Bounds:
        if value is None:
            return UNBOUNDED
        if type(value) is int and value <= INTERVAL_MAX:
            return value, value
        what = f"IntervalVar {self.name!r}: {field}"
        if isinstance(value, DeclaredRange):
            check_borrowed_range(self.name, field, value)
        in_steps = time_steps if field == "start" or field == "end" else duration_steps
        if isinstance(value, Real) or is_real_time(value):
            lo = hi = in_steps(value, what, "down" if field == "end" else "up")
        elif is_operand(value):
            self._ties += (tie := Tie(field, as_term(value, what)),)
            lo, hi = bounds(tie.term)
        elif isinstance(value, range):
            if not value:
                raise ModelError(f"{what} is the empty {value}")
            lo, hi = sorted((value[0], value[-1]))
            if abs(value.step) > 1:
                self._strides += (Stride(field, lo, abs(value.step)),)
        elif isinstance(value, Iterable) and not isinstance(value, str | set | frozenset | Mapping):
            least, most = two_items(value, what)
            if is_real_time(least) and type(least) is type(most) and least == most:
                return self._bound(least, field)
            lo, hi = in_steps(least, what, "up"), in_steps(most, what, "down")
        else:
            raise ModelTypeError(
                f"{what} must be an integer, (lo, hi), a range or a variable, not {shown(value)}"
            )
        if lo > hi:
            raise ModelError(f"{what} is the empty range {lo}..{hi}")
        check_date(lo, what)
        return lo, min(hi, INTERVAL_MAX)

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

    def __ge__(self, time: Operand) -> Expr:
        return dated("release_date", self, time, INTERVAL_MAX)

    def __le__(self, time: Operand) -> Expr:
        return dated("deadline", self, 0, time)

    def __gt__(self, time: Operand) -> Expr:
        return self >= Expr(add(as_term(time, f"{self!r} > time: the time", "down"), 1))

    def __lt__(self, time: Operand) -> Expr:
        return self <= Expr(add(as_term(time, f"{self!r} < time: the time", "up"), -1))

    def __repr__(self) -> str:
        return f"IntervalVar({self.name!r})"


def own_value(x: IntervalVar, name: Field) -> Term:
    """Return one of the interval's own values. All but its presence are unspecified when it is absent."""
    return field_name(x.number, name) if x.optional or name != "present" else 1


def presence(x: IntervalVar) -> Term:
    """Return the term that is 1 when the interval is present."""
    return own_value(x, "present")


def accessor(x: IntervalVar, name: Field, absent: Term) -> Term:
    """Return one of the interval's values, or `absent` when it is."""
    return (
        choose(presence(x), own_value(x, name), absent)
        if x.optional and name != "present"
        else own_value(x, name)
    )


def numbers(intervals: Iterable[IntervalVar]) -> tuple[int, ...]:
    """Return the numbers by which the typed model knows these intervals."""
    return tuple([x.number for x in intervals])


def dated(construct: str, interval: object, earliest: object, latest: object) -> Expr:
    """Return the constraint that the interval lies between two times."""
    x = one_interval(interval, construct)
    what = f"{construct} of {x!r}: the time"
    lo, hi = as_term(earliest, what, "up"), as_term(latest, what, "down")
    check_date(bounds(lo)[0], f"{construct} of {x!r}")
    return state(construct, TimeWindow, x.number, lo, hi)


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
    if value._recording is not current():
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
