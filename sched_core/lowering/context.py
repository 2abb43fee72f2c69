"""The state of one lowering: the horizon, the intervals' variables, and what has been posted."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from sched_core.algebra import rewrite
from sched_core.constraints.rule import Rule
from sched_core.errors import Origin
from sched_core.lowering.builder import Builder
from sched_core.lowering.machine_choice import MachineChoices
from sched_core.lowering.placement import Placement, is_open, place, tie
from sched_core.lowering.survey import Survey
from sched_core.lowering.xml import Block
from sched_core.model import Model
from sched_core.terms import Deferred, Term, Var, bounds, intervals_in
from sched_core.variables.interval import IntervalVar
from sched_core.variables.sequence import SequenceVar
from sched_core.variables.window import INTERVAL_MAX, Window


class Posted(NamedTuple):
    """A constraint as the user posted it."""

    term: Term
    origin: Origin

    @property
    def intervals(self) -> list[IntervalVar]:
        return intervals_in(self.term)


class Lowering(Builder):
    def __init__(
        self, model: Model, survey: Survey, inferred_horizon: int, taken_names: Iterable[str]
    ) -> None:
        super().__init__(taken_names)
        self.model, self.survey, self.encoding = model, survey, model.encoding
        self.posted: list[Posted] = []
        # The rules that hold unconditionally.
        self.rules: list[Rule] = []
        self.proof_warnings: list[str] = []
        self._placements: dict[IntervalVar, Placement] = {}
        self._last_steps: list[tuple[Block, Callable[[], None]]] = []
        self.choices = MachineChoices(self)
        roots = [x for x in model.intervals.values() if x not in survey.main_of]
        self.open_intervals = [x for x in roots if is_open(survey.window(x))]
        # A declared bound is never cut: an open interval may end as late as those that it stands for.
        self._declared_end: dict[IntervalVar, int] = {}
        for x in model.intervals.values():
            if window := survey.window(x):
                latest = window.end[1] if not is_open(window) else window.start[1] + window.length[0]
                if latest < INTERVAL_MAX:
                    root = survey.root_of(x)
                    self._declared_end[root] = max(self._declared_end.get(root, 0), latest)
        self._last_declared_end = max(self._declared_end.values(), default=0)
        inferred_horizon = max(inferred_horizon, self._last_declared_end)
        self.horizon = inferred_horizon if model.horizon is None else model.horizon

    def window(self, x: IntervalVar) -> Window | None:
        """Return the interval's bounds, with the horizon where it has none."""
        window = self.survey.window(x)
        if window is None or not is_open(window):
            return window
        if x in self.survey.main_of:
            main = self.window(self.survey.main_of[x])
            return window.within(Window(end=(0, main.end[1]))) if main else None
        covers = self._last_declared_end if x in self.survey.spans else self._declared_end.get(x, 0)
        return window.within(Window(end=(0, max(self.horizon, covers))))

    def asked_window(self, x: IntervalVar, window: Window) -> Window:
        """Return the bounds to enforce beyond the domains. An inferred horizon is not one of them."""
        declared, root = self.survey.window(x) or window, self.survey.root_of(x)
        if self.model.horizon is None:
            return declared
        if x is root:
            return window
        # A member ends when its main does, which another member's bound may have let off the horizon.
        let_off = self._declared_end.get(root, 0) > self.horizon and is_open(self.survey.window(root))
        is_unbounded = declared.start[1] == INTERVAL_MAX
        return (
            declared._replace(end=(declared.end[0], self.horizon)) if let_off and is_unbounded else declared
        )

    def place_all(self) -> None:
        with self.block("interval"):
            for x in self.model.intervals.values():
                self.placement(x)
            for x in self.model.intervals.values():
                if x.ties or x.strides:
                    tie(self, x)

    def placement(self, interval: IntervalVar) -> Placement:
        if interval not in self._placements:
            self._placements[interval] = place(self, interval)
        return self._placements[interval]

    def is_placed(self, interval: IntervalVar) -> bool:
        return interval in self._placements

    @cached_property
    def end_of_time(self) -> int:
        """A time that no start or end exceeds."""
        return max((bounds(self.placement(x).end)[1] for x in self.model.intervals.values()), default=0)

    def term(self, term: Term) -> Term:
        """Return the lowered form of a term."""
        return term if isinstance(term, int) else rewrite(term, self._leaf)

    def terms(self, terms: Sequence[Term]) -> Sequence[Term]:
        return self.once(("terms", tuple(terms)), lambda: tuple(map(self.term, terms)))

    def _leaf(self, leaf: Var | Deferred) -> Term:
        return leaf if isinstance(leaf, Var) else self.once(leaf, lambda: leaf.lower(self))

    def known_order(self, sequence: SequenceVar) -> list[int] | None:
        """Return the positions of the sequence's present intervals in order, which only a solution can."""
        return None

    def at_end(self, step: Callable[[], None]) -> None:
        """Take a step in the current block, once everything else is lowered."""
        self._last_steps.append((self.current, step))

    def finish(self) -> None:
        outer = self.current
        for block, step in self._last_steps:
            self.current = block
            step()
        self.current = outer
