"""Step functions from the loads that add up to them."""

import math
from collections import defaultdict
from collections.abc import Iterable

from sched_draw.drawing import Level


def profile(loads: Iterable[tuple[float, float, float]]) -> tuple[Level, ...]:
    """Return the sum of `(start, end, height)` loads at all times, with a level for each change.

    A load that never ends has an infinite end.
    """
    changes: dict[float, float] = defaultdict(int)
    for start, end, height in loads:
        if start < end:
            changes[start] += height
            changes[end] -= height
    levels = []
    since, value = -math.inf, 0.0
    for time, change in sorted(changes.items()):
        if change and time < math.inf:
            levels.append(Level(since, time, value))
            since, value = time, value + change
    return (*levels, Level(since, math.inf, value))
