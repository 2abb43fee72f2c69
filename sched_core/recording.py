"""The model under construction. As in PyCSP3, a process builds one at a time.

The language only records: each interval, sequence and defined value becomes its typed counterpart from
`sched_model` on the spot. Constraints wait in PyCSP3's own list, so that `unpost` works, until
`bridge.extraction` gathers them.
"""

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, TypeVar

from sched_core.arguments import frozen_rows
from sched_core.errors import ModelError, Origin
from sched_core.journal import Journal
from sched_core.solved import Solved
from sched_model.analysis.ranges import Ranges
from sched_model.constructs.base import Definition, Matrix
from sched_model.constructs.calendars import Calendar
from sched_model.constructs.intervals import Interval
from sched_model.constructs.sequences import Sequence
from sched_model.constructs.states import StateTimeline
from sched_model.model import ENCODINGS, Horizon, Model
from sched_model.names import Field
from sched_model.timescale import Timescale
from sched_model.window import Window
from schedport_xcsp.bounds import Bounds
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Objective
from schedport_xcsp.terms import Term

T = TypeVar("T")


class CalendarUse(NamedTuple):
    """A calendar that an interval follows, and the line that says so."""

    calendar: Calendar
    pauses: bool
    origin: Origin


class _WatchedRanges(Ranges):
    """Remembers the bounds that it gave, since a calendar that comes later could make them wrong."""

    def __init__(self, *collections: Any) -> None:
        super().__init__(*collections)
        self.asked: dict[tuple[int, str], Bounds] = {}

    def of_field(self, interval: int, field: Field) -> Bounds:
        found = super().of_field(interval, field)
        self.asked.setdefault((interval, field), found)
        return found


class Recording:
    """All that the script has declared so far."""

    dates_may_go = False
    """Whether `windows` leave out the bounds on starts and ends, so that no expression relies on one."""

    def __init__(self) -> None:
        # The typed values, as `Model` has them.
        self.intervals: list[Interval] = []
        self.sequences: list[Sequence] = []
        self.timelines: list[StateTimeline] = []
        self.definitions: dict[str, Definition] = {}
        self.variables: dict[str, Domain] = {}
        """The user's variables that an expression of ours holds, and the `helpers`."""
        self.helpers: dict[str, None] = {}
        self.horizon = Horizon()
        self.timescale: Timescale | None = None
        self.calendar_uses: dict[int, list[CalendarUse]] = {}
        self.setups: dict[int, int] = {}
        self.stated_lengths: set[int] = set()
        """The intervals that were given a length. The others took their size for it."""
        self.encoding = "auto"
        self.later_goals: tuple[Objective, ...] = ()
        """PyCSP3 holds the first goal, as its objective."""
        self.kpis: dict[str, Term] = {}
        self.due_dates: dict[int, int] = {}
        self.setup_times: dict[int, Matrix] = {}
        """The latest matrix that a no-overlap gave to each sequence, by the sequence's number."""
        self.windows: list[Window | None] = []
        self.ranges = _WatchedRanges(
            self.variables, self.intervals, self.definitions, self.windows.__getitem__
        )

        # The objects that the script holds, by name.
        self.interval_vars: dict[str, Any] = {}
        self.sequence_vars: dict[str, Any] = {}
        self.state_functions: dict[str, Any] = {}
        self.list_sequences: dict[tuple[int, ...], Any] = {}
        """The sequences that plain lists stand for, so that one list has one order."""
        self.cumul_functions: dict[object, None] = {}
        """Those that a constraint or an expression was built on."""
        self.operands: dict[str, Any] = {}
        """The expressions that PyCSP3 holds, by the placeholder under which it knows them."""
        self.unstated_ends: dict[str, tuple[bool, bool]] = {}
        """For each `Neighbour`, whether its `boundary` and its `absent` were left to their defaults."""
        self.unregistered: dict[object, None] = {}
        """The objects whose names are free again, since their registry was cleared."""
        self.arrays = 0

        self.has_expressions = False
        self.truth_was_assumed = False
        """Whether Python has taken a variable or a constraint for true since the last `satisfy`."""
        self.journal = Journal()
        self.submitted = Model()
        """The model that a solver was last given."""
        self.solutions: list[Solved] = []
        """The solutions of the latest solve, the best last."""
        self._shared: dict[Hashable, Any] = {}

    def define(self, definition: Definition) -> str:
        """Return a new name for a defined value."""
        name = f"@{len(self.definitions)}"
        self.definitions[name] = definition
        return name

    def new_helper(self, purpose: str, lo: int, hi: int) -> str:
        """Return a new variable that the user does not see."""
        name = f"h{len(self.helpers)}.{purpose}"
        self.variables[name], self.helpers[name] = Domain.between(lo, hi), None
        return name

    def once(self, key: Hashable, make: Callable[[], T]) -> T:
        """Return what `make` gave for this key, so that what many tasks share is kept once."""
        if key not in self._shared:
            self._shared[key] = make()
        made: T = self._shared[key]
        return made

    def read_once(self, kind: Hashable, table: object, read: Callable[[], T]) -> T:
        """Return what `read` makes of a user's table. An equal table shares the result, unchecked."""
        key = frozen_rows(table)
        if key is not None:
            return self.once((kind, key), read)
        value = read()
        return self.once((kind, "as read", value), lambda: value)

    def declarations(self) -> Model:
        """Return a model without constraints, in which any term of the script has a meaning."""
        return Model(
            variables=self.variables,
            intervals=tuple(self.intervals),
            sequences=tuple(self.sequences),
            timelines=tuple(self.timelines),
            definitions=self.definitions,
            timescale=self.timescale,
        )

    def value(self, term: Term, solution: int = -1) -> int:
        """Return the value of a term in a solution of the latest solve."""
        self.solution("value")
        return self.solutions[solution].value(term, self.definitions, self.sequences, self.variables)

    def solution(self, asker: str) -> Solved:
        """Return the best solution of the latest solve."""
        if not self.solutions:
            raise ModelError(f"{asker}: there is no solution; the model is not solved, or none was found")
        return self.solutions[-1]


_current = Recording()


def current() -> Recording:
    """Return the recording that the language writes to."""
    return _current


def reset() -> None:
    """Start a new recording."""
    global _current
    _current = Recording()


def bounds(term: Term) -> Bounds:
    """Return bounds on a term that hold whatever else the model comes to contain."""
    return _current.ranges.of(term)


def set_encoding(name: str) -> None:
    """Choose how no-overlap is lowered: `auto`, `global`, `pairwise` or `cumulative`."""
    if not isinstance(name, str) or name not in ENCODINGS:
        raise ModelError(f"set_encoding: {name!r} is not one of {', '.join(ENCODINGS)}")
    _current.encoding = name
