"""What the constraints say of the intervals, gathered before a lowering or a solver declares any variable."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from sched_model.analysis.ranges import Ranges
from sched_model.constructs.grouping import Alternative, Span, Synchronize
from sched_model.constructs.sequences import Disjunctive, SameOrder
from sched_model.constructs.timing import Forbidden, TimeLag, TimeWindow
from sched_model.model import Model
from sched_model.names import Side, field_of
from sched_model.window import INTERVAL_MAX, Window, enclosing
from schedport_xcsp.bounds import Bounds, meet
from schedport_xcsp.constraints import Constraint, Intension
from schedport_xcsp.linear import linear_form
from schedport_xcsp.terms import Op, Term

# For each comparison of `a` with `b`, the range of `a - b`.
_DIFFERENCES: dict[str, tuple[int | None, int | None]] = {
    "le": (None, 0),
    "lt": (None, -1),
    "ge": (0, None),
    "gt": (1, None),
    "eq": (0, 0),
}


class Survey:
    """Each fact here follows from a constraint that the model still holds, so using one is never required."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.main_of: dict[int, int] = {}
        """For a member of an alternative or of a `synchronize`, the interval that it equals when present.

        The member can use that interval's start and length, since its own do not matter when it is absent.
        """
        self.alternatives: dict[int, Alternative] = {}
        """By main: its first alternative all of whose members have it as their `main_of`."""
        self.spans: dict[int, Span] = {}
        """By main: its first span."""
        self.machines: list[Disjunctive] = []
        self.machines_of: dict[int, list[int]] = defaultdict(list)
        """For each interval, the positions in `machines` of the rules that hold it."""
        self.delays: dict[tuple[int, Side, int], int] = {}
        """The greatest constant delay from one interval's start or end to another's start."""
        self.budgeted: set[int] = set()
        """The intervals whose presences are weighed in a sum with an upper or a lower limit."""
        self._tied: dict[Term, Term] = {}
        self._limits: dict[int, Window] = {}
        self._stated: dict[int, Window | None] = {}
        self._searched: dict[int, Window | None] = {}
        self._declared = [interval.window() for interval in model.intervals]
        self._declared_ranges = Ranges(
            model.variables, model.intervals, model.definitions, lambda _: Window()
        )
        for constraint in model.constraints:
            self._learn(constraint)
        for interval in model.intervals:
            if interval.optional and self.stated_window(interval.number) is None:
                self._tie_presences(interval.presence, 0)

    @cached_property
    def ranges(self) -> Ranges:
        """Bounds on terms, within each interval's `window`."""
        return Ranges(self.model.variables, self.model.intervals, self.model.definitions, self.window)

    def stated_window(self, x: int) -> Window | None:
        """Return bounds that hold whenever the interval is present, or None if it never is."""
        if x not in self._stated:
            window, horizon = self._declared[x], self.model.horizon
            if window and window.is_open and horizon.kind == "given":
                window = window.within(Window(end=(0, horizon.latest_end(x))))
            if window and x in self._limits:
                window = window.within(self._limits[x])
            self._stated[x] = window  # already here, because spans may form a cycle
            if window and x in self.alternatives:
                possible = self._possible(self.alternatives[x].members)
                window = window.within(enclosing(possible)) if possible else None
            if window and x in self.spans:
                possible = self._possible(self.spans[x].members)
                window = (
                    window.within(enclosing(possible)._replace(length=window.length)) if possible else None
                )
            self._stated[x] = window
        return self._stated[x]

    def window(self, x: int) -> Window | None:
        """Return the bounds to search in: the stated ones, and the horizon for an open end."""
        if x not in self._searched:
            self._searched[x] = self._within_horizon(x)
        return self._searched[x]

    def _within_horizon(self, x: int) -> Window | None:
        window = self.stated_window(x)
        if window is None or not window.is_open:
            return window
        if x not in self.main_of:
            return window.within(Window(end=(0, self.model.horizon.time)))
        main = self.window(self.main_of[x])
        return window.within(Window(end=(0, main.end[1]))) if main else None

    def open_intervals(self) -> list[int]:
        """Return the intervals that only an inferred horizon limits, without those that follow their main."""
        roots = (x for x in range(len(self.model.intervals)) if x not in self.main_of)
        return [x for x in roots if (window := self.stated_window(x)) and window.is_open]

    def root_of(self, x: int) -> int:
        """Return the interval at the top of `main_of`."""
        while x in self.main_of:
            x = self.main_of[x]
        return x

    def mains_above(self, x: int) -> Iterator[int]:
        """Yield the interval's `main_of`, then that one's, and so on."""
        while x in self.main_of:
            yield (x := self.main_of[x])

    def shared_presence(self, presence: Term) -> Term:
        """Return what stands for all the presences that equal this one: one of them, a variable, 0 or 1."""
        root = presence
        while root in self._tied:
            root = self._tied[root]
        if root != presence:
            self._tied[presence] = root
        return root

    def separates(self, x: int, gap: int, later: int) -> bool:
        """Say whether a time lag already keeps this gap from one interval's end to the other's start."""
        window = self.stated_window(x)
        needed: list[tuple[Side, int]] = [("end", gap), ("start", gap + (window.length[1] if window else 0))]
        return any(self.delays.get((x, side, later), least - 1) >= least for side, least in needed)

    def _possible(self, intervals: tuple[int, ...]) -> list[Window]:
        return [window for window in map(self.stated_window, intervals) if window]

    def _learn(self, constraint: Constraint) -> None:
        intervals = self.model.intervals
        match constraint:
            case TimeLag(before, after, side, "start", int(delay)):
                self.delays[before, side, after] = max(delay, self.delays.get((before, side, after), delay))
            case TimeWindow(x, earliest, latest):
                first, last = self._declared_ranges.of(earliest)[0], self._declared_ranges.of(latest)[1]
                self._restrict(x, Window(start=(first, INTERVAL_MAX), end=(0, last)))
            case Forbidden(x, what, periods):
                for closing in (a for a, b in periods if b >= INTERVAL_MAX):
                    self._restrict(
                        x, Window(start=(0, closing - 1)) if what == "start" else Window(end=(0, closing))
                    )
            case Alternative():
                self._learn_alternative(constraint)
            case Span(main):
                self.spans.setdefault(main, constraint)
            case Synchronize(main, members) if not intervals[main].optional:
                self._share(main, members)
            case Disjunctive(sequence):
                for x in sequence.intervals:
                    self.machines_of[x].append(len(self.machines))
                self.machines.append(constraint)
            case SameOrder(one, two, pairs, True):
                for i, j in pairs:
                    self._tie_presences(
                        intervals[one.intervals[i]].presence, intervals[two.intervals[j]].presence
                    )
            case Intension(predicate) if intervals:
                self._learn_formula(predicate)

    def _learn_alternative(self, rule: Alternative) -> None:
        intervals = self.model.intervals
        for member in rule.members if len(rule.members) == rule.cardinality else ():
            self._tie_presences(intervals[rule.main].presence, intervals[member].presence)
        self._share(rule.main, rule.members)
        if all(self.main_of.get(member) == rule.main for member in rule.members):
            self.alternatives.setdefault(rule.main, rule)

    def _share(self, main: int, members: tuple[int, ...]) -> None:
        for member in members:
            if member not in self.main_of and member != self.root_of(main):
                self.main_of[member] = main

    def _learn_formula(self, formula: Term) -> None:
        match formula:
            case Op("and", parts):
                for part in parts:
                    self._learn_formula(part)
            case str(name):
                self._learn_range(name, (1, INTERVAL_MAX))
            case Op("not", (str(name),)):
                self._learn_range(name, (0, 0))
            case Op(comparison, (a, b)) if comparison in _DIFFERENCES:
                self._learn_comparison(comparison, a, b)

    def _learn_comparison(self, comparison: str, a: Term, b: Term) -> None:
        weights, constant = linear_form(a, minus=b)
        lo, hi = (None if end is None else end - constant for end in _DIFFERENCES[comparison])
        match list(weights.items()):
            case [(str(name), 1)]:
                self._learn_range(name, (0 if lo is None else lo, INTERVAL_MAX if hi is None else hi))
            case [(str(name), -1)]:
                self._learn_range(name, (0 if hi is None else -hi, INTERVAL_MAX if lo is None else -lo))
            case [(str(p), 1), (str(q), -1)] if lo == hi == 0 and self._is_switch(p) and self._is_switch(q):
                self._tie_presences(p, q)
            case _ if comparison != "eq":
                self.budgeted.update(weighed_presences(weights))

    def _learn_range(self, name: str, limits: Bounds) -> None:
        if (found := field_of(name)) is None:
            return
        x, field = found
        interval = self.model.intervals[x]
        if field == "present":
            lo, hi = meet(limits, (0, 1))
            if lo == hi:
                self._tie_presences(name, lo)
        elif not interval.optional and (field != "size" or interval.intensity is None):
            self._restrict(x, Window(**{"length" if field == "size" else field: limits}))

    def _is_switch(self, name: str) -> bool:
        domain = self.model.variables.get(name)
        return _is_presence(name) if domain is None else domain.ranges == ((0, 1),)

    def _restrict(self, x: int, window: Window) -> None:
        """Record bounds that hold when the interval is present."""
        self._limits[x] = Window(*map(meet, self._limits.get(x, Window()), window))

    def _tie_presences(self, a: Term, b: Term) -> None:
        """Let two presences share a variable. One of them may be a constant, or a variable of the model."""
        a, b = self.shared_presence(a), self.shared_presence(b)
        if a != b and _is_presence(b):
            self._tied[b] = a
        elif a != b and _is_presence(a):
            self._tied[a] = b


def _is_presence(term: Term) -> bool:
    return isinstance(term, str) and term.endswith(".present")


def weighed_presences(weights: dict[Term, int]) -> dict[int, int]:
    """Return the coefficient of each interval whose presence stands in a linear form."""
    fields = ((field_of(part), weight) for part, weight in weights.items() if isinstance(part, str))
    return {field[0]: weight for field, weight in fields if field and field[1] == "present"}
