"""Reading an intensity: how much work a task gets done at each time."""

from itertools import pairwise

from sched_core.arguments import integer, listed, pair
from sched_core.errors import ModelError
from sched_core.recording import current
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
    profile = sorted(
        pair(step, f"{what}: a step (time, intensity)") for step in listed(steps, f"{what}: intensity")
    )
    if not profile:
        raise ModelError(f"{what}: intensity has no step; give None for a task without a calendar")
    for time, rate in profile:
        integer(rate, f"{what}: the intensity at time {time}", at_least=0)
    for (time, _), (following, _) in pairwise(profile):
        if time == following:
            raise ModelError(f"{what}: intensity has two steps at time {time}")
    return tuple(profile)
