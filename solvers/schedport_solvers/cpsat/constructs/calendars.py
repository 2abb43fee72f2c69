"""Intervals whose pace follows a calendar. Neither encoding grows with the length of the calendar's steps.

Most calendars only switch between one rate and none. For each of a few sizes, the starts in open time then
fall into a few cases: one for each length that the pauses can stretch the work to. Each case is a literal
that confines the start. A start in a pause first waits for its end, with a case for each length of pause. So
a weekly calendar takes as many literals for a year as for a fortnight.

Otherwise the work that is possible before a time is a piecewise linear function, with a literal for each
step, and the size is the difference of its values at the two ends.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection
from functools import partial
from itertools import accumulate, chain
from typing import NamedTuple

from sched_model.constructs.intervals import Intensity, Interval
from sched_model.constructs.values import Lookup
from schedport_solvers.cpsat import ranges
from schedport_solvers.cpsat.affine import FALSE, TRUE, Affine, Literal, truth, weighted_sum
from schedport_solvers.cpsat.constructs.base import Context, Placement
from schedport_solvers.cpsat.constructs.leads import NEVER
from schedport_solvers.cpsat.ranges import Ranges
from schedport_xcsp.domains import Domain

_MOST_SIZES = 32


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
    """Work of this size that begins at one of these times takes this long."""

    size: int
    length: int
    begins: Ranges


def post(out: Context) -> None:
    """Tie the length of each interval that has an intensity to its start and its size."""
    calendars: dict[int, _Calendar] = {}
    for interval in out.model.intervals:
        intensity, placed = interval.intensity, out.placements[interval.number]
        if intensity is None or placed.present == FALSE:
            continue
        if id(intensity) not in calendars:
            calendars[id(intensity)] = _Calendar(intensity)
        calendar = calendars[id(intensity)]
        if len(calendar.rates) == 1 and not intensity.exact and (sizes := _few_sizes(out, interval)):
            _by_cases(out, interval, calendar, sizes, intensity.granularity)
        else:
            _by_work(out, interval, calendar, placed.size * intensity.granularity, intensity.exact)


def _named(interval: Interval) -> str:
    return f"the intensity of {interval.name!r}"


def _few_sizes(out: Context, interval: Interval) -> list[int] | None:
    """Return the sizes that the interval can have, such as a matrix's, or None if they are many."""
    least, most = interval.size
    sizes: Collection[int] = range(least, most + 1)
    for field, term in interval.ties:
        lookup = out.model.definitions.get(term) if field == "size" and isinstance(term, str) else None
        if isinstance(lookup, Lookup) and all(isinstance(entry, int) for entry in lookup.entries):
            sizes = {entry for entry in lookup.entries if isinstance(entry, int) and least <= entry <= most}
    return sorted(sizes) if len(sizes) <= _MOST_SIZES else None


def _starts_by_length(calendar: _Calendar, starts: Ranges, work: int) -> dict[int, Ranges]:
    """Return the starts in open time from which the work takes each length."""
    (rate,) = calendar.rates
    running = -(-work // rate)
    found: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for lo, hi in starts:
        for step in (step for step in calendar.between(lo, hi) if step.rate):
            first, last = max(lo, step.since), min(hi, step.until - 1)
            goal = step.done + rate * (first - step.since + running)
            for final in calendar.reaching(goal, goal + rate * (last - first)):
                # Where the first start would end, if the final step had no bounds.
                length = final.since + (goal - final.done) // rate - first
                found[length].append((max(first, final.since + 1 - length), min(last, final.until - length)))
    return {length: Domain.from_ranges(own).ranges for length, own in found.items()}


def _reopenings_by_wait(calendar: _Calendar, starts: Ranges) -> dict[int, Ranges]:
    """Return the ends of the pauses that hold a start, by the longest time that one may wait for that end."""
    waits: dict[int, int] = {}
    for lo, hi in starts:
        for step in calendar.between(lo, hi):
            if not step.rate and step.until < NEVER:
                waits.setdefault(step.until, step.until - max(lo, step.since))
    return {
        wait: Domain.of(end for end in waits if waits[end] == wait).ranges for wait in set(waits.values())
    }


def _by_cases(
    out: Context, interval: Interval, calendar: _Calendar, sizes: list[int], granularity: int
) -> None:
    sat, placed = out.sat, out.placements[interval.number]
    starts = ranges.clip(
        out.allowed_starts.get(interval.number, (placed.window.start,)), *placed.window.start
    )
    waits = out.once(("waits", calendar, starts), lambda: _reopenings_by_wait(calendar, starts))
    begins = Domain.from_ranges(chain(starts, *waits.values())).ranges
    cases = [_Case(0, 0, ()) for size in sizes if size == 0]
    for size in filter(None, sizes):
        work = size * granularity
        by_length = out.once(
            ("lengths", calendar, begins, work), partial(_starts_by_length, calendar, begins, work)
        )
        cases += [_Case(size, length, own) for length, own in by_length.items()]
    out.spend(len(cases) + len(waits), _named(interval))
    longest_wait = max(waits, default=0)
    lengths = Domain.from_ranges(
        (case.length, case.length + longest_wait * bool(case.size)) for case in cases
    )
    out.allowed_lengths[interval.number] = lengths.ranges
    sat.confine(placed.length, lengths.ranges, placed.present)
    wait = sat.new_between(0, longest_wait)
    begin = _after_waiting(out, placed, wait, waits) if waits else placed.start
    for literal, (size, length, own_begins) in zip(_one_of(out, placed, len(cases)), cases, strict=True):
        sat.confine(placed.size, ((size, size),), literal)
        sat.confine(placed.length - wait, ((length, length),), literal)
        if size:
            sat.confine(begin, own_begins, literal)
        else:
            sat.confine(wait, ((0, 0),), literal)


def _after_waiting(out: Context, placed: Placement, wait: Affine, waits: dict[int, Ranges]) -> Affine:
    """Return when the work begins: at the start, or at the end of the pause that the start lies in."""
    sat = out.sat
    earliest, latest = sat.bounds(placed.start)
    begin = sat.new_between(earliest, latest + max(waits))
    sat.compare(begin, "eq", placed.start + wait)
    at_once, *after_pauses = _one_of(out, placed, 1 + len(waits))
    sat.confine(wait, ((0, 0),), at_once)
    for literal, (longest, reopenings) in zip(after_pauses, waits.items(), strict=True):
        sat.confine(wait, ((1, longest),), literal)
        sat.confine(begin, reopenings, literal)
    return begin


def _one_of(out: Context, placed: Placement, count: int) -> list[Literal]:
    """Return literals of which just one is true when the interval is present, and none when it is absent."""
    if count == 1:
        return [placed.present]
    literals = [out.sat.new_literal() for _ in range(count)]
    out.sat.exactly_one([*literals, ~placed.present])
    return literals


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
