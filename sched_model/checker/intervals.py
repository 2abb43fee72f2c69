"""What an interval's own declaration asks of it."""

from bisect import bisect_right

from sched_model.checker.schedule import Schedule
from sched_model.constructs.intervals import Intensity, Interval


def fault(interval: Interval, schedule: Schedule) -> str | None:
    """Say what is wrong with the interval, if anything."""
    number = interval.number
    tied = [
        (field, schedule.value(term)) for field, term in interval.ties
    ]  # they need a value even if absent
    if not schedule.present[number]:
        return None
    start, end, size = schedule.starts[number], schedule.ends[number], schedule.sizes[number]
    declared = (
        ("start", start, interval.start),
        ("end", end, interval.end),
        ("length", end - start, interval.length),
        ("size", size, interval.size),
    )
    for word, value, (lo, hi) in declared:
        if not lo <= value <= hi:
            return f"has the {word} {value}, outside {lo}..{hi}"
    for field, wanted in tied:
        if schedule.field(number, field) != wanted:
            return f"has the {field} {schedule.field(number, field)}, but its expression is {wanted}"
    for field, first, step in interval.strides:
        if (schedule.field(number, field) - first) % step:
            return f"has the {field} {schedule.field(number, field)}, off the steps of {step} from {first}"
    if interval.intensity and not _does_its_work(interval.intensity, start, end, size, schedule):
        return f"runs on [{start}, {end}), which is not the time that a size of {size} takes at its intensity"
    return _horizon_fault(interval, schedule)


def _horizon_fault(interval: Interval, schedule: Schedule) -> str | None:
    horizon, end = schedule.model.horizon, schedule.ends[interval.number]
    if horizon.kind != "given" or end <= horizon.latest_end(interval.number):
        return None
    window = interval.window()
    return f"ends at {end}, after the horizon {horizon.time}" if window is None or window.is_open else None


def _does_its_work(intensity: Intensity, start: int, end: int, size: int, schedule: Schedule) -> bool:
    times, totals = schedule.once(("work", id(intensity)), lambda: _work_by_step(intensity))

    def done_by(time: int) -> int:
        step = bisect_right(times, time) - 1
        return 0 if step < 0 else totals[step] + intensity.steps[step][1] * (time - times[step])

    goal = done_by(start) + size * intensity.granularity
    if intensity.exact:
        return done_by(end) == goal
    return done_by(end) >= goal and (end == start or done_by(end - 1) < goal)


def _work_by_step(intensity: Intensity) -> tuple[list[int], list[int]]:
    """Return the time of each step, and the work that is possible before it."""
    times, totals = [time for time, _ in intensity.steps], [0]
    for (time, rate), following in zip(intensity.steps, times[1:], strict=False):
        totals.append(totals[-1] + rate * (following - time))
    return times, totals
