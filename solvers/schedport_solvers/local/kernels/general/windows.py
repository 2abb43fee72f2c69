"""The times that a mode allows by itself: its lengths, its calendar, its strides and its closed ranges."""

from schedport_solvers.local.kernels.general.layout import ENDLESS, LAST_TIME, NOTHING
from schedport_solvers.local.kernels.jit import Array, Record, inlined, unsigned


@inlined
def _count_below(numbers: Array, first: int, value: int) -> int:
    """Return how many of the sorted times from `first` on are below the value. See `Tables.numbers`.

    The directory mostly gives the answer at once. Bisection would be the largest part of a search's time.
    """
    directory, shift = numbers[unsigned(first - 2)], numbers[unsigned(first - 3)]
    bucket = directory + min(max(value, 0) >> shift, numbers[unsigned(first - 4)])
    low, high = numbers[unsigned(bucket)], numbers[unsigned(bucket + 1)]
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if numbers[unsigned(first + middle)] < value else (low, middle)
    return int(low)


@inlined
def _past_closed(numbers: Array, closed: int, start: int, end: int) -> int:
    """Return the time after the first closed range that meets `[start, end)`, or else `start`."""
    if closed == NOTHING:
        return start
    count, index = numbers[unsigned(closed)], _count_below(numbers, closed + 1, start)
    if index < count and numbers[unsigned(closed + 1 + count + index)] < end:
        return int(numbers[unsigned(closed + 1 + index)] + 1)
    return start


@inlined
def _step_at(numbers: Array, calendar: int, time: int) -> int:
    """Return the place in `numbers` of the time of the last step up to this time."""
    return calendar + _count_below(numbers, calendar + 1, time + 1)


@inlined
def _done_by(numbers: Array, calendar: int, at: int, time: int) -> int:
    """`at` is the step at this time."""
    count = numbers[unsigned(calendar)]
    rate = numbers[unsigned(at + 2 * count)]
    return int(numbers[unsigned(at + count)] + rate * (time - numbers[unsigned(at)]))


@inlined
def _time_of(numbers: Array, calendar: int, at: int, total: int) -> int:
    """Return the first time by which this much is done. It is sought from the step `at` on."""
    count = numbers[unsigned(calendar)]
    while at < calendar + count and numbers[unsigned(at + count + 1)] < total:
        at += 1
    rate, missing = numbers[unsigned(at + 2 * count)], total - numbers[unsigned(at + count)]
    if rate == 0:
        return ENDLESS
    return int(numbers[unsigned(at)] + (missing if rate == 1 else (missing + rate - 1) // rate))


@inlined
def _on_calendar(numbers: Array, mode: Record, start: int, least_end: int) -> tuple[int, int]:
    if mode.work == 0:
        return max(start, least_end), max(start, least_end)
    calendar = mode.calendar
    at = _step_at(numbers, calendar, start)
    end = _time_of(numbers, calendar, at, _done_by(numbers, calendar, at, start) + mode.work)
    if end < least_end:
        # Start so late that some work is still left just before `least_end`.
        done = _done_by(numbers, calendar, _step_at(numbers, calendar, least_end - 1), least_end - 1)
        return _time_of(numbers, calendar, at, done - mode.work + 1), least_end
    return start, end


@inlined
def _on_stride(numbers: Array, strides: int, field: int, value: int) -> int:
    """Round up a start (0), an end (1) or a length (2)."""
    if strides == NOTHING:
        return value
    first, step = numbers[unsigned(strides + 2 * field)], numbers[unsigned(strides + 2 * field + 1)]
    return int(value + (first - value) % step)


@inlined
def open_times(numbers: Array, mode: Record, start: int, least_end: int) -> tuple[int, int]:
    """Return the first start and end, no earlier than these, that the mode allows apart from deadlines."""
    while start <= LAST_TIME and least_end <= LAST_TIME:
        start = _past_closed(numbers, mode.closed_starts, start, start + 1)
        later, end = start, max(least_end, start + mode.shortest)
        if mode.calendar != NOTHING:
            later, end = _on_calendar(numbers, mode, start, least_end)
        later = _on_stride(numbers, mode.strides, 0, max(later, end - mode.longest))
        if later == start:
            later = _past_closed(numbers, mode.breaks, start, end)
        if later == start:
            least_end = _past_closed(numbers, mode.closed_ends, end, end + 1)
            least_end = _on_stride(numbers, mode.strides, 1, least_end)
            least_end = start + _on_stride(numbers, mode.strides, 2, least_end - start)
            if least_end == end:
                return start, end
        start = later
    return ENDLESS, ENDLESS
