"""`Calendar`: when a machine, a crew or a task can work."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime, time, timedelta
from typing import Any

from sched_core.arguments import flag, listed, shown, two_items
from sched_core.calendars.hours import DAY, read_shifts, read_week
from sched_core.errors import ModelError, ModelTypeError, caller
from sched_core.recording import CalendarUse, current
from sched_core.times import exact_steps, note_rounding, plain_argument, time_steps, timescale_for
from sched_model.constructs import calendars as typed
from sched_model.openings import joined_shifts
from sched_model.real_time import is_real_time
from sched_model.timescale import Rounding
from sched_model.window import INTERVAL_MAX

_ONE_DAY = timedelta(days=1)
_AROUND_THE_CLOCK = (((0, DAY),),) * 7


class Calendar:
    """Weekly opening hours, such as `{"mon-fri": "08:00-16:00"}`. Without them, it is open around the clock.

    `closed` lists days, and pairs `(from, until)`. `exceptions` gives some dates other hours. Work pauses
    while the calendar is closed, or with `pauses=False` must fit in one opening. A calendar outlives
    `clear()`.
    """

    def __init__(
        self,
        hours: Mapping[str, Any] | None = None,
        closed: Iterable[Any] = (),
        exceptions: Mapping[Any, Any] | None = None,
        *,
        pauses: bool = True,
        name: str | None = None,
    ) -> None:
        if not isinstance(name, str | None):
            raise ModelTypeError(f"Calendar: the name must be a string, not {shown(name)}")
        what = "Calendar" if name is None else f"Calendar {name!r}"
        self._what, self.origin = what, caller()
        self.pauses = flag(pauses, f"{what}: pauses")
        self._week = None if hours is None else read_week(hours, what)
        self._exceptions = _read_exceptions({} if exceptions is None else exceptions, f"{what}: exceptions")
        self._closed = [_closed_period(entry, f"{what}: closed") for entry in _entries(closed, what)]
        if self._week is not None and not (any(self._week) or any(self._exceptions.values())):
            raise ModelError(f"{what} is never open; give it hours, such as {{'mon-fri': '08:00-16:00'}}")
        self.name = (
            name or ", ".join(f"{days} {times}" for days, times in (hours or {}).items()) or "calendar"
        )

    def recorded(self) -> typed.Calendar:
        """Return the calendar in the steps of the current model."""
        return current().once(self, self._in_steps)

    def _in_steps(self) -> typed.Calendar:
        week = _AROUND_THE_CLOCK if self._week is None and self._exceptions else self._week
        exceptions = tuple(sorted((day.toordinal(), shifts) for day, shifts in self._exceptions.items()))
        closed = tuple(sorted(map(self._period_in_steps, self._closed)))
        calendar = typed.Calendar(self.name, week, exceptions, closed)
        if week is not None:
            self._note_shifts_between_steps(calendar)
        return calendar

    def _period_in_steps(self, period: tuple[Any, Any]) -> tuple[int, int]:
        what = f"{self._what}: closed"
        since, until = period
        if exact_steps(since, what, "down") >= exact_steps(until, what, "up"):
            raise ModelError(f"{what}: the period from {since} until {until} is empty")
        return time_steps(since, what, "down"), min(time_steps(until, what, "up"), INTERVAL_MAX)

    def _note_shifts_between_steps(self, calendar: typed.Calendar) -> None:
        timescale = timescale_for(f"{self._what} with hours")
        a_year = min(timescale.steps(timedelta(days=366), "up"), INTERVAL_MAX)
        last_exception = max(self._exceptions, default=date.min).toordinal() - timescale.moment(0).toordinal()
        until = min(max(a_year, timescale.steps(last_exception * _ONE_DAY, "up")), INTERVAL_MAX)
        sides: tuple[Rounding, Rounding] = ("up", "down")
        for shift in joined_shifts(calendar, timescale, until):
            for elapsed, side in zip(shift, sides, strict=True):
                if elapsed % timescale.unit and timedelta() < elapsed < timescale.duration(until):
                    steps = timescale.steps(elapsed, side)
                    given = timescale.moment(steps) + (elapsed - timescale.duration(steps))
                    note_rounding(f"{self._what}: a shift", f"{given:%Y-%m-%d %X}", timescale.text(steps))
                    return

    def __repr__(self) -> str:
        return f"Calendar({self.name!r})"


def calendar_uses(value: Any, what: str) -> list[CalendarUse]:
    """Accept a calendar, a list of them, or None."""
    given = [] if value is None else list(value) if isinstance(value, list | tuple) else [value]
    for each in given:
        if not isinstance(each, Calendar | None):
            raise ModelTypeError(f"{what}: calendar must be a Calendar or a list of them, not {shown(each)}")
    return [CalendarUse(each.recorded(), each.pauses, caller()) for each in given if each is not None]


def _entries(closed: Any, what: str) -> list[Any]:
    if is_real_time(closed):
        return [closed]
    if isinstance(closed, set | frozenset | Mapping):  # as the `holidays` package gives them
        return list(closed)
    entries = listed(closed, f"{what}: closed")
    if isinstance(closed, tuple) and len(entries) == 2 and all(map(is_real_time, entries)):
        raise ModelTypeError(f"{what}: closed is a list; write [a, b] for two days, or [(a, b)] for a period")
    return entries


def _closed_period(entry: Any, what: str) -> tuple[Any, Any]:
    """A day is closed from midnight to midnight, and a period that ends with a day includes it."""
    if is_real_time(entry):
        day = _day(entry, what)
        return day, day + _ONE_DAY
    if isinstance(entry, str) or not isinstance(entry, Iterable):
        raise ModelTypeError(f"{what}: expected a date or a pair (from, until), not {shown(entry)}")
    since, until = two_items(entry, f"{what}: a period")
    is_day = type(until) is date or str(getattr(until, "dtype", "")) == "datetime64[D]"
    return since, _day(until, what) + _ONE_DAY if is_day else until


def _day(value: object, what: str) -> date:
    moment = plain_argument(value, what)
    if not isinstance(moment, datetime) or moment.time() != time():
        raise ModelError(f"{what}: {value} is no whole day; for part of one, put (from, until) in closed")
    return moment.date()


def _read_exceptions(exceptions: object, what: str) -> dict[date, typed.Shifts]:
    if not isinstance(exceptions, Mapping):
        raise ModelTypeError(
            f"{what} must be like {{date(2027, 1, 9): '08:00-12:00'}}, not {shown(exceptions)}"
        )
    return {_day(day, what): read_shifts(hours, f"{what}: {day}") for day, hours in exceptions.items()}
