"""What a mode asks of its own times, as the fields that `kernels.general.windows` reads."""

from schedport_solvers.local.engines.catalogue import Unfit
from schedport_solvers.local.engines.general.numbers import Numbers, Row
from schedport_solvers.local.kernels.general.layout import LAST_TIME, NOTHING
from schedport_solvers.local.outline.parts import NONE, Mode, Outline

LARGEST_NUMBER = 2**61


def timing_row(outline: Outline, numbers: Numbers, mode: Mode) -> Row:
    """Raises `Unfit` for what the kernels cannot express."""
    closed = {"closed_starts": mode.closed_starts, "closed_ends": mode.closed_ends, "breaks": mode.breaks}
    calendar, work = _calendar_of(outline, numbers, mode)
    return {
        name: NOTHING if ranges == NONE else numbers.add_closed(outline.closed[ranges])
        for name, ranges in closed.items()
    } | {
        "is_plain": mode.is_rigid and set(closed.values()) == {NONE} and not mode.strides,
        "earliest_start": mode.start[0],
        "latest_start": mode.start[1],
        "earliest_end": mode.end[0],
        "latest_end": mode.end[1],
        "shortest": mode.length[0],
        "longest": mode.length[1],
        "calendar": calendar,
        "work": work,
        "strides": _strides_of(numbers, mode),
    }


def _calendar_of(outline: Outline, numbers: Numbers, mode: Mode) -> tuple[int, int]:
    """On a calendar, a task always does the least work that it may."""
    if mode.calendar == NONE:
        return NOTHING, 0
    calendar = outline.calendars[mode.calendar]
    work, rates = mode.work[0] * calendar.granularity, set(calendar.rates) - {0}
    if mode.length[0] > -(-work // max(rates, default=1)):
        raise Unfit("a task must last longer than its work may take")
    if calendar.is_exact and (len(rates) > 1 or any(work % rate for rate in rates)):
        raise Unfit("on an exact calendar, the work may not come out even")
    if max(work, max(rates, default=0) * LAST_TIME) > LARGEST_NUMBER:
        raise Unfit("a calendar's numbers are too large")
    return numbers.add_calendar(calendar), work


def _strides_of(numbers: Numbers, mode: Mode) -> int:
    """Only such strides are taken as the kernel is sure to meet in a few steps."""
    if not mode.strides:
        return NOTHING
    by_field: dict[str, tuple[int, int]] = {}
    for field, first, step in set(mode.strides):
        if mode.calendar != NONE and field == "size" and (mode.work[0] - first) % step == 0:
            continue
        is_length = field in ("size", "length")
        if is_length and (mode.calendar != NONE or (mode.length[0] - first) % step):
            raise Unfit("the least length is not on its stride")
        if by_field.setdefault("length" if is_length else field, (first % step, step)) != (
            first % step,
            step,
        ):
            raise Unfit("a time has two strides")
    if "end" in by_field and len(by_field) > 1:
        raise Unfit("the strides of a mode may never meet")
    strides = tuple(number for field in ("start", "end", "length") for number in by_field.get(field, (0, 1)))
    return numbers.add(("strides", strides), strides)
