"""Unit pulses within a period, whose level at each time is the load of one bin."""

from collections.abc import Sequence

from sched_core.lowering.builder import Builder
from sched_core.lowering.resources import Task
from sched_core.terms import Bounds, bounds


def post_bins(out: Builder, tasks: Sequence[Task], period: Bounds, levels: Bounds) -> bool:
    """Keep the level within `levels` during `[0, end)`. Return False for tasks of any other kind.

    There must be no more bins than tasks, so that the size of the constraint does not grow with the horizon.
    """
    start, end = period
    sizes = [task.height for task in tasks if isinstance(task.height, int) and task.length == 1]
    inside = all(bounds(task.start)[1] < end for task in tasks)
    if not (start == 0 and 1 < end <= len(sizes) == len(tasks) and inside):
        return False
    least, most = max(levels[0], 0), min(levels[1], sum(sizes))
    if not least * end <= sum(sizes) <= most * end:
        out.require(0)
        return True
    bins = out.distinct([task.start for task in tasks], "start")
    if all(size == 1 for size in sizes):
        occurs = f"{least}..{most}" if least < most else str(least)
        out.emit("cardinality", list=bins, values=range(end), occurs=" ".join(occurs for _ in range(end)))
    else:
        loads = [out.new_var(f"level_{time}", least, most) for time in range(end)]
        out.emit("binPacking", list=bins, sizes=sizes, loads=loads)
    return True
