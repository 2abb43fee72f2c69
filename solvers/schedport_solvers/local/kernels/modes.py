"""What one mode means on a machine: when it can run, and what that costs. `engines.catalogue` fills it in.

Here the modes of all tasks are numbered in one row. A pair of fields `first_x` and `end_x` is a range of rows
in the table of the `x`.
"""

from typing import NamedTuple

import numpy as np

from schedport_solvers.local.kernels.jit import Array, Record, inlined, step, unsigned
from schedport_solvers.local.kernels.layout import record

ENDLESS = 2**40
"""Later than any time. Negated, it is an offset that never counts."""
BARRED = 2**31 - 1
"""The setup of a forbidden succession. It is so long that nothing can start after it."""

MODE = record(
    wide="task machine type release latest length is_plain earliest_end last_end work cost "
    "start_reach end_reach first_due end_due first_closed end_closed first_pace end_pace "
    "first_spending end_spending"
)
"""`release` and `latest` bound the start. A plain mode can start at any time between, and lasts `length`,
which is only the least for others. The reaches are the offsets with which its times count for a peak. An
absent mode has the machine -1."""

DUE = record(wide="at_end time tardy late")
CLOSED = record(wide="first last")
PACE = record(wide="time rate total")
SPENDING = record(wide="budget amount")

SUCCESSION = np.dtype([("setup", np.int32), ("cost", np.int32)])
MACHINE = record(wide="first_succession width memory peak")
"""Its successions are a square of this `width`, in which type 0 stands for the machine's two ends. A setup
can bind for `memory` time units beyond the next task. All its modes count for one `peak` at most, else -1."""


class Catalogue(NamedTuple):
    modes: Array
    machines: Array
    successions: Array
    dues: Array
    closed: Array
    paces: Array


@inlined
def succession(successions: Array, machine: Record, earlier: int, later: int) -> Record:
    """Return the setup and the cost between two types."""
    return successions[unsigned(machine.first_succession + earlier * machine.width + later)]


@step
def _open_start(closed: Array, mode: Record, start: int) -> int:
    low, high = mode.first_closed, mode.end_closed
    while low < high:
        middle = (low + high) >> 1
        if closed[middle].last < start:
            low = middle + 1
        else:
            high = middle
    if low < mode.end_closed and closed[low].first <= start:
        start = closed[low].last + 1
    return start


@step
def _paced_end(paces: Array, mode: Record, start: int) -> int:
    low, high = mode.first_pace, mode.end_pace
    while high - low > 1:
        middle = (low + high) >> 1
        if paces[middle].time <= start:
            low = middle
        else:
            high = middle
    total = paces[low].total + paces[low].rate * (start - paces[low].time) + mode.work
    while low + 1 < mode.end_pace and paces[low + 1].total < total:
        low += 1
    pace = paces[low]
    return pace.time - (pace.total - total) // pace.rate if pace.rate else ENDLESS


@inlined
def earliest_times(catalogue: Catalogue, mode: Record, ready: int) -> tuple[int, int]:
    """Return the first start from `ready` on, and its end. They may be too late: see `is_in_time`."""
    start = max(ready, mode.release)
    if mode.is_plain:
        return start, start + mode.length
    start = _open_start(catalogue.closed, mode, start)
    if mode.work and start <= mode.latest:
        return start, _paced_end(catalogue.paces, mode, start)
    return start, max(start + mode.length, mode.earliest_end)


@inlined
def is_in_time(mode: Record, start: int, end: int) -> bool:
    in_time: bool = start <= mode.latest and end <= mode.last_end
    return in_time


@inlined
def time_cost(dues: Array, mode: Record, start: int, end: int) -> int:
    cost = 0
    for index in range(mode.first_due, mode.end_due):
        due = dues[unsigned(index)]
        delay = (end if due.at_end else start) - due.time
        cost += due.tardy * delay + due.late if delay > 0 else 0
    return cost


@inlined
def reach_of(mode: Record, start: int, end: int) -> int:
    """Return the least value that these times allow the mode's peak."""
    reach: int = max(start + mode.start_reach, end + mode.end_reach)
    return reach
