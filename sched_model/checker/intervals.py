"""What an interval's own declaration asks of it."""

from bisect import bisect_right

from sched_model.checker.schedule import Schedule
from sched_model.constructs.intervals import Intensity, Interval
from sched_model.model import Model
from sched_model.wording import duration_words, span_words, time_words
from schedport_xcsp.bounds import Bounds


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
            return _outside(word, value, (lo, hi), schedule.model)
    for field, wanted in tied:
        if schedule.field(number, field) != wanted:
            words = time_words if field in ("start", "end") else duration_words
            has, should = (words(value, schedule.model) for value in (schedule.field(number, field), wanted))
            return f"has the {field} {has}, but its expression is {should}"
    for field, first, step in interval.strides:
        if (schedule.field(number, field) - first) % step:
            return f"has the {field} {schedule.field(number, field)}, off the steps of {step} from {first}"
    if interval.intensity and not _does_its_work(interval.intensity, start, end, size, schedule):
        runs, work = span_words(start, end, schedule.model), duration_words(size, schedule.model)
        pace = "on its calendar" if interval.pauses else "at its intensity"
        return f"runs {runs}, which is not the time that a size of {work} takes {pace}"
    return _horizon_fault(interval, schedule)


def _outside(field: str, value: int, allowed: Bounds, model: Model) -> str:
    lo, hi = allowed
    if model.timescale is None:
        return f"has the {field} {value}, outside {lo}..{hi}"
    if field in ("start", "end"):
        limit = f"before {time_words(lo, model)}" if value < lo else f"after {time_words(hi, model)}"
        return f"{field}s at {time_words(value, model)}, which is {limit}"
    limit = "not" if lo == hi else "less than" if value < lo else "more than"
    return f"takes {duration_words(value, model)}, {limit} {duration_words(lo if value < lo else hi, model)}"


def _horizon_fault(interval: Interval, schedule: Schedule) -> str | None:
    horizon, end = schedule.model.horizon, schedule.ends[interval.number]
    if horizon.kind != "given" or end <= horizon.latest_end(interval.number):
        return None
    window = interval.window()
    if window is not None and not window.is_open:
        return None
    model = schedule.model
    return f"ends at {time_words(end, model)}, after the horizon {time_words(horizon.time, model)}"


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
