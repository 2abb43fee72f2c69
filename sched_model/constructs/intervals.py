"""Intervals, and the calendars that set their pace."""

from bisect import bisect_right
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from sched_model.constructs.calendars import Calendar
from sched_model.errors import Origin
from sched_model.names import Field, field_name
from sched_model.window import INTERVAL_MAX, UNBOUNDED, Window
from schedport_xcsp.bounds import Bounds, meet
from schedport_xcsp.terms import Term

Steps: TypeAlias = tuple[tuple[int, int], ...]


@dataclass(frozen=True, slots=True)
class Intensity:
    """How much work gets done at each time: sorted `(time, rate)` steps, with 0 before the first.

    With `W` the sum of the rate over `[s, e)`, the length is the shortest for which `W >= size *
    granularity`, or when `exact`, any for which the two are equal. Intervals on one calendar share one
    object.

    With `calendars`, the steps are written out from them: the rate is that of `pace` while all are open, and
    0 otherwise. A back end need only read `steps`.
    """

    steps: Steps
    granularity: int = 1
    exact: bool = False
    calendars: tuple[Calendar, ...] = ()
    pace: Steps = ()

    @property
    def last_change(self) -> int:
        """The time after which the rate stays the same."""
        return max(self.steps[-1][0], 0)

    def final_length(self, size: int) -> int:
        """Return how long the work takes after the last change, or 0 when none gets done then."""
        rate = self.steps[-1][1]
        return -(-size * self.granularity // rate) if rate else 0

    def first_work(self, start: int) -> int:
        """Return the first time from this one on at which work gets done, or `start` if there is none."""
        current = max(bisect_right(self.steps, start, key=lambda step: step[0]) - 1, 0)
        return next((max(time, start) for time, rate in self.steps[current:] if rate), start)

    def window(self, start: Bounds, size: Bounds) -> Window:
        """Return bounds on the length and the end that follow from the steps."""
        fastest = max(1, *[rate for _, rate in self.pace or self.steps])
        latest = max(start[1], self.last_change) + self.final_length(size[1])
        if self.calendars:  # they go on after the last step
            latest = INTERVAL_MAX
        elif self.steps[-1][1] == 0:
            latest = INTERVAL_MAX if self.exact else self.last_change if size[0] else latest
        elif size[1] == INTERVAL_MAX:
            latest = INTERVAL_MAX
        shortest = -(-size[0] * self.granularity // fastest)
        return Window(length=(shortest, INTERVAL_MAX), end=(0, min(latest, INTERVAL_MAX)))


class Tie(NamedTuple):
    """When the interval is present, this field equals the term."""

    field: Field
    term: Term


class Stride(NamedTuple):
    """When the interval is present, this field is `first` plus a multiple of `step`."""

    field: Field
    first: int
    step: int


@dataclass(frozen=True, slots=True)
class Interval:
    """A task. When it is present, its start, end, size and length lie in the ranges that the user declared.

    No range goes below 0, and `INTERVAL_MAX` stands for no upper bound. Without intensity, size equals
    length.
    """

    number: int
    name: str
    start: Bounds = UNBOUNDED
    end: Bounds = UNBOUNDED
    size: Bounds = UNBOUNDED
    length: Bounds = UNBOUNDED
    optional: bool = False
    intensity: Intensity | None = None
    ties: tuple[Tie, ...] = ()
    strides: tuple[Stride, ...] = ()
    origin: Origin = field(default=Origin(), compare=False, repr=False)
    is_period: bool = False
    """Whether it only stands for a fixed period in a rule. A result leaves it out, and a solution may."""

    @property
    def presence(self) -> Term:
        """The term that is 1 when the interval is present."""
        return field_name(self.number, "present") if self.optional else 1

    @property
    def pauses(self) -> bool:
        """Whether it pauses while a calendar is closed."""
        return self.intensity is not None and bool(self.intensity.calendars)

    @property
    def is_unbroken(self) -> bool:
        """Whether its length is tied to the same term as its size, which leaves no time for a pause."""
        return any(Tie("length", term) in self.ties for field, term in self.ties if field == "size")

    @property
    def has_own_size(self) -> bool:
        """Whether a solution must give the size, since neither the times nor the declaration tell it."""
        return self.intensity is not None and self.size[0] != self.size[1]

    def window(self) -> Window | None:
        """Return the tightest ranges that the declaration allows, or None when it cannot be present."""
        if self.intensity is None or self.size[0] > self.size[1]:
            return Window(self.start, meet(self.length, self.size), self.end).narrowed()
        return Window(self.start, self.length, self.end).within(self.intensity.window(self.start, self.size))
