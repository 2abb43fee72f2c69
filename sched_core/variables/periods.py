"""Fixed periods `(start, end)`, which some constructs take in place of an interval."""

from collections.abc import Sized
from dataclasses import replace
from typing import Any, TypeAlias

from sched_core.arguments import two_items
from sched_core.errors import ModelError
from sched_core.kinds import Scheduled
from sched_core.recording import current
from sched_core.times import exact_steps, period_steps
from sched_core.variables.interval import IntervalVar
from sched_model.window import INTERVAL_MAX

IntervalOrPeriod: TypeAlias = IntervalVar | tuple[Any, Any] | range


def is_period(value: object) -> bool:
    """Say whether the value is meant as a period, be it a valid one or not."""
    if isinstance(value, str | Scheduled) or not isinstance(value, Sized):
        return False
    return not (isinstance(value, list | tuple) and any(isinstance(each, Scheduled) for each in value))


def period_ends(value: object, construct: str) -> tuple[Any, Any]:
    """Return the start and the end of a pair of times, or of a `range`, as they were given."""
    if isinstance(value, range) and value.step == 1:
        value = value.start, value.stop
    what = f"{construct}: the interval or period (start, end)"
    start, end = two_items(value, what)
    if exact_steps(start, what, "down") > exact_steps(end, what, "up"):
        raise ModelError(f"{construct}: the period ({start}, {end}) ends before it starts")
    return start, end


def one_period(value: object, construct: str) -> tuple[int, int]:
    """Return the steps that cover a period."""
    return period_steps(period_ends(value, construct), f"{construct}: the period")


def interval_for_period(value: object, construct: str) -> IntervalVar:
    """Return a fixed interval that stands for the period from time 0 on, and that no result shows."""
    start, end = (max(time, 0) for time in one_period(value, construct))
    if end >= INTERVAL_MAX:
        raise ModelError(
            f"{construct}: the period must end before INTERVAL_MAX; give the last time that matters"
        )
    recording = current()

    def declare() -> IntervalVar:
        shown = recording.timescale.text if recording.timescale else str
        name = f"[{shown(start)}, {shown(end)})"
        x = IntervalVar(None if name in recording.interval_vars else name, start=start, size=end - start)
        recording.intervals[x.number] = replace(recording.intervals[x.number], is_period=True)
        recording.unregistered[x] = None
        return x

    return recording.once(("period", start, end), declare)
