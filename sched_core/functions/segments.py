"""The lowering of state functions.

Each rule lays claims on stretches of time. Once all are known, each pair of claims gets one constraint:
two segments are the same or far enough apart, and stretches that overlap have a state in common.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

from sched_core.algebra import add, all_of, any_of, eq, implies, le, lt, mul, within
from sched_core.constraints.rule import Rule
from sched_core.lowering.context import Lowering
from sched_core.lowering.horizon import Horizon
from sched_core.terms import Term, bounds
from sched_core.variables.transitions import FORBIDDEN
from sched_core.variables.window import INTERVAL_MAX

if TYPE_CHECKING:
    from sched_core.functions.state_functions import StateFunction


class Claim(NamedTuple):
    """When active, `[start, end)` has states within `lo..hi`, or no state when `lo` is None."""

    name: str
    active: Term
    start: Term
    end: Term
    lo: int | None = None
    hi: int = INTERVAL_MAX
    one_segment: bool = True
    aligned: tuple[bool, bool] = (False, False)


@dataclass(frozen=True, eq=False, repr=False)
class StateRule(Rule):
    tag, negatable = "state", False

    function: StateFunction

    def claims(self, out: Lowering, active: Term) -> Iterator[Claim]:
        raise NotImplementedError

    def survey(self, horizon: Horizon) -> None:
        # A changeover claims the instants on either side of it, which a transition may follow or precede.
        room = 2 + max((gap for row in self.function.gaps or () for gap in row), default=0)
        horizon.date(room)
        horizon.lag(self.intervals[0], "end", room)

    def lower(self, out: Lowering) -> Term:
        holds = out.new_var(f"{self.intervals[0].name}_{self.construct}", 0, 1)
        self._claim(out, holds)
        return holds

    def post(self, out: Lowering) -> None:
        self._claim(out, 1)

    def _claim(self, out: Lowering, condition: Term) -> None:
        segments = out.once(self.function, lambda: _Segments(out, self.function))
        active = all_of(condition, out.placement(self.intervals[0]).present)
        segments.claims += [claim for claim in self.claims(out, active) if claim.active != 0]

    def _whole(self, out: Lowering, active: Term) -> Claim:
        x = out.placement(self.intervals[0])
        return Claim(self.intervals[0].name, all_of(active, lt(0, x.length)), x.start, x.end)


@dataclass(frozen=True, eq=False, repr=False)
class StateRange(StateRule):
    """Throughout the interval there is a state in `lo..hi`, which with `one_segment` does not change."""

    lo: int
    hi: int | None
    one_segment: bool
    aligned: tuple[bool, bool]

    def claims(self, out: Lowering, active: Term) -> Iterator[Claim]:
        hi = INTERVAL_MAX if self.hi is None else self.hi
        yield self._whole(out, active)._replace(
            lo=self.lo, hi=hi, one_segment=self.one_segment, aligned=self.aligned
        )


@dataclass(frozen=True, eq=False, repr=False)
class NoState(StateRule):
    """The interval meets no segment."""

    def claims(self, out: Lowering, active: Term) -> Iterator[Claim]:
        yield self._whole(out, active)


@dataclass(frozen=True, eq=False, repr=False)
class Changeover(StateRule):
    """The state is `before` at `s - 1`, none during the interval, and `after` at `e`."""

    before: int | None
    after: int

    def claims(self, out: Lowering, active: Term) -> Iterator[Claim]:
        x, name = out.placement(self.intervals[0]), self.intervals[0].name
        if self.before is not None:
            asked = all_of(active, lt(0, x.start) if self.function.initial_state is None else 1)
            yield Claim(f"{name}_before", asked, add(x.start, -1), x.start, self.before, self.before)
        yield self._whole(out, active)
        yield Claim(f"{name}_after", active, x.end, add(x.end, 1), self.after, self.after)


class _Segment(NamedTuple):
    """A claim on one segment, with the extent and the state of that segment."""

    claim: Claim
    start: Term
    end: Term
    state: Term


class _Segments:
    def __init__(self, out: Lowering, function: StateFunction) -> None:
        self._out, self._function = out, function
        initial = function.initial_state
        self.claims = [] if initial is None else [Claim("initial", 1, -1, 0, initial, initial)]
        out.at_end(self._post)

    def _post(self) -> None:
        out, gaps = self._out, self._function.gaps
        stated = [claim for claim in self.claims if claim.lo is not None]
        # Without a list of states, some state that a claim starts its range with will always do.
        self._states = self._function.states or sorted({claim.lo or 0: None for claim in stated})
        for claim in stated:
            if not self._allowed(claim):
                out.require(eq(claim.active, 0))
        stated = [claim for claim in stated if self._allowed(claim)]
        # Unless ends matter or a state needs a gap from itself, claims in one state never conflict.
        self._exact = any(any(claim.aligned) for claim in stated) or any(
            gaps and gaps[s][s] for s in self._states
        )
        self.segments = segments = [self._segment(claim) for claim in stated if claim.one_segment]
        covers = [claim for claim in stated if not claim.one_segment]
        for a, b in combinations(segments, 2):
            self._both(a.claim, b.claim, any_of(self._same(a, b), self._before(a, b), self._before(b, a)))
        for one, two in combinations(covers, 2):
            shared = any(two.lo is not None and two.lo <= state <= two.hi for state in self._allowed(one))
            self._both(one, two, any_of(shared, _apart(one, two)))
        for cover in covers:
            for segment in segments:
                self._both(cover, segment.claim, self._agrees(cover, segment))
        for void in (claim for claim in self.claims if claim.lo is None):
            for cover in covers:
                self._both(void, cover, _apart(void, cover))
            for segment in segments:
                self._both(void, segment.claim, _apart(void, segment))

    def _allowed(self, claim: Claim) -> list[int]:
        return [state for state in self._states if (claim.lo or 0) <= state <= claim.hi]

    def _both(self, a: Claim, b: Claim, formula: Term) -> None:
        self._out.require(implies(all_of(a.active, b.active), formula))

    def _segment(self, claim: Claim) -> _Segment:
        out, name = self._out, f"{self._function.name}_{claim.name}"
        start, end = claim.start, claim.end
        if self._exact and not claim.aligned[0]:
            earliest = 0 if self._function.initial_state is None else -1
            start = out.between(f"{name}_from", earliest, max(earliest, bounds(claim.start)[1]))
        if self._exact and not claim.aligned[1]:
            end = out.between(f"{name}_until", bounds(claim.end)[0], out.end_of_time + 1)
        out.require(implies(claim.active, all_of(le(start, claim.start), le(claim.end, end))))
        return _Segment(claim, start, end, out.one_of(f"{name}_state", self._allowed(claim)))

    def _same(self, a: _Segment, b: _Segment) -> Term:
        extent = all_of(eq(a.start, b.start), eq(a.end, b.end)) if self._exact else 1
        return all_of(eq(a.state, b.state), extent)

    def _before(self, a: _Segment, b: _Segment) -> Term:
        gaps = self._function.gaps
        if gaps is None:
            return le(a.end, b.start)
        never = self._out.end_of_time + 3
        entries: list[Term] = [never if gap == FORBIDDEN else gap for row in gaps for gap in row]
        return le(
            add(a.end, self._out.element(add(mul(a.state, len(gaps)), b.state), entries, "transition")),
            b.start,
        )

    def _agrees(self, cover: Claim, segment: _Segment) -> Term:
        """A stretch in which the state may change allows the segment's state, and cuts it nowhere."""
        cuts = [time for time, is_cut in zip((cover.start, cover.end), cover.aligned, strict=True) if is_cut]
        whole = (any_of(le(time, segment.start), le(segment.end, time)) for time in cuts)
        return all_of(any_of(within(segment.state, cover.lo or 0, cover.hi), _apart(cover, segment)), *whole)


def _apart(a: Claim, b: Claim | _Segment) -> Term:
    return any_of(le(a.end, b.start), le(b.end, a.start))
