"""Reading an intensity: how much work a task gets done at each time."""

from itertools import pairwise
from math import ceil, floor
from operator import itemgetter

from sched_core.arguments import integer, listed, two_items
from sched_core.errors import ModelError
from sched_core.recording import current
from sched_core.times import exact_steps, time_steps
from sched_model.constructs.intervals import Intensity


def read_intensity(steps: object, granularity: object, rule: object, what: str) -> Intensity | None:
    """Return the checked intensity, which is one object for all tasks on the same calendar."""
    unit = integer(granularity, f"{what}: granularity", at_least=1)
    if rule != "shortest" and rule != "exact":
        raise ModelError(f"{what}: intensity_rule must be 'shortest' or 'exact', not {rule!r}")
    if steps is None:
        return None
    kind = "intensity", unit, rule
    return current().read_once(
        kind, steps, lambda: Intensity(_read_steps(steps, what), unit, rule == "exact")
    )


def _read_steps(steps: object, what: str) -> tuple[tuple[int, int], ...]:
    label = f"{what}: a step (time, intensity)"
    given = [two_items(step, label) for step in listed(steps, f"{what}: intensity")]
    if not given:
        raise ModelError(f"{what}: intensity has no step; give None for a task without a calendar")
    rates = [
        (time, integer(rate, f"{what}: the intensity at time {time}", at_least=0)) for time, rate in given
    ]
    return tuple(_on_the_grid(rates, what))


def _on_the_grid(steps: list[tuple[object, int]], what: str) -> list[tuple[int, int]]:
    """Sort the steps. A unit of time in which the rate changes gets the lowest rate that it sees."""
    label = f"{what}: the time of a step"
    exact = sorted(((exact_steps(time, label), rate, time) for time, rate in steps), key=itemgetter(0))
    for (time, _, given), (following, _, _) in pairwise(exact):
        if time == following:
            raise ModelError(f"{what}: intensity has two steps at time {given}")
    rate_from: dict[int, int] = {}
    previous = 0
    for time, rate, given in exact:
        time_steps(given, label, "up" if rate > previous else "down")  # for its warning
        if time != (unit := floor(time)):
            rate_from[unit] = min(rate_from.get(unit, previous), rate)
        rate_from[ceil(time)] = previous = rate
    given_times = {time for time, _, _ in exact}
    changes = pairwise([(-1, 0), *sorted(rate_from.items())])
    return [step for before, step in changes if step[0] in given_times or step[1] != before[1]] or [(0, 0)]
