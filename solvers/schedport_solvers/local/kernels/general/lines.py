"""Machines and state functions. Each is a line of stays, sorted by start and then by end.

A `fit` returns the times that it was given if the task can run then. Otherwise it returns later ones, and
skips no time that would do. A state function needs no segments here, because its transitions obey the
triangle inequality: it is enough that each two stays either keep their distance or can share a segment.
"""

from schedport_solvers.local.kernels.general.layout import NOTHING, STATE_FUNCTION
from schedport_solvers.local.kernels.jit import Array, Record, inlined, step, unsigned


@inlined
def _gap(numbers: Array, line: Record, earlier: int, later: int) -> int:
    if line.setups == NOTHING:
        return 0
    return int(numbers[unsigned(line.setups + earlier * line.width + later)])


@inlined
def fit_machine(
    numbers: Array, stays: Array, line: Record, kind: int, start: int, end: int, shortest: int
) -> int:
    """Return a start. A later start may shorten a task on a calendar, so later gaps need only `shortest`."""
    first, after = line.first, line.first + line.count
    at = after
    while at > first and stays[unsigned(at - 1)].end > start:
        at -= 1
    time = start
    while True:
        if at > first:
            earlier = stays[unsigned(at - 1)]
            time = max(start, earlier.end + _gap(numbers, line, earlier.type, kind))
        if at == after:
            return time
        later = stays[unsigned(at)]
        until = end if time == start else time + shortest
        # Tasks of no length that meet run in the order of the list, so the new one cannot go first.
        if until + _gap(numbers, line, kind, later.type) <= later.start and time < later.end:
            return time
        at += 1


@inlined
def _share(
    stay: Record, use: Record, start: int, end: int, gap_before: int, gap_after: int
) -> tuple[int, int]:
    """Fit a need to a stay of the same state, from which it does not keep the distance of a transition."""
    if stay.has_fixed_start and start < stay.start:
        return stay.start, end
    if start >= stay.end or (use.has_fixed_start and start > stay.start):
        return stay.end + gap_after, end
    if stay.has_fixed_end and end > stay.end:
        return stay.end + gap_after, end
    if use.has_fixed_end:
        return start, max(end, stay.end)
    return start, max(end, stay.start + 1) if end + gap_before > stay.start else end


@inlined
def _fit_state(
    numbers: Array, line: Record, stay: Record, use: Record, start: int, end: int
) -> tuple[int, int]:
    is_same = stay.type == use.type
    gap_before = gap_after = 0
    if stay.type != NOTHING and use.type != NOTHING:
        # One segment can bridge the time between two stays of a state, unless something ends it there.
        is_parted = not is_same or line.has_voids != 0
        if is_parted or use.has_fixed_end or stay.has_fixed_start:
            gap_before = _gap(numbers, line, use.type, stay.type)
        if is_parted or use.has_fixed_start or stay.has_fixed_end:
            gap_after = _gap(numbers, line, stay.type, use.type)
    if end + gap_before <= stay.start or stay.end + gap_after <= start:
        return start, end
    if is_same:
        return _share(stay, use, start, end, gap_before, gap_after)
    return stay.end + gap_after, end


@step
def fit_pairwise(
    numbers: Array, stays: Array, line: Record, use: Record, start: int, end: int, shortest: int
) -> tuple[int, int]:
    """Return a start and an end on a state function or a distant machine."""
    if use.kind == STATE_FUNCTION and start == end:
        return start, end
    after = line.first + line.count
    at = after
    while at > line.first and stays[unsigned(at - 1)].start + line.lookback >= start:
        at -= 1
    while at < after and stays[unsigned(at)].start <= end + line.longest_gap:
        stay = stays[unsigned(at)]
        if use.kind == STATE_FUNCTION:
            start, end = _fit_state(numbers, line, stay, use, start, end)
        elif start >= stay.end or end + _gap(numbers, line, use.type, stay.type) > stay.start:
            start = max(start, stay.end + _gap(numbers, line, stay.type, use.type))
        end = max(end, start + shortest)
        at += 1
    return start, end


@step
def _succession_cost(numbers: Array, stays: Array, line: Record, at: int) -> int:
    """Return what the stay adds. The last row and column of the matrix stand for the ends of the line."""
    edge, size = line.width, line.width + 1
    earlier = stays[at - 1].type if at > line.first else edge
    later = stays[at + 1].type if at + 1 < line.first + line.count else edge
    own = stays[at].type
    added = numbers[line.costs + earlier * size + own] + numbers[line.costs + own * size + later]
    return int(added - numbers[line.costs + earlier * size + later])


@inlined
def add_stay(numbers: Array, stays: Array, line: Record, use: Record, start: int, end: int) -> int:
    """Return how much more the successions cost."""
    at = line.first + line.count
    while at > line.first:
        other = stays[unsigned(at - 1)]
        if other.start < start or (other.start == start and other.end <= end):
            break
        stays[unsigned(at)] = other
        at -= 1
    stay = stays[unsigned(at)]
    stay.start, stay.end, stay.type = start, end, use.type
    stay.has_fixed_start, stay.has_fixed_end = use.has_fixed_start, use.has_fixed_end
    line.count += 1
    line.lookback = max(line.lookback, end - start + line.longest_gap)
    return 0 if line.costs == NOTHING else _succession_cost(numbers, stays, line, at)


@inlined
def remove_stay(stays: Array, line: Record, start: int, end: int) -> None:
    """Remove the stay that was added last. Of those with its times, it is the last."""
    line.count -= 1
    at = last = line.first + line.count
    while stays[unsigned(at)].start != start or stays[unsigned(at)].end != end:
        at -= 1
    for following in range(at, last):
        stays[unsigned(following)] = stays[unsigned(following + 1)]
