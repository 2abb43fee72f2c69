"""Unit pulses within a period, whose level at each time is the load of one bin."""

from collections.abc import Sequence

from sched_model.lowering.target.algebra import bounds
from sched_model.lowering.target.declarations import Witness
from sched_model.lowering.target.resources import Task
from sched_model.lowering.target.shallow import Shallow
from schedport_xcsp.bounds import Bounds
from schedport_xcsp.constraints import BinPacking, Cardinality, Condition
from schedport_xcsp.domains import Domain


def post_bins(out: Shallow, tasks: Sequence[Task], period: Bounds, levels: Bounds) -> bool:
    """Keep the level within `levels` during `[0, end)`. Return False for tasks of any other kind.

    There must be no more bins than tasks, so that the size of the constraint does not grow with the horizon.
    """
    start, end = period
    sizes = tuple([task.height for task in tasks if isinstance(task.height, int) and task.length == 1])
    inside = all(bounds(task.start)[1] < end for task in tasks)
    if not (start == 0 and 1 < end <= len(sizes) == len(tasks) and inside):
        return False
    least, most = max(levels[0], 0), min(levels[1], sum(sizes))
    if not least * end <= sum(sizes) <= most * end:
        out.require(0)
        return True
    bins, allowed = tuple(out.distinct([task.start for task in tasks], "start")), Domain.between(least, most)

    def load(time: int) -> Witness:
        return lambda known: sum(size for x, size in zip(bins, sizes, strict=True) if known.values[x] == time)

    if all(size == 1 for size in sizes):
        out.emit(Cardinality, bins, tuple(range(end)), (allowed if least < most else least,) * end)
    else:
        loads = [out.new_var(f"level_{time}", allowed, load(time)) for time in range(end)]
        out.emit(BinPacking, bins, sizes, None, tuple([Condition("eq", each) for each in loads]))
    return True
