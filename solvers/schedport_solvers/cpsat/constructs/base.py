"""What the translations of all constructs share."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any, NamedTuple, TypeVar

from sched_model.analysis.survey import Survey
from sched_model.constructs.base import Rule
from sched_model.model import Model, origin_of
from sched_model.names import Field
from sched_model.window import Window
from schedport_solvers.cpsat.affine import TRUE, Affine, Literal, truth
from schedport_solvers.cpsat.constructs.leads import Leads, Moment, moment
from schedport_solvers.cpsat.encoder import Encoder
from schedport_solvers.cpsat.model import Guards
from schedport_solvers.cpsat.ranges import Ranges
from schedport_solvers.cpsat.scheduling.tasks import Task
from schedport_xcsp.errors import Unsupported

T = TypeVar("T")

MOST_EXTRA_CONSTRAINTS = 150_000
"""How many constraints the encodings that grow faster than the model may add, all together."""

KeptOrders = Mapping[int, list[int]]
"""By sequence: the positions of mandatory members that the model's time lags keep in this order.

The lags include the transitions between them, unless those count between neighbours only. Pairs of these
members then need no literal, and of their arcs in a circuit only those from each to the next.
"""


class TooLarge(Unsupported):
    """An encoding would need more constraints than CP-SAT can search."""


class Placement(NamedTuple):
    """An interval's values, each of at most one variable. `start + length = end`, even when it is absent.

    `window` holds when it is present, and so does `finish = end`. For the member of an alternative, `finish`
    is the end of main, which is the variable that precedences use.
    """

    present: Literal
    start: Affine
    length: Affine
    end: Affine
    size: Affine
    finish: Affine
    window: Window

    @property
    def guards(self) -> Guards:
        """The enforcement literals of a constraint that holds only when the interval is present."""
        return () if self.present == TRUE else (self.present,)

    @property
    def may_be_empty(self) -> bool:
        """Whether it can be present with no length."""
        return self.window.length[0] == 0

    def field(self, field: Field) -> Affine:
        """Return one of the values by its name."""
        return truth(self.present) if field == "present" else getattr(self, field)

    def opening(self) -> Moment:
        """Return the start, as it is when the interval is present."""
        return moment(self.start, *self.window.start)

    def closing(self) -> Moment:
        """Return the end, as it is when the interval is present."""
        return moment(self.finish, *self.window.end)

    def task(self, before: int = 0, after: int = 0) -> Task:
        """Return the interval as a resource sees it, with some time added on either side."""
        return Task(self.start - before, self.length + (before + after), self.present, self.finish + after)


class Context:
    """The model, and the CP-SAT model that is being made of it."""

    def __init__(self, model: Model, encoder: Encoder, kept_orders: KeptOrders) -> None:
        self.model, self.encoder, self.sat = model, encoder, encoder.model
        self.kept_orders = kept_orders
        self.survey = Survey(model)
        self.timeline = encoder.timeline
        self.leads = Leads(self.sat)
        self.placements: dict[int, Placement] = {}
        self.allowed_starts: dict[int, Ranges] = {}
        """For an interval with forbidden periods, the starts that they leave."""
        self.allowed_lengths: dict[int, Ranges] = {}
        """For an interval on a calendar, the lengths that it can have, if those are known."""
        self.ties: dict[int, dict[int, Affine]] = {}
        """By sequence and position: the variable that orders members with the same start and end."""
        self._made: dict[Hashable, Any] = {}
        self._spent = 0

    def once(self, key: Hashable, make: Callable[[], T]) -> T:
        """Return what `make` gave for this key, and call it only the first time."""
        if key not in self._made:
            self._made[key] = make()
        made: T = self._made[key]
        return made

    def spend(self, constraints: int, construct: str) -> None:
        """Announce constraints before they are built. Raises `TooLarge`, which names the construct."""
        self._spent += constraints
        if self._spent > MOST_EXTRA_CONSTRAINTS:
            raise TooLarge(
                f"{construct} would take the model past {MOST_EXTRA_CONSTRAINTS:,} added constraints, "
                "which is too large for CP-SAT"
            )

    def sole_main(self, x: int) -> int | None:
        """Return the main of the alternative in which the interval excludes all other members, if any."""
        rule = self.survey.alternatives.get(self.survey.main_of.get(x, -1))
        if rule is None or rule.cardinality != 1:
            return None
        return rule.main if x in self.once(("members", rule.main), lambda: set(rule.members)) else None


def described(rule: Rule) -> str:
    """Return the user's name for a rule and its place, for a message."""
    name = rule.source.tag or type(rule).__name__
    return f"{name} at {origin_of(rule)}" if rule.file else name
