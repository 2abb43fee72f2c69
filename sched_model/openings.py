"""The periods in which calendars are open."""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from functools import lru_cache, reduce
from operator import and_

from sched_model.constructs.calendars import Calendar, Periods
from sched_model.timescale import Timescale
from sched_model.window import INTERVAL_MAX
from schedport_xcsp.domains import Domain


def openings(calendars: Iterable[Calendar], timescale: Timescale | None, until: int) -> Periods:
    """Return when all the calendars are open. A weekly one counts as closed from `until` on."""
    common = reduce(and_, (_open_steps(calendar, timescale, until) for calendar in calendars))
    return tuple([(first, last + 1) for first, last in common.ranges])


def closures(open_periods: Periods) -> Periods:
    """Return the periods between the openings. The first begins before time 0, and the last may never end."""
    closes = [-1, *(end for _, end in open_periods)]
    reopens = [*(start for start, _ in open_periods), INTERVAL_MAX]
    return tuple([(a, b) for a, b in zip(closes, reopens, strict=True) if max(a, 0) < b])


@lru_cache(maxsize=256)
def _open_steps(calendar: Calendar, timescale: Timescale | None, until: int) -> Domain:
    """A step is open only if all of it is."""
    closed = Domain.from_ranges((a, b - 1) for a, b in calendar.closed if b > 0)
    between = closures(tuple((first, last + 1) for first, last in closed.ranges))
    not_closed = Domain.from_ranges((max(a, 0), b - 1) for a, b in between)
    if calendar.week is None:
        return not_closed
    assert timescale is not None
    shifts = [
        (timescale.steps(opens, "up"), min(timescale.steps(closes, "down"), until) - 1)
        for opens, closes in joined_shifts(calendar, timescale, until)
    ]
    return not_closed & Domain.from_ranges((first, last) for first, last in shifts if first <= last)


def joined_shifts(calendar: Calendar, timescale: Timescale, until: int) -> list[tuple[timedelta, timedelta]]:
    """Return the shifts up to a time, as elapsed time since the origin. Those that touch become one."""
    joined: list[tuple[timedelta, timedelta]] = []
    for opens, closes in sorted(_shifts(calendar, timescale, until)):
        if joined and opens <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(closes, joined[-1][1])
        elif opens < closes:
            joined.append((opens, closes))
    return joined


def _shifts(calendar: Calendar, timescale: Timescale, until: int) -> Iterator[tuple[timedelta, timedelta]]:
    """Shifts follow the clock on the wall, so the night in which it changes is shorter or longer."""
    assert calendar.week is not None
    exceptions = dict(calendar.exceptions)
    eve = max(timescale.moment(0).toordinal() - 1, 1)  # its night shift may reach past the origin
    for day in range(eve, timescale.moment(until).toordinal() + 1):
        midnight = datetime.fromordinal(day)
        for shift in exceptions.get(day, calendar.week[midnight.weekday()]):
            opens, closes = (timescale.elapsed(midnight + timedelta(seconds=seconds)) for seconds in shift)
            yield opens, closes
