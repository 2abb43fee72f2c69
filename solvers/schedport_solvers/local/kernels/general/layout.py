"""The arrays of the general engine. The fields `first_x` and `end_x` are a range of rows in the table of x.

Modes are numbered through all tasks. Where an outline's mode leaves a choice of states, or has a length that
depends on a neighbour, there is one mode here for each.
"""

from typing import Any, NamedTuple

import numpy as np

from schedport_solvers.local.kernels.jit import Array

NOTHING = -1
ENDLESS = 2**40
"""Later than any time. It stands for a forbidden gap, and for the start of a task that fits nowhere."""
LAST_TIME = 2**30 - 1

MACHINE, DISTANT_MACHINE, STATE_FUNCTION, PROFILE = range(4)
"""The kinds of thing that a mode uses. A distant machine keeps its setups between all pairs of tasks."""


def _record(indices: str = "", numbers: str = "", reals: str = "") -> np.dtype[Any]:
    """Indices are unsigned, which spares Numba's test for negative ones."""
    kinds = (numbers, np.int64), (reals, np.float64), (indices, np.uint32)
    fields = [(name, kind) for names, kind in kinds for name in names.split()]
    return np.dtype((np.record, np.dtype(fields, align=True)))


TASK = _record(
    "first_mode end_mode first_link first_back_link end_link first_price end_price "
    "first_bond end_bond first_part end_part",
    "tail next_in_bundle next_in_job may_wait can_be_pushed is_spanning is_passive",
)
"""The links into a task come first, and then its *back links*: to tasks that may be earlier in the list.
The first peak is at least `tail` after its end. The `next_in` fields join tasks into rings. A
*bundle* is a short cycle of lags, whose tasks stay together in the list. A task that `is_passive` has
nothing to decide, and moves with its bundle."""

MODE = _record(
    "task first_use end_use first_demand end_demand first_spending end_spending",
    "is_absent is_plain cost bulk earliest_start latest_start earliest_end latest_end shortest longest "
    "calendar work closed_starts closed_ends breaks strides size is_in_order aftermath next_tied",
)
"""A plain mode has a fixed length and no closed times. `bulk` is how much of the resources' time it takes.

A mode with a `size` other than `NOTHING` is only for when a neighbour asks for that size. A mode
`is_in_order` if it uses a machine that keeps the order of the list. It bears on no task that starts more than
`aftermath` after its end. `next_tied` joins the modes that are only taken together into a ring.
"""

LINK = _record("other", "delay own_side other_side own_modes other_modes is_forward is_member")
"""A lag seen from one end. The list keeps the order of forward links, which form no cycle.

A task that spans others has a forward link from each member, so it is placed when their times are known.
"""

SIZED, LAGGED, ADJACENT = range(3)
BOND = _record(
    "line anchor subject", "kind is_forward anchor_modes subject_modes side delay by_type boundary absent"
)
"""A rule on the anchor's neighbour on a machine: it sets the subject's size, it keeps a lag to the subject's
`side`, or it has to be the subject. The other fields are those of the outline's rules."""

PART = _record("order column job")
"""A task's part in a shared order. The fields are places in `Board.turns`."""

PRICE = _record("task", "side modes due early tardy late")
"""A time cost, or one of the reaches of a peak, whose offset is then `-due`."""

PEAK = _record("first_price end_price", "weight floor")

USE = _record("line", "kind type has_fixed_start has_fixed_end")
"""`type` is the row in the matrices, or the state. It is `NOTHING` for a need that there be no state."""

DEMAND = _record("column", "during after")
SPENDING = _record("budget mode", "amount")
BUDGET = _record("first_spending end_spending", "left")
"""Its range of `Tables.spending` lists the modes that spend on it."""


class Tables(NamedTuple):
    """The problem. It never changes."""

    tasks: Array
    modes: Array
    links: Array
    prices: Array
    peaks: Array
    uses: Array
    demands: Array
    spending: Array
    bonds: Array
    parts: Array
    numbers: Array
    """Other tables point into this one, or have `NOTHING`, for:

    - a matrix, row by row;
    - a set of a task's modes, as one flag for each;
    - strides, as a first value and a step for each of the start, the end and the length;
    - closed ranges, as their count, their last times, and their first times;
    - a calendar, as its count of steps, their times, their totals, and their rates.

    The last two have a *directory*, which says how many of their times lie below each bucket of `2**shift`
    time units. The three numbers before their count are the last bucket, the shift and the directory's place.
    """


LINE = _record(
    "",
    "first count width setups costs longest_gap lookback has_voids has_stock begins_short "
    "keeps_order last_task last_type",
)
"""A machine or a state function has `count` stays from `first` on, and matrices of this `width`. A stay bears
on no task that starts `lookback` after it. A profile has `count` rows of `width` cells from `first` on.
A line `has_voids` if some task needs there to be no state, and `begins_short` if room is missing while it is
empty. A machine that `keeps_order` takes its tasks in the order of the list, and fills no gap."""

STAY = _record("", "start end type has_fixed_start has_fixed_end")
BOOKING = _record("", "task mode start end new_rows")


class Board(NamedTuple):
    """What the first tasks of the list occupy. They are taken off in the reverse order of `bookings`."""

    lines: Array
    stays: Array
    cells: Array
    bookings: Array
    turns: Array
    """Counters that say whose turn it is in the shared orders."""


SLOT = _record(
    "",
    "mode start end place wait is_lost is_free is_moved least_start least_end pushes stamp size first_tie "
    "own_cost rise paid reach fault",
    "guide",
)
"""A task in a solution.

- It does not start before `wait`. It `is_lost` if it fitted nowhere.
- During a move, a free task takes its best mode, and a moved one forgets when it used to start.
- `least_start`, `least_end` and `pushes` hold for the decoding whose number is `stamp`.
- `size` is what its neighbour asks for, and `first_tie` begins the chain of the bonds that it is an end of.
- `own_cost` is that of its mode and times. `rise` adds up how these have changed in this decoding.
- The last four add up the list as far as this task: costs, the bound on the first peak, missed deadlines and
  lags, and the *guide*, a small cost that favours early and thrifty work where the objective is flat.
"""

NEIGHBOUR = _record(
    "", "task type known_task known_type kept_task kept_type next_of_subject next_of_neighbour"
)
"""Who a bond's neighbour is in the list, was when the decoding last looked, and is in the kept solution."""

TOTALS = _record(
    "",
    "cost fault overspent best booked first last reached stamp cursor slack is_thorough new_cost new_fault "
    "typical_length last_moved disturbed_until least_splice splice",
    "guide new_guide guide_rate temperature allowance fault_allowance margin thrift time_price",
)
"""The state of the search.

- `cost`, `fault` and `guide` are the kept solution's, and those with `new_` the trial's.
- A move changes the places `first` up to `last`, and has moved no task past `last_moved`. The decoding has
  looked at the places up to `reached`.
- The trial has kept all tasks from the place `splice` on. `splicing` explains the two fields before it.
- Tasks that were held back may start `slack` earlier than they did.
- A thorough decoding goes on even when the changed places come out as before.
- The move is kept if it costs at most `allowance` more. It is given up once it is `margin` behind that.
- A free task takes the mode with the least `end + thrift * length + cost / time_price`.
"""


class Draft(NamedTuple):
    """A solution that is kept, and a trial, which equals it between moves."""

    order: Array
    slots: Array
    kept_order: Array
    kept_slots: Array
    best_slots: Array
    budgets: Array
    marks: Array
    """For each task, whether it is about to be shifted."""
    spare: Array
    chain: Array
    neighbours: Array
    totals: Array
    seed: Array
