"""The state of the search."""

from typing import NamedTuple

from schedport_solvers.local.kernels.general.layout import NOTHING
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.kernels.layout import record

MOST_STEPS = 48
"""A move that has to shift more tasks than this is given up."""

NODE = record(
    wide="start end cost fault place urgency", indices="mode first_seat end_seat first_next end_next"
)
"""A task in the solution. `cost` is that of its mode and its times, and `fault` is how late it is.
Its end counts `urgency` times in the sum of ends.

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

DUTY = record(numbers="seat is_trailing crew_size subject variants heads")
"""What a mode has to do with changeovers. Its seat number `seat` is on a machine that has them, or is
`NOTHING`. If they need a crew, its last seat is in the crew's ring, and otherwise `crew_size` is `NOTHING`.

The mode's own changeover is the task `subject` of the whole outline, and takes so many `heads` of the crew.
`variants` is the place in `numbers` from which they are listed by the type of the neighbour.
"""

SUBJECT, START, END, CREW = range(4)
"""The columns of a *change*: which changeover is in the gap before a task, and when. From `CREW` on come the
times, in order, from which the members of the crew are free after it."""


class Changeovers(NamedTuple):
    """The setups that are tasks in the whole outline. It never changes."""

    duties: Array
    variants: Array
    """Modes of the general engine, with only the fields for their times."""
    numbers: Array
    first_crew: int
    """The machines from this number on are the rings of crews."""


class Terms(NamedTuple):
    """What guides a spell of annealing. A solution's *score* is its cost plus three priced sums."""

    fault_price: float
    busy_price: float
    end_price: float
    margin: float
    """A move is given up once its score is this much higher than could be accepted."""
    reach: float
    """The mean number of places by which a task is shifted."""
    only_job: int = NOTHING
    """If this is a task, all the moves are about the tasks of its job."""


class Plan(NamedTuple):
    """A solution, with arrays that are fixed or hold one move."""

    order: Array
    nodes: Array
    seats: Array
    cursors: Array
    """A seat in the ring of each machine, near which the last move took place."""
    budgets: Array
    totals: Array
    changes: Array
    """A row for each node. Without changeovers it has no columns."""
    changeovers: Changeovers
    lines: Array
    nexts: Array
    wishes: Array
    steps: Array
    touched: Array
    timings: Array
    old_changes: Array
    """A row for each of the `timings`."""
    disturbed: Array
    """One bit for each place in the list."""

    @property
    def solution_arrays(self) -> tuple[Array, ...]:
        return self.order, self.nodes, self.seats, self.cursors, self.budgets, self.totals, self.changes


class Best(NamedTuple):
    """The best valid plan so far."""

    nodes: Array
    changes: Array
