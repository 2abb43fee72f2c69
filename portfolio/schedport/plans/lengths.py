"""From a start to the end that an interval's size and calendar give it, and from both times to the size."""

from collections.abc import Iterable, Iterator
from math import inf

from sched_model.constructs.intervals import Intensity, Interval


def end_from(intervals: Iterable[Interval], start: int) -> int | None:
    """Return the end of intervals that run together, or None if none of them has a fixed size or length."""
    for interval in sorted(intervals, key=lambda interval: interval.intensity is None):
        if interval.size[0] == interval.size[1]:
            size, intensity = interval.size[0], interval.intensity
            return start + size if intensity is None else _finish(intensity, start, size)
        if interval.length[0] == interval.length[1]:
            return start + interval.length[0]
    return None


def size_within(interval: Interval, start: int, end: int) -> int:
    """Return the greatest declared size whose work gets done between the two times."""
    assert interval.intensity is not None
    stretches = _stretches(interval.intensity, start)
    work = sum(rate * (min(until, end) - since) for since, until, rate in stretches if since < end)
    return max(interval.size[0], min(interval.size[1], int(work) // interval.intensity.granularity))


def _finish(intensity: Intensity, start: int, size: int) -> int | None:
    left = size * intensity.granularity
    if left == 0:
        return start
    for since, until, rate in _stretches(intensity, start):
        if rate * (until - since) >= left:
            return since + -(-left // rate)
        left -= rate * int(until - since)
    return None


def _stretches(intensity: Intensity, start: int) -> Iterator[tuple[int, float, int]]:
    """Yield `(since, until, rate)` for each stretch after the start in which work gets done."""
    ends = [*(time for time, _ in intensity.steps[1:]), inf]
    for (since, rate), until in zip(intensity.steps, ends, strict=True):
        if rate and until > start:
            yield max(since, start), until, rate
