"""The problem's batches, and the state of the search. A task that joins no other is a batch of one."""

from typing import NamedTuple

from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.kernels.layout import record

BROKEN = 2**20
"""The fault of a batch that no times can mend, such as an overfull one. It outweighs a missed deadline."""
BEFORE, AFTER = -1, 1

WAY = record(numbers="line state fills_batch")
"""Where a mode runs: on its state function, or else on its first machine. Either field may be `NOTHING`.

Modes with the same line and the same state can share a batch. One that `fills_batch` also ends with it.
"""

PARTNER = record(indices="task", numbers="side is_tied")
"""A task that a lag keeps `BEFORE` or `AFTER` another in the list. It `is_tied` by a maximal delay too."""


class Batching(NamedTuple):
    """It never changes."""

    ways: Array
    loads: Array
    """A row for each mode, and a column for each capacity of its line. A last row of 0 is for no mode."""
    capacities: Array
    """A row for each line."""
    partners: Array
    first_partners: Array
    """Where each task's partners begin, and where the last one's end."""


NODE = record(
    wide="start end batch_end cost fault batch", indices="mode", numbers="place pulled relies is_free"
)
"""A task in the solution. `cost` is that of its mode and its times, and `fault` is how late it is.

Neighbours in the list with the same number in `batch` form one. `pulled` is the first place of a task that
this one could push later, and `relies` the first whose task bears on it in any way. A task that `is_free`
takes its best mode when it is next timed.
"""

LINE = record(wide="setups width longest_gap first_type free type place stamp")
"""A machine or a state function. While its stamp is that of the totals, it is `free` from this time, and
last had a task of this `type`. No task before its `place` bears on the next one."""

TOTALS = record(wide="cost fault height ends best first last timed scanned stamp batches thrift")
"""The state of the search.

- `cost` includes `height`, which is the cost of the peaks. `ends` is the sum of all ends.
- A move has changed the places `first` up to `last`. Those before `timed` have their times.
- `lines` has looked back to the place `scanned`.
- A free task takes the mode with the least `end + thrift * length`. At `NOTHING`, it keeps its own.
- `batches` is the last number that a batch was given.
"""


class Terms(NamedTuple):
    """What guides a spell of annealing. A solution's *score* is its cost plus two priced sums."""

    temperature: float
    fault_price: float
    end_price: float
    margin: float
    """A move is given up once its score is this much higher than could be accepted."""
    reach: float
    """The mean number of places by which a task is shifted. Batches go further."""
    most_pushes: int
    """How often a batch may push other tasks, and start later for it, before it counts as broken."""


class Plan(NamedTuple):
    """A trial, and the solution that is kept, which equals it between moves."""

    order: Array
    nodes: Array
    kept_order: Array
    kept_nodes: Array
    pulled: Array
    relies: Array
    """For each place, the least values of these two fields among the kept tasks from there on."""
    budgets: Array
    totals: Array
    lines: Array
    spare: Array
    queue: Array
