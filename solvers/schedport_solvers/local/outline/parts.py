"""The outline of a model: plain numbers that refer to each other by position.

A *task* is a list of modes. It stands for one interval of the model, together with those that alternatives
and `synchronize` tie to it. A *mode* is one way to carry the task out: a set of those intervals that are
present together, with all that they ask for. Leaving optional work out is a mode too. A solution gives each
task a mode, a start and an end. Time is an integer from 0, a task occupies `[start, end)`, and every range
includes both of its ends.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import inf
from typing import Literal, NamedTuple, TypeAlias

from sched_model.constructs.base import Matrix
from sched_model.constructs.intervals import Stride
from sched_model.constructs.states import StateTimeline
from sched_model.window import INTERVAL_MAX, UNBOUNDED
from schedport_solvers.local.outline.calendars import Calendar
from schedport_xcsp.bounds import Bounds, meet
from schedport_xcsp.constraints import Constraint

NONE = -1
"""In place of a position in one of the outline's lists."""
FOREVER = INTERVAL_MAX
"""The upper bound of a time or a length that has none."""
NO_LIMIT = 2**61
"""With its sign, the bound of a level that has none."""
START, END = 0, 1
"""The sides of a task."""

Ranges: TypeAlias = tuple[Bounds, ...]
"""Sorted, with a gap between each two."""


class Choice(NamedTuple):
    """It is *taken* when the task runs in one of these modes."""

    task: int
    modes: tuple[int, ...]


class Point(NamedTuple):
    """The start or the end of a task. It *exists* when the task runs in one of these modes, never absence."""

    task: int
    side: int
    modes: tuple[int, ...]


class Seat(NamedTuple):
    """The mode holds a machine from start to end. `type` is its row and column in the machine's matrices."""

    machine: int
    type: int


class Load(NamedTuple):
    """The mode adds `during` to a level on `[start, end)`, and `after` from its end on, for ever.

    So a pulse of `h` is `(h, 0)`, a step at the start is `(h, h)`, and a step at the end is `(0, h)`.
    """

    level: int
    during: int
    after: int


class Guard(NamedTuple):
    """While the task runs, the level lies in this range. Here the level includes its `base`."""

    level: int
    least: int
    most: int


class StateNeed(NamedTuple):
    """The state function has a state in `lo..hi`, or no state if they are `NONE`. See `StateRange`.

    That holds `during` the task, at the instant `before` its start, or at the instant of its end (`after`).
    Nothing is needed during a task of no length, nor before time 0 of a function without an initial state.
    """

    timeline: int
    lo: int
    hi: int
    one_segment: bool = False
    start_aligned: bool = False
    end_aligned: bool = False
    when: Literal["during", "before", "after"] = "during"


class Spending(NamedTuple):
    """The amount is above 0."""

    budget: int
    amount: int


@dataclass(slots=True, eq=False)
class Mode:
    """One way to carry out a task. An absent mode is the task's last, and has only a cost and spending."""

    intervals: tuple[int, ...]
    """The model's intervals that are present."""
    start: Bounds = UNBOUNDED
    end: Bounds = UNBOUNDED
    length: Bounds = UNBOUNDED
    calendar: int = NONE
    work: Bounds = UNBOUNDED
    """With a calendar, the task lasts as long as some amount of work in this range takes."""
    closed_starts: int = NONE
    """A position in `Outline.closed`. With a fixed length, all forbidden periods are folded into it."""
    closed_ends: int = NONE
    breaks: int = NONE
    """For no range `(first, last)` of these is `first < end` and `start <= last`."""
    strides: tuple[Stride, ...] = ()
    """On the `start`, the `end`, the `length`, or the `size`, which is the work on the calendar."""
    seats: tuple[Seat, ...] = ()
    loads: tuple[Load, ...] = ()
    """At most one seat on each machine, and one load on each level."""
    guards: tuple[Guard, ...] = ()
    needs: tuple[StateNeed, ...] = ()
    spending: tuple[Spending, ...] = ()
    cost: int = 0
    """The cheapest mode of a task costs 0. So a profit shows as a cost of the absent mode."""

    @property
    def is_absent(self) -> bool:
        return not self.intervals

    @property
    def is_rigid(self) -> bool:
        """Whether the end is always `length[0]` after the start."""
        return self.length[0] == self.length[1] and self.calendar == NONE


