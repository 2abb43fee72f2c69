"""The periods that a chart shades: those that a task must avoid, and those in which it runs slowly."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import compress

from sched_draw.drawing import Pause
from sched_model.checker import Schedule
from sched_model.constructs.calendars import Calendar
from sched_model.constructs.intervals import Intensity
from sched_model.constructs.timing import Forbidden
from sched_model.openings import closures, openings
from sched_model.timescale import Timescale
from sched_model.unrolling import calendars_of
from sched_model.window import INTERVAL_MAX


def calendars_by_task(schedule: Schedule) -> dict[int, list[list[Pause]]]:
    """Return the calendars of each interval that has any. Those that share one get the same list."""
    model = schedule.model
    made: dict[Hashable, list[Pause]] = {}
    calendars: dict[int, list[list[Pause]]] = defaultdict(list)

    def add(x: int, key: Hashable, pauses: Iterator[Pause]) -> None:
        if key not in made:
            made[key] = list(pauses)
        calendars[x].append(made[key])

    for rule in model.rules(Forbidden):
        if not rule.calendars:
            add(rule.interval, (id(rule.periods), rule.what), _forbidden_periods(rule))
    for interval in model.intervals:
        if intensity := interval.intensity:
            add(interval.number, id(intensity), _slow_periods(intensity))
    # Each calendar by itself, so that a machine's shows on its row whatever others its tasks have.
    past_the_chart = 2 * max(compress(schedule.ends, schedule.present), default=0) + 1
    for x, own in calendars_of(model).items():
        for calendar in own:
            add(x, id(calendar), _closed_periods(calendar, model.timescale, past_the_chart))
    return dict(calendars)


def setup_times(schedule: Schedule) -> dict[int, tuple[int, int]]:
    """Return when the work on each of the `Setups` that takes time begins and ends."""
    times = {}
    for x in schedule.model.setups:
        start, end, intensity = schedule.starts[x], schedule.ends[x], schedule.model.intervals[x].intensity
        if start < end:
            times[x] = intensity.first_work(start) if intensity else start, end
    return times


def _closed_periods(calendar: Calendar, timescale: Timescale | None, until: int) -> Iterator[Pause]:
    for start, end in closures(openings([calendar], timescale, until)):
        yield Pause(max(start, 0), math.inf if end >= INTERVAL_MAX else end, "closed", "closed")


def _forbidden_periods(rule: Forbidden) -> Iterator[Pause]:
    for start, last in rule.periods:
        end = math.inf if last >= INTERVAL_MAX else last
        if rule.what == "extent":
            yield Pause(start, end, "closed", "closed")
        else:
            yield Pause(start, end, f"no {rule.what}", "restricted")


def _slow_periods(intensity: Intensity) -> Iterator[Pause]:
    own = intensity.pace or intensity.steps
    steps = own if own[0][0] <= 0 else ((0, 0), *own)
    ends = [*(time for time, _ in steps[1:]), math.inf]
    for (start, rate), end in zip(steps, ends, strict=True):
        if rate == 0:
            yield Pause(start, end, "closed", "closed")
        elif rate < intensity.granularity:
            yield Pause(start, end, f"{100 * rate / intensity.granularity:.3g}% speed", "slow")
