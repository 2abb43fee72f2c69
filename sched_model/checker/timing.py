"""Time lags, time windows and forbidden periods."""

from bisect import bisect_left
from itertools import accumulate

from sched_model.checker.schedule import Schedule
from sched_model.constructs.timing import Forbidden, TimeLag, TimeWindow
from sched_model.wording import period_words, span_words


def time_lag(rule: TimeLag, schedule: Schedule) -> str | None:
    delay = schedule.value(rule.delay)
    if not (schedule.present[rule.before] and schedule.present[rule.after]):
        return None
    earlier = schedule.field(rule.before, rule.before_side) + delay
    later = schedule.field(rule.after, rule.after_side)
    if earlier == later or (earlier < later and not rule.exact):
        return None
    return f"{schedule.shown(rule.before)}, {schedule.shown(rule.after)}"


def time_window(rule: TimeWindow, schedule: Schedule) -> str | None:
    x, earliest, latest = rule.interval, schedule.value(rule.earliest), schedule.value(rule.latest)
    is_outside = schedule.starts[x] < earliest or schedule.ends[x] > latest
    return schedule.shown(x) if schedule.present[x] and is_outside else None


def forbidden(rule: Forbidden, schedule: Schedule) -> str | None:
    """Each of the three kinds is broken by a period `(a, b)` with `a < until` and `since < b`."""
    x = rule.interval
    if not schedule.present[x]:
        return None
    start, end = schedule.starts[x], schedule.ends[x]
    since, until = {"start": (start, start + 1), "end": (end - 1, end), "extent": (start, end)}[rule.what]
    begun = bisect_left(rule.periods, (until,))
    latest_ends = schedule.once(
        ("periods", id(rule.periods)), lambda: list(accumulate((b for _, b in rule.periods), max))
    )
    if begun == 0 or latest_ends[begun - 1] <= since:
        return None
    period = next(period for period in rule.periods if since < period[1])
    if rule.calendars:
        closed = span_words(max(period[0], 0), period[1], schedule.model)
        verb = "starts" if rule.what == "start" else "runs"
        return f"{schedule.shown(x)} {verb} while its calendar is closed, {closed}"
    return f"{schedule.shown(x)} meets the period {period_words(period, schedule.model)}"
