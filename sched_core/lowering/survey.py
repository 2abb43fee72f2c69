"""What the posted constraints say of the intervals, gathered before any variable is declared."""

from collections.abc import Sequence
from typing import NamedTuple

from sched_core.algebra import linear_difference
from sched_core.constraints.rule import Rule
from sched_core.terms import Op, Term, Var
from sched_core.variables.attribute import Attribute, Side, presence
from sched_core.variables.interval import IntervalVar
from sched_core.variables.window import INTERVAL_MAX, Window, hull, meet


class Members(NamedTuple):
    intervals: tuple[IntervalVar, ...]
    exclusive: bool  # at most one is present


class Survey:
    """Each fact here is implied by a constraint that is posted as well, so using one is never required."""

    def __init__(self, given_horizon: int | None = None) -> None:
        self._given_horizon = given_horizon
        # The interval whose start and length a member uses: it equals them when present.
        self.main_of: dict[IntervalVar, IntervalVar] = {}
        self.alternatives: dict[IntervalVar, Members] = {}
        self.spans: dict[IntervalVar, Sequence[IntervalVar]] = {}
        # For each interval, the no-overlap constraints that hold it, and whether each exempts zero lengths.
        self.machines: dict[IntervalVar, dict[Rule, bool]] = {}
        self.machine_order: list[Rule] = []
        # The greatest constant delay from one interval's start or end to another's start.
        self.delays: dict[tuple[IntervalVar, Side, IntervalVar], int] = {}
        # The intervals whose presences are weighed in a sum with an upper or a lower limit.
        self.budgeted: dict[IntervalVar, None] = {}
        self._tied: dict[Term, Term] = {}
        self._limits: dict[IntervalVar, Window] = {}
        self._windows: dict[IntervalVar, Window | None] = {}

    def assume(self, term: Term) -> None:
        """Learn from a formula that always holds."""
        match term:
            case Rule():
                term.assume(self)
            case Op("and", args):
                for arg in args:
                    self.assume(arg)
            case Attribute(field="present"):
                self.tie_presences(term, 1)
            case Op("not", (Attribute(field="present") as absent,)):
                self.tie_presences(absent, 0)
            case Op("eq", (a, b)) if _is_switch(a) and _is_switch(b):
                self.tie_presences(a, b)
            case Op("le" | "lt" | "eq" as name, (Attribute() as attribute, int() as k)):
                self._restrict_field(attribute, k if name == "eq" else 0, k - (name == "lt"))
            case Op("le" | "lt" as name, (int() as k, Attribute() as attribute)):
                self._restrict_field(attribute, k + (name == "lt"), INTERVAL_MAX)
            case Op("le" | "lt", (a, b)):
                self.budgeted.update(dict.fromkeys(weighed_presences(linear_difference(a, b)[0])))

    def _restrict_field(self, attribute: Attribute, lo: int, hi: int) -> None:
        x, field = attribute.interval, attribute.field
        if not x.optional and (field != "size" or x.profile is None):
            self.restrict(x, Window(**{"length" if field == "size" else field: (lo, hi)}))

    def restrict(self, x: IntervalVar, window: Window) -> None:
        """Record bounds that hold when the interval is present."""
        is_dated = min(window.start[1], window.end[1]) < INTERVAL_MAX
        if is_dated and self._given_horizon is not None and min(x.start[1], x.end[1]) == INTERVAL_MAX:
            # A constraint never widens a model, so a late deadline does not lift the user's horizon.
            window = window._replace(end=meet(window.end, (0, self._given_horizon)))
        self._limits[x] = Window(*map(meet, self._limits.get(x, Window()), window))

    def tie_presences(self, a: Term, b: Term) -> None:
        """Let two presences share a variable. One of them may be a constant, or the user's own variable."""
        a, b = self.shared_presence(a), self.shared_presence(b)
        if a != b and isinstance(b, Attribute):
            self._tied[b] = a
        elif a != b and isinstance(a, Attribute):
            self._tied[a] = b

    def shared_presence(self, term: Term) -> Term:
        root = term
        while root in self._tied:
            root = self._tied[root]
        if root is not term:
            self._tied[term] = root
        return root

    def share(self, main: IntervalVar, members: Sequence[IntervalVar]) -> None:
        """Let members that equal `main` when present use its variables: when absent, they are free."""
        for member in members:
            if member not in self.main_of and member is not self.root_of(main):
                self.main_of[member] = main

    def add_alternative(self, main: IntervalVar, members: tuple[IntervalVar, ...], cardinality: int) -> None:
        for member in members if len(members) == cardinality else ():
            self.tie_presences(presence(main), presence(member))
        self.share(main, members)
        if main not in self.alternatives and all(self.main_of.get(member) is main for member in members):
            self.alternatives[main] = Members(members, exclusive=cardinality == 1)

    def add_span(self, main: IntervalVar, subtasks: Sequence[IntervalVar]) -> None:
        self.spans.setdefault(main, subtasks)

    def add_machine(self, machine: Rule, zero_ignored: bool) -> None:
        self.machine_order.append(machine)
        for x in machine.intervals:
            self.machines.setdefault(x, {})[machine] = zero_ignored

    def add_delay(self, x: IntervalVar, side: Side, later: IntervalVar, delay: int) -> None:
        self.delays[x, side, later] = max(delay, self.delays.get((x, side, later), delay))

    def separates(self, x: IntervalVar, gap: int, later: IntervalVar) -> bool:
        """Say whether a precedence already keeps this gap from one interval's end to the other's start."""
        window = self.window(x)
        needed: list[tuple[Side, int]] = [("end", gap), ("start", gap + (window.length[1] if window else 0))]
        return any(self.delays.get((x, side, later), least - 1) >= least for side, least in needed)

    def root_of(self, interval: IntervalVar) -> IntervalVar:
        while interval in self.main_of:
            interval = self.main_of[interval]
        return interval

    def are_exclusive(self, a: IntervalVar, b: IntervalVar) -> bool:
        """Say whether two intervals are members of an alternative that takes one only."""
        main = self.main_of.get(a)
        if main is None or self.main_of.get(b) is not main or main not in self.alternatives:
            return False
        members, exclusive = self.alternatives[main]
        return exclusive and members.count(a) > 0 and members.count(b) > 0

    def window(self, x: IntervalVar) -> Window | None:
        """Return bounds that hold when the interval is present, or None when it cannot be."""
        if x not in self._windows:
            window = x.window
            if window and x in self._limits:
                window = window.within(self._limits[x])
            self._windows[x] = window  # already here, because spans may form a cycle
            if window and x in self.alternatives:
                windows = self._possible(self.alternatives[x].intervals)
                window = window.within(hull(windows)) if windows else None
            if window and x in self.spans:
                windows = self._possible(self.spans[x])
                window = window.within(hull(windows)._replace(length=window.length)) if windows else None
            self._windows[x] = window
        return self._windows[x]

    def _possible(self, intervals: Sequence[IntervalVar]) -> list[Window]:
        return [window for window in map(self.window, intervals) if window]


def weighed_presences(weights: dict[Term, int]) -> dict[IntervalVar, int]:
    """Return the coefficient of each interval whose presence stands in a linear sum."""
    return {
        part.interval: weight
        for part, weight in weights.items()
        if isinstance(part, Attribute) and part.field == "present"
    }


def _is_switch(term: Term) -> bool:
    if isinstance(term, Var):
        return (term.lo, term.hi) == (0, 1)
    return isinstance(term, Attribute) and term.field == "present"
