"""Resources over time: where a use fits first, and booking it.

A machine is a sorted list of bookings, and so is a calendar, which is booked once and for all.
Cumulative resources share 64-bit words, each in a field under a guard bit, so that one subtraction tests
them all. Their profile has a word for each instant when the horizon is short, and else for each change.
"""

from schedport_solvers.local.kernels.jit import Array, Record, inlined, unsigned
from schedport_solvers.local.kernels.layout import record

MACHINE, CALENDAR, DENSE, SPARSE = range(4)

LINE = record("base", "kind count margin setups width", "free guards")
"""The bookings or words begin at `base`. `margin` is the longest setup, in a square table at `setups`."""
BOOKING = record(numbers="start end", wide="value")
"""`value` is the task's type on a machine, or what is free from `start` on in a sparse profile."""
USE = record("line", "length", "value")
"""`value` is a type, or the packed heights."""


@inlined
def fit_machine(line: Record, use: Record, bookings: Array, setups: Array, time: int) -> int:
    low, end = line.base + 0, line.base + line.count
    high = end
    while low < high:
        middle = (low + high) >> 1
        if bookings[middle].end + line.margin > time:
            high = middle
        else:
            low = middle + 1
    while True:
        tried = time
        for index in range(low, end):
            other = bookings[index]
            if other.start >= time + use.length + line.margin:
                break
            if not line.margin:
                time = max(time, other.end)
            elif time + use.length + setups[line.setups + use.value * line.width + other.value] > other.start:
                time = max(time, other.end + setups[line.setups + other.value * line.width + use.value])
        # Setups bind any two tasks, so a delay may upset a booking that was passed already.
        if time == tried or not line.margin:
            return time


@inlined
def book_machine(line: Record, use: Record, bookings: Array, time: int) -> None:
    index, end = line.base + line.count, time + use.length
    while index > line.base and bookings[index - 1].start + bookings[index - 1].end > time + end:
        bookings[index] = bookings[index - 1]
        index -= 1
    bookings[index].start, bookings[index].end, bookings[index].value = time, end, use.value
    line.count += 1


@inlined
def fit_dense(line: Record, use: Record, words: Array, time: int) -> int:
    # Counting free instants without a branch beats skipping ahead, whose branches cannot be predicted.
    index, heights, guards, length, run = line.base + time, use.value, line.guards, use.length, 0
    while run < length:
        missing = ~(words[unsigned(index)] - heights) & guards
        run = (run + 1) & ((missing - 1) >> 63)
        index += 1
    start: int = index - length - line.base
    return start


@inlined
def book_dense(line: Record, use: Record, words: Array, time: int) -> None:
    index, end, heights = line.base + time, line.base + time + use.length, use.value
    while index < end:
        words[unsigned(index)] -= heights
        index += 1
    line.count = max(line.count, time + use.length)


@inlined
def _step_at(line: Record, bookings: Array, time: int) -> int:
    low: int = line.base + 0
    high = line.base + line.count - 1
    while low < high:
        middle = (low + high + 1) >> 1
        if bookings[middle].start <= time:
            low = middle
        else:
            high = middle - 1
    return low


@inlined
def fit_sparse(line: Record, use: Record, bookings: Array, time: int) -> int:
    for index in range(_step_at(line, bookings, time), line.base + line.count - 1):
        if bookings[index].start >= time + use.length:
            break
        if (bookings[index].value - use.value) & line.guards != line.guards:
            time = bookings[index + 1].start
    return time


@inlined
def book_sparse(line: Record, use: Record, bookings: Array, time: int) -> None:
    index = 0
    for moment in (time + use.length, time):
        index = _step_at(line, bookings, moment)
        if bookings[index].start < moment:
            for later in range(line.base + line.count, index, -1):
                bookings[later] = bookings[later - 1]
            index += 1
            bookings[index].start = moment
            line.count += 1
    while bookings[index].start < time + use.length:
        bookings[index].value -= use.value
        index += 1
