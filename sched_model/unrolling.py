"""Write a model's calendars out as the steps and the periods that every back end knows.

A weekly calendar is written out up to some time, and counts as closed after it. So a solver never places work
at a time that is really closed. `analysis.calendar_horizon` chooses that time, and tells whether a proof
depends on it. The checker does not: it writes the calendars out as far as the schedule that it is given.
"""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from functools import cache

from sched_model.constructs.calendars import Calendar, Periods
from sched_model.constructs.intervals import Intensity, Interval, Steps
from sched_model.constructs.timing import Forbidden
from sched_model.model import Model
from sched_model.openings import closures, openings
from sched_model.window import INTERVAL_MAX
from schedport_xcsp.constraints import Constraint

_FURTHEST = timedelta(days=20 * 365)


def calendars_of(model: Model) -> dict[int, list[Calendar]]:
    """Return the calendars of each interval that has some."""
    found = {x.number: list(x.intensity.calendars) for x in model.intervals if x.pauses and x.intensity}
    for rule in model.rules(Forbidden):
        for calendar in rule.calendars:
            if calendar not in found.setdefault(rule.interval, []):
                found[rule.interval].append(calendar)
    return found


def furthest_time(model: Model) -> int:
    """Return the time past which no weekly calendar is written out."""
    assert model.timescale is not None
    return min(model.timescale.steps(_FURTHEST, "up"), INTERVAL_MAX - 1)


def reaching(model: Model, time: int) -> Model:
    """Return the model with its calendars written out at least as far as this time."""
    if time < model.calendars_until or model.calendars_until == INTERVAL_MAX:
        return model
    return unrolled(model, min(time + 1, furthest_time(model)))


def unrolled(model: Model, until: int) -> Model:
    """Return the model with its calendars written out up to this time."""
    written = _rewritten(model, lambda calendars: openings(calendars, model.timescale, until))
    return replace(written, calendars_until=until)


def always_open(model: Model) -> Model:
    """Return the model as it would be if its calendars never closed. It still names them."""
    return _rewritten(model, lambda _: ((0, INTERVAL_MAX),))


def _rewritten(model: Model, openings_of: Callable[[tuple[Calendar, ...]], Periods]) -> Model:
    """Back ends know a shared calendar by its identity, so each is made once."""

    @cache
    def periods(calendars: tuple[Calendar, ...]) -> Periods:
        return closures(openings_of(calendars))

    @cache
    def intensity(calendars: tuple[Calendar, ...], pace: Steps, granularity: int, exact: bool) -> Intensity:
        return Intensity(_paused(pace, openings_of(calendars)), granularity, exact, calendars, pace)

    def interval(x: Interval) -> Interval:
        if not (old := x.intensity) or not old.calendars:
            return x
        return replace(x, intensity=intensity(old.calendars, old.pace, old.granularity, old.exact))

    def constraint(rule: Constraint) -> Constraint:
        if isinstance(rule, Forbidden) and rule.calendars:
            return replace(rule, periods=periods(rule.calendars))
        return rule

    return replace(
        model,
        intervals=tuple(map(interval, model.intervals)),
        constraints=tuple(map(constraint, model.constraints)),
    )


def _paused(pace: Steps, open_periods: Periods) -> Steps:
    """Return the steps that have the pace while the calendar is open, and no rate while it is closed."""
    edges = [time for period in open_periods for time in period if time < INTERVAL_MAX]
    changes = [time for time, _ in pace]
    steps: list[tuple[int, int]] = []
    for time in sorted({0, *edges, *(time for time in changes if time > 0)}):
        is_open, passed = bisect_right(edges, time) % 2, bisect_right(changes, time)
        rate = pace[passed - 1][1] if is_open and passed else 0
        if not steps or rate != steps[-1][1]:
            steps.append((time, rate))
    return tuple(steps)
