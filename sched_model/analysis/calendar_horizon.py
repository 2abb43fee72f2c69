"""The time by which a model on weekly calendars can do all its work.

Compressing a schedule would move work into closed time, so the proof of the horizon advances it instead. Take
a unit of time after the model's last date, at which any task could start, and which no task and no lag takes
up. The tasks that start next can start there. Once nothing can be advanced, the schedule ends by the earlier
of:

- the time by which there have been as many such units as all the work and the lags take up;
- the time by which the tasks would be done in turn, were each as awkward as the worst. This one needs no time
  at which all calendars are open, as when one machine works by day and another by night.

Neither counts on the weeks being alike, so holidays and daylight saving need no care.
"""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import reduce
from operator import and_
from typing import NamedTuple

from sched_model.analysis.reserves import Reserves
from sched_model.analysis.survey import Survey
from sched_model.constructs.calendars import Calendar, Periods
from sched_model.constructs.intervals import Interval
from sched_model.constructs.sequences import Neighbour
from sched_model.constructs.timing import Forbidden
from sched_model.errors import Origin
from sched_model.model import Model
from sched_model.names import field_of
from sched_model.openings import openings
from sched_model.unrolling import calendars_of, furthest_time
from sched_model.walking import names_behind, stated_terms
from sched_model.window import INTERVAL_MAX
from schedport_xcsp.bounds import Bounds
from schedport_xcsp.domains import Domain

_WEEK = timedelta(weeks=1)
_CLOCK_CHANGE = timedelta(hours=1)


class _Kind(NamedTuple):
    """The tasks that work on these calendars, and that pause or do not."""

    calendars: tuple[Calendar, ...]
    must_fit: bool


@dataclass
class _Load:
    """Open time: the most that a task of each kind needs, and the most that each root interval does."""

    longest: dict[_Kind, int] = field(default_factory=dict)
    work: dict[int, int] = field(default_factory=dict)
    instants: set[_Kind] = field(default_factory=set)
    """The kinds with a task that may take no time. Precedences can make two such tasks start together."""


