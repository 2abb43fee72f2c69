"""What the classical models share: PyCSP3's resource constraints, made safe for any data."""

from collections.abc import Sequence
from typing import Any

from pycsp3 import Cumulative


def limited_use(starts: Sequence[Any], lengths: Sequence[int], heights: Sequence[int], capacity: int) -> Any:
    """Return `Cumulative` over the tasks that use the resource, or None when they cannot exceed it."""
    users = [i for i in range(len(starts)) if lengths[i] and heights[i]]
    if sum(heights[i] for i in users) <= capacity:
        return None
    if len(users) == 1:
        # PyCSP3 drops a Cumulative of one task, even one that cannot hold.
        return starts[users[0]] < 0
    origins, spans, demands = ([column[i] for i in users] for column in (starts, lengths, heights))
    return Cumulative(origins=origins, lengths=spans, heights=demands) <= capacity
