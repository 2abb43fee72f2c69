"""The arrays of the network, and those of a search on it."""

from typing import NamedTuple

from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.kernels.layout import record

NONE = -1
ORIGIN = 0
"""The node that stays at time 0."""
HEAD, TAIL = 0, 1
"""A head is a node's earliest time, and a tail is minus its latest.

With that sign both only rise, heads along the arcs and tails against them, so one function serves both.
"""

BOUND = record(wide="value floor", indices="first_arc is_pending")
"""A head or a tail. `floor` is its value without any arc. `first_arc` begins its list of arcs."""

ARC = record(wide="weight flow", indices="to next")
"""An arc, as its source sees it in row `HEAD`, and its target in row `TAIL`. Arc 0 ends a list."""

NODE = record(wide="first_term end_term ideal rank time sent via mark")
"""Its cost is a range of terms, which add up to the least at time `ideal`. `rank` is its place in `order`."""

TERM = record(wide="due early tardy late")
"""As `TimeCost` of the outline."""

TASK = record(wide="first_mode end_mode start first_kin end_kin mode next_seat is_taken")
"""`mode` is `NONE` while it is out of the plan. Its job is a range of `Search.kin`. `start` is a node."""

MODE = record(wide="first_seat end_seat first_switch end_switch cost")

SWITCH = record(wide="arc source target weight task mode")
"""An arc that a mode brings if `task` runs in `mode`. That may be the same mode."""

SEAT = record(
    wide="start start_offset end end_offset length machine type setups prices before after scan_from reach"
)
"""A mode's use of a machine, from a node plus an offset to another, for at least `length`.

The seats in use form a ring on each machine. Seat `m` is no task's, and closes the ring of machine `m`. It
has the longest setup as its `reach` if setups can bind beyond neighbours. The arc from a seat to the next has
the seat's number. `setups` and `prices` are rows of `Network.table`, in which the next seat's `type` is
looked up.
"""

STATUS = record(
    wide="machines has_earliness first_distant end_distant fixed_cost least_cost limit trail_size stamp"
)
"""Modes and successions cost `fixed_cost`. With the heads it is `least_cost`, which may not pass `limit`."""


class Network(NamedTuple):
    bounds: Array
    arcs: Array
    nodes: Array
    terms: Array
    tasks: Array
    modes: Array
    switches: Array
    seats: Array
    table: Array
    priced: Array
    """The nodes that have a cost."""
    order: Array
    """The nodes by their heads in the current plan, so that most arcs lead forward in it."""
    queue: Array
    status: Array


CHANGE = record(wide="value", indices="side node")
"""What a bound was before it rose."""

LEVEL = record(wide="task options tried trail_size least_cost pending has_chosen seat")
"""One decision of the depth-first search, with what is needed to take it back."""

OPTION = record(wide="score mode seat before")
"""A mode, and the seat after which its next seat goes. `seat` is `NONE` if it needs no machine."""

REMOVAL = record(wide="task mode seat before")
"""A seat that was taken off its machine, or a mode that was given up if `seat` is `NONE`."""

PROGRESS = record(
    wide="cost best_cost missing pending removals criticals most_failures noise cost_per_time steps shifts"
)
"""`missing` tasks were never placed. A call makes `steps` large moves, and `shifts` small ones after each."""


class Search(NamedTuple):
    progress: Array
    seed: Array
    kin: Array
    """The tasks, job by job."""
    sizes: Array
    """How many tasks each kind of ruin takes."""
    pending: Array
    removals: Array
    levels: Array
    options: Array
    trail: Array
    criticals: Array


class Plan(NamedTuple):
    """A copy of a solution: the mode of each task, the seat after each seat, and the time of each node."""

    modes: Array
    afters: Array
    times: Array
