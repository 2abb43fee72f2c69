"""The earliest times that a mode allows by itself, whatever the other tasks do."""

from schedport_solvers.local.outline.calendars import Calendar
from schedport_solvers.local.outline.judging import first_met
from schedport_solvers.local.outline.parts import NONE, Mode, Outline
from schedport_xcsp.bounds import Bounds

_MOST_STEPS = 2000
"""Strides and exact calendars can rule out one start after another, for ever."""


def earliest_times(outline: Outline, mode: Mode, length: Bounds, start: int, least_end: int) -> Bounds | None:
    """Return the first start from `start` on that has an end from `least_end` on, with its first such end."""
    least_end = max(least_end, mode.end[0])
    start = max(start, mode.start[0], least_end - length[1])
    is_plain = (
        mode.calendar == mode.closed_starts == mode.closed_ends == mode.breaks == NONE and not mode.strides
    )
    for _ in range(_MOST_STEPS):
        end = max(start + length[0], least_end)
        if start > mode.start[1] or end > mode.end[1]:
            return None
        if is_plain:
            return start, end
        if (opening := _next_open(outline, mode, "start", start, 0)) > start:
            start = opening
            continue
        end, is_reachable = _earliest_end(outline, mode, start, end)
        if end > mode.end[1]:
            return None
        if not is_reachable:
            start = max(start + 1, _start_for(outline, mode, end))
        elif end - start > length[1]:
            start = end - length[1]
        elif mode.breaks != NONE and (met := first_met(outline.closed[mode.breaks], start, end)):
            start = met[1] + 1
        else:
            return start, end
    return None


def _next_open(outline: Outline, mode: Mode, side: str, time: int, start: int) -> int:
    """Move a start or an end past a closed range, and onto its strides. It may need moving again."""
    closed = mode.closed_starts if side == "start" else mode.closed_ends
    if closed != NONE and (met := first_met(outline.closed[closed], time, time + 1)):
        time = met[1] + 1
    for field, first, step in mode.strides:
        if field == side:
            time += (first - time) % step
        elif side == "end" and (field == "length" or (field == "size" and mode.calendar == NONE)):
            time += (first + start - time) % step
    return time


def _earliest_end(outline: Outline, mode: Mode, start: int, end: int) -> tuple[int, bool]:
    """Return the first end from `end` on and True, or the time that the task cannot last until and False."""
    for _ in range(_MOST_STEPS // 20):
        tried, end = end, _next_open(outline, mode, "end", end, start)
        if mode.calendar != NONE:
            calendar = outline.calendars[mode.calendar]
            amount = _least_work(calendar, mode, start, end)
            if amount > mode.work[1]:
                return end, False
            end = max(end, calendar.time_of(calendar.done_by(start) + amount * calendar.granularity))
        if end == tried or end > mode.end[1]:
            return end, True
    return start, False


def _least_work(calendar: Calendar, mode: Mode, start: int, end: int) -> int:
    """Return the least work that lasts until `end` or longer."""
    before = calendar.done_by(start)
    if calendar.is_exact:
        amount = -((before - calendar.done_by(end)) // calendar.granularity)
    else:
        amount = (calendar.done_by(end - 1) - before) // calendar.granularity + 1 if end > start else 0
    amount = max(amount, mode.work[0])
    for field, first, step in mode.strides:
        if field == "size":
            amount += (first - amount) % step
    return amount


def _start_for(outline: Outline, mode: Mode, end: int) -> int:
    """Return a time before which even the most work would be done before `end`."""
    if mode.calendar == NONE:
        return 0
    calendar = outline.calendars[mode.calendar]
    return min(end, calendar.time_of(calendar.done_by(end - 1) - mode.work[1] * calendar.granularity))
