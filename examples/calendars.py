"""A crew works at full pace, then not at all overnight, then at half pace. Work stretches over the night."""

from pycsp3 import minimize, satisfy

from sched_core import (
    IntervalVar,
    SeqNoOverlap,
    SequenceVar,
    end_before_start,
    forbid_extent,
    forbid_start,
    makespan,
)

PACE = [(0, 100), (8, 0), (16, 50)]  # (from this hour, per cent)
NIGHT = [(8, 16)]

dig, pour, level = (
    IntervalVar(name, size=hours, intensity=PACE, granularity=100)
    for name, hours in [("dig", 6), ("pour", 3), ("level", 4)]
)

satisfy(
    SeqNoOverlap(SequenceVar([dig, pour, level], name="crew")),
    end_before_start(dig, pour),
    [forbid_start(task, NIGHT) for task in (dig, pour, level)],
    # Concrete cannot wait for the morning.
    forbid_extent(pour, NIGHT),
)
minimize(makespan([dig, pour, level]))
