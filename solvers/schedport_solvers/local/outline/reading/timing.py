"""When tasks may run: declared ranges, calendars, windows, forbidden periods and lags."""

from collections.abc import Hashable
from itertools import pairwise

from sched_model.constructs.intervals import Intensity, Interval
from sched_model.constructs.timing import Forbidden, TimeLag, TimeWindow
from sched_model.formulas import formula
from sched_model.window import UNBOUNDED, Window
from schedport_solvers.local.outline.calendars import Calendar
from schedport_solvers.local.outline.parts import END, FOREVER, NONE, START, Lag, Mode, Point, Ranges
from schedport_solvers.local.outline.reading.draft import Draft
from schedport_xcsp.bounds import meet
from schedport_xcsp.domains import Domain

_SIDES = {"start": START, "end": END}


def read_declarations(draft: Draft) -> None:
    """Give each mode the ranges, the calendar and the strides of its intervals."""
    horizon = draft.model.horizon
    calendars: dict[Intensity, int] = {}
    known: dict[int, int] = {}  # by identity, since a long calendar is slow to hash
    for interval, modes in zip(draft.model.intervals, draft.modes_of, strict=True):
        intensity, end = interval.intensity, interval.end
        length = meet(interval.length, interval.size) if intensity is None else interval.length
        if horizon.kind in ("given", "assumed") and (window := interval.window()) and window.is_open:
            end = meet(end, (0, horizon.latest_end(interval.number)))
        if (steady := _steady_length(interval)) is not None:
            intensity, length = None, meet(length, (steady, steady))
        if intensity and id(intensity) not in known:
            known[id(intensity)] = calendars.setdefault(intensity, len(calendars))
        for mode in modes:
            if interval.start != UNBOUNDED or end != UNBOUNDED:
                mode.start, mode.end = meet(mode.start, interval.start), meet(mode.end, end)
            mode.length = meet(mode.length, length)
            if intensity and mode.calendar in (NONE, known[id(intensity)]):
                mode.calendar, mode.work = known[id(intensity)], meet(mode.work, interval.size)
            elif intensity:
                draft.outline.is_opaque = True
            for stride in interval.strides:
                is_length = stride.field == "size" and interval.intensity is None
                mode.strides += (stride._replace(field="length") if is_length else stride,)
    draft.outline.calendars = [Calendar(intensity) for intensity in calendars]
    top_rates = [max(1, *calendar.rates) for calendar in draft.outline.calendars]
    for mode in (mode for task in draft.outline.tasks for mode in task if mode.calendar != NONE):
        total = mode.work[0] * draft.outline.calendars[mode.calendar].granularity
        mode.length = meet(mode.length, (-(-total // top_rates[mode.calendar]), FOREVER))


def _steady_length(interval: Interval) -> int | None:
    """Return how long a fixed amount of work takes on a calendar whose rate never changes, or None."""
    intensity = interval.intensity
    if intensity is None or interval.has_own_size or interval.strides or intensity.steps[0][0] > 0:
        return None
    rate, work = intensity.steps[0][1], interval.size[0] * intensity.granularity
    if not rate or any(other != rate for _, other in intensity.steps) or (intensity.exact and work % rate):
        return None
    return -(-work // rate)


def read_windows(draft: Draft) -> None:
    """Read the time windows and the forbidden periods, and hand on the lags that are not plain."""
    for window in draft.rules(TimeWindow):
        earliest, latest = draft.settled(window.earliest), draft.settled(window.latest, prefer_high=True)
        if earliest is None or latest is None:
            draft.formulas.append(formula(window, draft.model))
            continue
        for mode in draft.modes_of[window.interval]:
            mode.start, mode.end = meet(mode.start, (earliest, FOREVER)), meet(mode.end, (0, latest))
    for rule in draft.rules(Forbidden):
        for mode in draft.modes_of[rule.interval]:
            draft.closures[mode].append((rule.what, rule.periods))
    for lag in draft.rules(TimeLag):
        if draft.task_of[lag.before] == draft.task_of[lag.after] or draft.settled(lag.delay) is None:
            draft.formulas.append(formula(lag, draft.model))


def finish_times(draft: Draft) -> None:
    """Make the ranges of each mode agree with each other, and store its closed ranges."""
    outline = draft.outline
    stored: dict[Hashable, tuple[int, ...]] = {}
    for mode in (mode for task in outline.tasks for mode in task if not mode.is_absent):
        window = Window(mode.start, mode.length, mode.end).narrowed()
        if window is None or mode.work[0] > mode.work[1]:
            draft.unusable.add(mode)
            continue
        mode.start, mode.length, mode.end = window
        if closures := draft.closures.get(mode):
            length = mode.length[0] if mode.is_rigid else None
            key = length, *((what, id(periods)) for what, periods in closures)
            if key not in stored:
                stored[key] = tuple(_store(draft, ranges) for ranges in _closed_ranges(closures, length))
            mode.closed_starts, mode.closed_ends, mode.breaks = stored[key]
            # Breaks that touch are merged, and a task of no length could have stood between them.
            outline.is_restricted |= mode.breaks != NONE and mode.length[0] == 0


def _closed_ranges(closures: list[tuple[str, Ranges]], length: int | None) -> list[Ranges]:
    """Return the closed starts, the closed ends and the breaks. With a length, all become closed starts."""
    found: dict[str, list[tuple[int, int]]] = {"start": [], "end": [], "extent": []}
    for what, periods in closures:
        first, last = (1, 0) if what == "end" else (0, -1)
        if length is not None:
            first, last = {"start": (0, -1), "end": (1 - length, -length), "extent": (1 - length, -1)}[what]
        ranges = [(a + first, FOREVER if b >= FOREVER else b + last) for a, b in periods]
        found[what if length is None else "start"] += [(max(a, -1), b) for a, b in ranges if b >= 0]
    return [Domain.from_ranges(ranges).ranges for ranges in found.values()]


def _store(draft: Draft, ranges: Ranges) -> int:
    if not ranges:
        return NONE
    draft.outline.closed.append(ranges)
    return len(draft.outline.closed) - 1


def keep_to(draft: Draft, mode: Mode, side: int, allowed: Ranges) -> None:
    """Allow one side of a mode only these times."""
    if not allowed:
        draft.unusable.add(mode)
        return
    hull = allowed[0][0], allowed[-1][1]
    if side == START:
        mode.start = meet(mode.start, hull)
    else:
        mode.end = meet(mode.end, hull)
    if len(allowed) > 1:  # periods are closed to starts on `[a, b)`, and to ends on `(a, b]`
        holes = tuple((a[1] + 1 - side, b[0] - side) for a, b in pairwise(allowed))
        draft.closures[mode].append(("end" if side else "start", holes))


def read_lags(draft: Draft) -> None:
    """Read the lags between different tasks."""
    for lag in draft.rules(TimeLag):
        delay = draft.settled(lag.delay)
        if delay is not None and draft.task_of[lag.before] != draft.task_of[lag.after]:
            before = draft.point(lag.before, _SIDES[lag.before_side])
            add_lag(draft, before, draft.point(lag.after, _SIDES[lag.after_side]), delay, lag.exact)


def add_lag(draft: Draft, before: Point, after: Point, delay: int, is_exact: bool = False) -> None:
    if before.modes and after.modes:
        draft.outline.lags.append(Lag(before, after, delay, is_exact))
        if is_exact:
            draft.outline.lags.append(Lag(after, before, -delay, is_exact))