class CalendarWork:
    """`doubts` has the places of the tasks whose need for time has no sure bound."""

    def __init__(self, survey: Survey, reserves: Reserves) -> None:
        model = survey.model
        assert model.timescale is not None
        self._survey, self._reserves, self._timescale = survey, reserves, model.timescale
        self._week = self._timescale.steps(_WEEK, "up")
        self._furthest = furthest_time(model)
        self._calendars = calendars_of(model)
        self._fitting = {r.interval for r in model.rules(Forbidden) if r.calendars and r.what == "extent"}
        self._longest_openings: dict[tuple[Calendar, ...], tuple[int, int]] = {}
        self._measured = set(_with_lengths_in_use(model))
        self._load = _Load()
        self.doubts: list[Origin] = []
        for interval in model.intervals:
            self._add(interval)

    def _add(self, interval: Interval) -> None:
        x, survey = interval.number, self._survey
        if (window := survey.stated_window(x)) is None:
            return
        self._reserves.declared_dates(interval, window)
        if x in survey.spans or x in survey.alternatives:
            return  # its members do the work
        least, most = self._open_time_needed(interval)
        if most == INTERVAL_MAX:
            self.doubts.append(interval.origin)
            most = max(least, 1)
        if x not in self._calendars:
            self._count(x, None, most)
            return
        kind = _Kind(tuple(self._calendars[x]), must_fit=x in self._fitting or interval.is_unbroken)
        if (fitting := self._fitting_in_usual_weeks(interval, kind, (least, most))) is not None:
            self._count(x, kind, fitting)
        if least == 0 and x not in survey.model.setups:
            self._load.instants.add(kind)

    def _count(self, x: int, kind: _Kind | None, work: int) -> None:
        root = self._survey.root_of(x)
        self._load.work[root] = max(self._load.work.get(root, 0), work)
        if kind is not None:
            self._load.longest[kind] = max(self._load.longest.get(kind, 1), work)

    def _open_time_needed(self, interval: Interval) -> Bounds:
        if intensity := interval.intensity:
            least, most = interval.size
            longest = intensity.final_length(most) if most < INTERVAL_MAX else INTERVAL_MAX
            return intensity.final_length(least), longest
        family = [interval.number, *self._survey.mains_above(interval.number)]
        lengths = [window.length for window in map(self._survey.stated_window, family) if window]
        least, most = max(lo for lo, _ in lengths), min(hi for _, hi in lengths)
        # A length that nothing reads can be cut to its least, once the last date has passed.
        return least, min(most, max(least, 1)) if self._measured.isdisjoint(family) else most

    def _fitting_in_usual_weeks(self, interval: Interval, kind: _Kind, needed: Bounds) -> int | None:
        """Return the most that the task can need in a usual week, or None if it cannot run in one."""
        usual_from, longest = self._longest_opening(kind.calendars)
        least, most = needed
        if longest and (most <= longest or not kind.must_fit):
            return most
        self._reserves.date(usual_from + self._week)  # a longer task lies in an exception
        clock_change = self._timescale.steps(_CLOCK_CHANGE, "up") if self._timescale.zone else 0
        if interval.pauses and kind.must_fit:  # its pauses may let it span several openings
            self.doubts.append(interval.origin)
            self._count(interval.number, kind._replace(must_fit=False), most)
        elif clock_change and least <= longest + clock_change:
            self.doubts.append(interval.origin)
        return longest if longest and least <= longest else None

    def _longest_opening(self, calendars: tuple[Calendar, ...]) -> tuple[int, int]:
        """Return the time from which all weeks are usual, and the longest opening in them."""
        if calendars not in self._longest_openings:
            since = min(max(map(self._last_exception, calendars)), self._furthest)
            until = min(since + 2 * self._week, self._furthest)
            found = openings(calendars, self._timescale, until)
            longest = max((b - max(a, since) for a, b in found if b > since), default=0)
            never_closes = longest > self._week or until == self._furthest
            self._longest_openings[calendars] = since, INTERVAL_MAX if never_closes else longest
        return self._longest_openings[calendars]

    def _last_exception(self, calendar: Calendar) -> int:
        days = [datetime.combine(date.fromordinal(day + 2), time()) for day, _ in calendar.exceptions]
        closed = [b if b < INTERVAL_MAX else a for a, b in calendar.closed]
        return max([0, *closed, *(self._timescale.time(day, "up") for day in days)])

    def end(self, links_starts: bool) -> int | None:
        """Return the time by which an advanced schedule ends, or None if that is too far to write out."""
        # Tasks on different calendars that must start together cannot be done in turn.
        return self._end(may_take_turns=not links_starts and len(self._load.instants) < 2)

    def _end(self, may_take_turns: bool) -> int | None:
        since = self._reserves.last_date
        length = 4 * self._week
        while since < self._furthest:
            until = min(since + length, self._furthest)
            open_periods = {
                kind: openings(kind.calendars, self._timescale, until) for kind in self._load.longest
            }
            end = self._end_by_work(open_periods, since)
            if may_take_turns:
                end = min(end, self._end_in_turn(open_periods, since))
            if end <= until:
                return end
            if until == self._furthest:
                break
            length *= 4
        return None

    def generous_end(self) -> int:
        """Return a time to assume when nothing is proved: twice what it seems to take, and a week more."""
        since = self._reserves.last_date
        end = self._end(may_take_turns=True)
        return self._furthest if end is None else min(end + (end - since) + self._week, self._furthest)

    def _end_by_work(self, open_periods: dict[_Kind, Periods], since: int) -> int:
        starts = [Domain.between(since, INTERVAL_MAX - 1)]
        for kind, periods in open_periods.items():
            room = self._load.longest[kind] if kind.must_fit else 1
            starts.append(Domain.from_ranges((a, b - room) for a, b in periods if b - a >= room))
        common = tuple((first, last + 1) for first, last in reduce(and_, starts).ranges)
        return _done_by(common, since, sum(self._load.work.values()) + sum(self._reserves.lags) + 1)

    def _end_in_turn(self, open_periods: dict[_Kind, Periods], since: int) -> int:
        longest, lag = max(self._load.work.values(), default=0), max(self._reserves.lags, default=0)
        now = since
        for _ in self._load.work:
            ends = [
                (_fitted_by if kind.must_fit else _done_by)(periods, now, self._load.longest[kind])
                for kind, periods in open_periods.items()
            ]
            now = max([now + longest, *ends]) + lag
        return now


def _with_lengths_in_use(model: Model) -> Iterator[int]:
    yield from (x.number for x in model.intervals if x.ties or x.strides)
    for name in names_behind(stated_terms(model), model.definitions):
        if isinstance(neighbour := model.definitions.get(name), Neighbour):
            yield from neighbour.mentions() if neighbour.column in ("length", "size") else ()
        elif (found := field_of(name)) and found[1] in ("length", "size"):
            yield found[0]


def _from(periods: Periods, time: int) -> range:
    """Return the positions of the periods that end after a time."""
    return range(bisect_right(periods, time, key=lambda period: period[1]), len(periods))


def _done_by(periods: Periods, since: int, work: int) -> int:
    for position in _from(periods, since):
        start, end = max(periods[position][0], since), periods[position][1]
        if end - start >= work:
            return start + work
        work -= end - start
    return INTERVAL_MAX


def _fitted_by(periods: Periods, since: int, work: int) -> int:
    for position in _from(periods, since):
        start, end = max(periods[position][0], since), periods[position][1]
        if end - start >= work:
            return start + work
    return INTERVAL_MAX