class Lag(NamedTuple):
    """`before + delay <= after`, when both points exist. They belong to different tasks.

    The delay may be negative, and lags may form cycles. An exact lag is listed once in each direction.
    """

    before: Point
    after: Point
    delay: int
    is_exact: bool = False


class Span(NamedTuple):
    """Main is taken exactly when a member is, and runs from the first start to the last end of those."""

    main: Choice
    members: tuple[Choice, ...]


@dataclass(slots=True)
class Machine:
    """It holds one task at a time, in the order of `(start, end, rank)`. Tasks of no length count too.

    `setups` and `costs` are positions in `Outline.matrices`, which go from the earlier type to the later.
    """

    setups: int = NONE
    """The least idle time between two tasks. `FORBIDDEN` rules the succession out."""
    is_direct: bool = True
    """Whether it is enough to keep the setups between neighbours, as stated or for want of a shortcut."""
    costs: int = NONE
    """What it costs that one task comes right after another. It may be negative."""
    first_costs: tuple[int, ...] = ()
    last_costs: tuple[int, ...] = ()
    """With `costs`, what it costs that a task of each type is the first, and the last."""


class SharedOrder(NamedTuple):
    """These machines take the jobs in one order. `jobs[j][k]` is the part of job `j` on `machines[k]`.

    A job counts only when all its parts are taken. A machine may have other tasks besides.
    """

    machines: tuple[int, ...]
    jobs: tuple[tuple[Choice, ...], ...]


class Adjacency(NamedTuple):
    """When both are taken, `second` comes right after `first` on the machine."""

    machine: int
    first: Choice
    second: Choice


class NeighbourOf(NamedTuple):
    """The task that comes right after `anchor` on the machine, or right before it if not `forward`."""

    machine: int
    anchor: Choice
    forward: bool


class NeighbourLength(NamedTuple):
    """When `subject` is taken, its length is `by_type` at the neighbour's type. A setup with a crew is one.

    The length is `boundary` when there is no neighbour, and `absent` when the anchor is not taken.
    """

    subject: Choice
    neighbour: NeighbourOf
    by_type: tuple[int, ...]
    boundary: int
    absent: int
    sets_length: bool = True
    sets_work: bool = False
    """Whether these numbers are its length, the work on its calendar, or both, so that it cannot pause."""

    def applied(self, mode: Mode, size: int) -> Mode | None:
        """Return a mode of the subject, narrowed to this size. None if that is out of its range."""
        length = meet(mode.length, (size, size)) if self.sets_length else mode.length
        work = meet(mode.work, (size, size)) if self.sets_work else mode.work
        return (
            replace(mode, length=length, work=work) if length[0] <= length[1] and work[0] <= work[1] else None
        )


class NeighbourLag(NamedTuple):
    """`point + delay <= start of the neighbour` if that is the next, else `its end + delay <= point`.

    It holds when the point exists. `boundary` and `absent` stand for the neighbour's time, as for a length.
    """

    point: Point
    neighbour: NeighbourOf
    delay: int
    boundary: int
    absent: int


class Limit(NamedTuple):
    """From `time` until the next limit, the loads add up to something in `least..most`.

    `base` is what the model's fixed steps add. It is already taken off `least` and `most`.
    """

    time: int
    least: int
    most: int
    base: int = 0


class Level(NamedTuple):
    """A cumulative resource or a stock. The first limit is from time 0, and the last holds for ever."""

    limits: tuple[Limit, ...]
    is_renewable: bool
    """Whether all loads are pulses above 0, and only `most` can bind."""


class Reach(NamedTuple):
    point: Point
    offset: int


