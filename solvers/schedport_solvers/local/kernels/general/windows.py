"""The times that a mode allows by itself: its lengths, its calendar, and its closed ranges."""

from schedport_solvers.local.kernels.general.layout import ENDLESS, LAST_TIME, NOTHING
from schedport_solvers.local.kernels.jit import Array, Record, inlined, step, unsigned


@inlined
def _count_below(numbers: Array, first: int, count: int, value: int) -> int:
    """Bisect a sorted stretch that is not empty, without a branch that the processor could guess wrong."""
    low = first
    while count > 1:
        half = count >> 1
        low += half if numbers[unsigned(low + half)] < value else 0
        count -= half
    return low - first + (1 if numbers[unsigned(low)] < value else 0)


@inlined
def _past_closed(numbers: Array, closed: int, start: int, end: int) -> int:
    """Return the time after the first closed range that meets `[start, end)`, or else `start`."""
    if closed == NOTHING:
        return start
    count = numbers[closed]
    index = _count_below(numbers, closed + 1 + count, count, start)
    if index < count and numbers[closed + 1 + index] < end:
        return int(numbers[closed + 1 + count + index] + 1)
    return start


@inlined
def _done_by(numbers: Array, calendar: int, time: int) -> int:
    count = numbers[calendar]
    at = calendar + _count_below(numbers, calendar + 1, count, time + 1)
    return int(numbers[at + count] + numbers[at + 2 * count] * (time - numbers[at]))


@inlined
def _time_of(numbers: Array, calendar: int, total: int) -> int:
    if total <= 0:
        return 0
    count = numbers[calendar]
    at = calendar + _count_below(numbers, calendar + 1 + count, count, total)
    rate, missing = numbers[at + 2 * count], total - numbers[at + count]
    if rate == 0:
        return ENDLESS
    return int(numbers[at] + (missing if rate == 1 else (missing + rate - 1) // rate))


@inlined
def _on_calendar(numbers: Array, mode: Record, start: int, least_end: int) -> tuple[int, int]:
    if mode.work == 0:
        return max(start, least_end), max(start, least_end)
    end = _time_of(numbers, mode.calendar, _done_by(numbers, mode.calendar, start) + mode.work)
    if end < least_end:
        # Start so late that some work is still left just before `least_end`.
        undone = _done_by(numbers, mode.calendar, least_end - 1) - mode.work + 1
        return _time_of(numbers, mode.calendar, undone), least_end
    return start, end


@step
def open_times(numbers: Array, mode: Record, start: int, least_end: int) -> tuple[int, int]:
    """Return the first start and end, no earlier than these, that the mode allows apart from deadlines."""
    while start <= LAST_TIME and least_end <= LAST_TIME:
        start = _past_closed(numbers, mode.closed_starts, start, start + 1)
        later, end = start, max(least_end, start + mode.shortest)
        if mode.calendar != NOTHING:
            later, end = _on_calendar(numbers, mode, start, least_end)
        later = max(later, end - mode.longest)
        if later == start:
            later = _past_closed(numbers, mode.breaks, start, end)
        if later == start:
            least_end = _past_closed(numbers, mode.closed_ends, end, end + 1)
            if least_end == end:
                return start, end
        start = later
    return ENDLESS, ENDLESS
