"""Intervals whose pace follows a calendar. Neither encoding grows with the length of the calendar's steps.

Most calendars only switch between one rate and none. For a fixed size, the starts then fall into a few cases:
one for each length that the pauses can stretch the work to, and one for each pause, since all starts in a
pause have the same end. Each case is a literal that confines the start.

Otherwise the work that is possible before a time is a piecewise linear function, with a literal for each
step, and the size is the difference of its values at the two ends.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from sched_model.constructs.intervals import Intensity, Interval
from schedport_solvers.cpsat import ranges
from schedport_solvers.cpsat.affine import FALSE, TRUE, Affine, Literal, truth, weighted_sum
from schedport_solvers.cpsat.constructs.base import Context, Placement
from schedport_solvers.cpsat.constructs.leads import NEVER
from schedport_solvers.cpsat.ranges import Ranges
from schedport_xcsp.domains import Domain


class _Step(NamedTuple):
    """On `[since, until)` work gets done at `rate`, and `done` is the work that is possible before."""

    since: int
    until: int
    rate: int
    done: int


class _Calendar:
    """An intensity as steps that cover all time, of which no two in a row have the same rate."""

    def __init__(self, intensity: Intensity) -> None:
        changes = [(-NEVER, 0)]
        for time, rate in dict(intensity.steps).items():
            if rate != changes[-1][1]:
                changes.append((time, rate))
        self._times = [time for time, _ in changes]
        ends = [*self._times[1:], NEVER]
        work = [rate * (until - since) for (since, rate), until in zip(changes, ends, strict=True)]
        self._totals = list(accumulate(work))
        self.steps = [
            _Step(since, until, rate, total - own)
            for (since, rate), until, total, own in zip(changes, ends, self._totals, work, strict=True)
        ]
        self.rates = {rate for _, rate in changes if rate}

    def between(self, first: int, last: int) -> list[_Step]:
        """Return the steps that hold a time in `first..last`."""
        return self.steps[bisect_right(self._times, first) - 1 : bisect_right(self._times, last)]

    def reaching(self, least: int, most: int) -> list[_Step]:
        """Return the steps in which the work done reaches a positive amount in `least..most`."""
        first, last = bisect_left(self._totals, least), bisect_left(self._totals, most)
        return [step for step in self.steps[first : last + 1] if step.rate]


class _Case(NamedTuple):
    """A start in `first..last` gives this value to the length, or else to the end."""

    fixes_length: bool
    value: int
    first: int
    last: int


def post(out: Context) -> None:
    """Tie the length of each interval that has an intensity to its start and its size."""
    calendars: dict[int, _Calendar] = {}
    for interval in out.model.intervals:
        intensity, placed = interval.intensity, out.placements[interval.number]
        if intensity is None or placed.present == FALSE:
            continue
        if id(intensity) not in calendars:
            calendars[id(intensity)] = _Calendar(intensity)
        calendar, work = calendars[id(intensity)], placed.size * intensity.granularity
        if len(calendar.rates) == 1 and not (intensity.exact or work.pairs) and work.constant > 0:
            _by_cases(out, interval, calendar, work.constant)
        else:
            _by_work(out, interval, calendar, work, intensity.exact)


def _named(interval: Interval) -> str:
    return f"the intensity of {interval.name!r}"


def _cases(calendar: _Calendar, starts: Ranges, work: int) -> Iterator[_Case]:
    (rate,) = calendar.rates
    running = -(-work // rate)
    for lo, hi in starts:
        for step in calendar.between(lo, hi):
            first, last = max(lo, step.since), min(hi, step.until - 1)
            goal = step.done + step.rate * (first - step.since) + running * rate
            for final in calendar.reaching(goal, goal + step.rate * (last - first)):
                # Where the first start would end, if the final step had no bounds.
                end = final.since + (goal - final.done) // rate
                if step.rate:
                    length = end - first
                    fitting = max(first, final.since + 1 - length), min(last, final.until - length)
                    yield _Case(True, length, *fitting)
                else:
                    yield _Case(False, end, first, last)


def _by_cases(out: Context, interval: Interval, calendar: _Calendar, work: int) -> None:
    sat, placed = out.sat, out.placements[interval.number]
    starts = ranges.clip(
        out.allowed_starts.get(interval.number, (placed.window.start,)), *placed.window.start
    )
    starts_of: dict[tuple[bool, int], list[tuple[int, int]]] = defaultdict(list)
    lengths = []
    for fixes_length, value, first, last in _cases(calendar, starts, work):
        starts_of[fixes_length, value].append((first, last))
        lengths.append((value, value) if fixes_length else (value - last, value - first))
    out.spend(len(starts_of), _named(interval))
    out.allowed_lengths[interval.number] = Domain.from_ranges(lengths).ranges
    sat.confine(placed.length, out.allowed_lengths[interval.number], placed.present)
    literals = [placed.present] if len(starts_of) == 1 else [sat.new_literal() for _ in starts_of]
    if len(literals) != 1:
        sat.exactly_one([*literals, ~placed.present])
    for literal, ((fixes_length, value), own_starts) in zip(literals, starts_of.items(), strict=True):
        sat.confine(placed.start, Domain.from_ranges(own_starts).ranges, literal)
        sat.confine(placed.length if fixes_length else placed.end, ((value, value),), literal)


def _by_work(out: Context, interval: Interval, calendar: _Calendar, work: Affine, exact: bool) -> None:
    sat, placed = out.sat, out.placements[interval.number]
    goal = _progress(out, interval, calendar, placed.start)[0] + work
    if exact:
        sat.compare(_progress(out, interval, calendar, placed.end)[0], "eq", goal, placed.guards)
        return
    # The length is the shortest that will do: the work is finished in the last unit of time, and not before.
    done, rate = _progress(out, interval, calendar, placed.end - 1)
    runs = _runs(out, placed)
    sat.compare(done, "lt", goal, (*placed.guards, runs))
    sat.compare(done + rate, "ge", goal, (*placed.guards, runs))
    sat.compare(work, "eq", 0, (*placed.guards, ~runs))


def _runs(out: Context, placed: Placement) -> Literal:
    return out.sat.holds(placed.length, "gt", 0) if placed.may_be_empty else TRUE


def _progress(out: Context, interval: Interval, calendar: _Calendar, time: Affine) -> tuple[Affine, Affine]:
    """Return the work that is possible before a time, and the rate at that time."""
    sat = out.sat

    def encode() -> tuple[Affine, Affine]:
        first, last = sat.bounds(time)
        steps = calendar.between(first, last)
        out.spend(3 * len(steps), _named(interval))
        most = steps[-1].done + steps[-1].rate * (last - steps[-1].since)
        done = sat.new_between(steps[0].done, most)
        inside = [sat.member(time, ((step.since, step.until - 1),)) for step in steps]
        sat.exactly_one(inside)
        for step, literal in zip(steps, inside, strict=True):
            sat.compare(done, "eq", (time - step.since) * step.rate + step.done, (literal,))
        rates = [(step.rate, truth(literal)) for step, literal in zip(steps, inside, strict=True)]
        return done, sat.simple(weighted_sum(rates))

    return out.once(("progress", calendar, time), encode)
