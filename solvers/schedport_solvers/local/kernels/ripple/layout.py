"""The state of the search."""

from typing import NamedTuple

from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.kernels.layout import record

MOST_STEPS = 48
"""A move that has to shift more tasks than this is given up."""

NODE = record(wide="start end cost fault place", indices="mode first_seat end_seat first_next end_next")
"""A task in the solution. `cost` is that of its mode and its times, and `fault` is how late it is.

Its seats are a range of `Plan.seats`, and the tasks that its lags lead to a range of `Plan.nexts`. One more
node stands for no task: it has the place 0, and ends at time 0.
"""

SEAT = record(wide="gap type memory", indices="task line before after")
"""A task's use of a machine. `gap` is the setup after the seat before it. Setups from seats further back
can bind for `memory` time units.

The seats of a machine form a ring. Seat `m` is no task's, and closes the ring of machine `m`.
"""

WISH = record(wide="offset", indices="task mode anchor")
"""The task is to take this mode, and to stand before the place `offset` after the anchor's."""

STEP = record(wide="place", indices="task mode")
"""Where a task was before it was shifted."""

TIMING = record(wide="start end cost fault", indices="task")
"""What a node held before it was timed again."""

TOTALS = record(wide="cost fault height busy ends best wishes steps touches timings")
"""Sums over the solution, and the lengths of the lists.

`cost` includes `height`, which is the cost of the peaks. `busy` is the time that the machines spend on work
and setups, and `ends` is the sum of all ends.
"""


class Terms(NamedTuple):
    """What guides a spell of annealing. A solution's *score* is its cost plus three priced sums."""

    fault_price: float
    busy_price: float
    end_price: float
    margin: float
    """A move is given up once its score is this much higher than could be accepted."""
    reach: float
    """The mean number of places by which a task is shifted."""


class Plan(NamedTuple):
    """The first six arrays are the solution, and the others are fixed or hold one move."""

    order: Array
    nodes: Array
    seats: Array
    cursors: Array
    """A seat in the ring of each machine, near which the last move took place."""
    budgets: Array
    totals: Array
    lines: Array
    nexts: Array
    wishes: Array
    steps: Array
    touched: Array
    timings: Array
    disturbed: Array
    """One bit for each place in the list."""