class Peak(NamedTuple):
    """`weight * max(floor, point + offset, ...)` over the points that exist. The weight is above 0."""

    weight: int
    floor: int
    reaches: tuple[Reach, ...]


class TimeCost(NamedTuple):
    """When the point exists, at `t`: `early * max(0, due - t) + tardy * max(0, t - due) + late * (t > due)`.

    A completion time has a `due` of 0. Any piecewise-linear cost is a sum of these, whose weights are
    negative only in odd cases: see `Feature.REWARDS`.
    """

    point: Point
    due: int
    early: int = 0
    tardy: int = 0
    late: int = 0

    def at(self, time: int) -> int:
        if time > self.due:
            return self.tardy * (time - self.due) + self.late
        return self.early * (self.due - time)


class Solution(NamedTuple):
    """A start, an end and a mode for each task. Modes are numbered within their task.

    The times of an absent task mean nothing. `ranks` matters only for tasks of no length that meet on a
    machine: the lowest comes first. Without it, the tasks' numbers decide.
    """

    starts: Sequence[int]
    ends: Sequence[int]
    modes: Sequence[int]
    ranks: Sequence[int] | None = None

    def takes(self, choice: Choice | Point) -> bool:
        """Whether a choice is taken, or a point exists."""
        return self.modes[choice.task] in choice.modes

    def time(self, point: Point) -> int:
        return (self.ends if point.side else self.starts)[point.task]


@dataclass(eq=False)
class Outline:
    """Minimise `constant`, plus the peaks, the time costs, and the costs of modes and of successions."""

    tasks: list[list[Mode]] = field(default_factory=list)
    calendars: list[Calendar] = field(default_factory=list)
    closed: list[Ranges] = field(default_factory=list)
    matrices: list[Matrix] = field(default_factory=list)

    lags: list[Lag] = field(default_factory=list)
    spans: list[Span] = field(default_factory=list)
    ties: list[tuple[Choice, ...]] = field(default_factory=list)
    """Of each group, all choices are taken or none is."""
    budgets: list[int] = field(default_factory=list)
    """The most that the modes may spend together. All other logic on presences takes this form."""

    machines: list[Machine] = field(default_factory=list)
    shared_orders: list[SharedOrder] = field(default_factory=list)
    adjacencies: list[Adjacency] = field(default_factory=list)
    neighbour_lengths: list[NeighbourLength] = field(default_factory=list)
    neighbour_lags: list[NeighbourLag] = field(default_factory=list)
    levels: list[Level] = field(default_factory=list)
    timelines: Sequence[StateTimeline] = ()

    constant: int = 0
    peaks: list[Peak] = field(default_factory=list)
    time_costs: list[TimeCost] = field(default_factory=list)
    prices_exactly: bool = True
    """Whether the cost is the objective, negated if that is maximised. Otherwise it is only a guide."""
    focus: "Outline | None" = None
    """Where most of the cost only guards goals that rank higher, the outline of just the goal to improve.

    Temperatures and guides take their scale from it. At the scale of the whole cost, that goal is noise.
    """
    most_gain: float = inf
    """With a focus, how much that goal could still gain when the search began."""

    horizon: int = FOREVER
    """The model's horizon, as a hint. Where it binds, it is in the modes' ends already."""
    remainder: list[Constraint] = field(default_factory=list)
    """The constraints that a valid solution of the outline may still break. Engines ignore them."""
    is_opaque: bool = False
    """Whether the model asks for something more that only CP-SAT can test."""
    is_restricted: bool = False
    """Whether it may lack solutions that the model has. A bound on its cost is then no bound on the model."""
    guesses: dict[str, int] = field(default_factory=dict)
    """The value that was assumed for a variable in a rule, such as a height or a capacity."""

    def is_whole(self, choice: Choice | Point) -> bool:
        """Whether it covers all the ways in which its task can be present, and not absence."""
        modes = self.tasks[choice.task]
        present = len(modes) - modes[-1].is_absent
        return len(choice.modes) == present and present not in choice.modes
