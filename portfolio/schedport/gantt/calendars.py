"""The periods that a chart shades: those that a task must avoid, and those in which it runs slowly."""

import math
from collections import defaultdict
from collections.abc import Iterator

from sched_draw.drawing import Pause
from sched_model.constructs.intervals import Intensity
from sched_model.constructs.timing import Forbidden
from sched_model.model import Model
from sched_model.window import INTERVAL_MAX


def calendars_by_task(model: Model) -> dict[int, list[list[Pause]]]:
    """Return the calendars of each interval that has any. Those that share one get the same list."""
    made: dict[tuple[int, str], list[Pause]] = {}
    key: tuple[int, str]
    calendars: dict[int, list[list[Pause]]] = defaultdict(list)
    for rule in model.rules(Forbidden):
        if (key := (id(rule.periods), rule.what)) not in made:
            made[key] = list(_forbidden_periods(rule))
        calendars[rule.interval].append(made[key])
    for interval in model.intervals:
        if interval.intensity:
            if (key := (id(interval.intensity), "intensity")) not in made:
                made[key] = list(_slow_periods(interval.intensity))
            calendars[interval.number].append(made[key])
    return dict(calendars)


def _forbidden_periods(rule: Forbidden) -> Iterator[Pause]:
    for start, last in rule.periods:
        end = math.inf if last >= INTERVAL_MAX else last
        if rule.what == "extent":
            yield Pause(start, end, "closed", "closed")
        else:
            yield Pause(start, end, f"no {rule.what}", "restricted")


def _slow_periods(intensity: Intensity) -> Iterator[Pause]:
    steps = intensity.steps if intensity.steps[0][0] <= 0 else ((0, 0), *intensity.steps)
    ends = [*(time for time, _ in steps[1:]), math.inf]
    for (start, rate), end in zip(steps, ends, strict=True):
        if rate == 0:
            yield Pause(start, end, "closed", "closed")
        elif rate < intensity.granularity:
            yield Pause(start, end, f"{100 * rate / intensity.granularity:.3g}% speed", "slow")
