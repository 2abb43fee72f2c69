"""State functions.

    two segments are the same, or far enough apart for their states
    stretches that overlap have a state in common, and a stretch without state overlaps no other

Each rule lays claims on stretches of time. Once all are known, each pair of claims gets one such formula.
"""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from sched_model.checker.states import segments as segments_of
from sched_model.constructs.base import FORBIDDEN
from sched_model.constructs.states import Changeover, StateRange, StateRule, StateTimeline
from sched_model.lowering.context import Lowering
from sched_model.lowering.target.algebra import add, all_of, any_of, bounds, eq, implies, le, lt, mul, within
from sched_model.lowering.target.declarations import Known, Witness
from sched_model.window import INTERVAL_MAX
from schedport_xcsp.domains import Domain
from schedport_xcsp.terms import Term


class _Claim(NamedTuple):
    """When active, `[start, end)` has states within `lo..hi`, or no state when `lo` is None."""

    name: str
    active: Term
    start: Term
    end: Term
    lo: int | None = None
    hi: int = INTERVAL_MAX
    one_segment: bool = True
    aligned: tuple[bool, bool] = (False, False)


class _Segment(NamedTuple):
    """A claim on one segment, with the extent and the state of that segment."""

    claim: _Claim
    start: Term
    end: Term
    state: Term


def post_state_rule(out: Lowering, rule: StateRule) -> None:
    """Note the rule's claims, which are posted with all others on its function."""
    claims = out.once(("claims", rule.timeline.number), lambda: _Claims(out, rule.timeline))
    claims.all += [claim for claim in _claims(out, rule) if claim.active != 0]


def _claims(out: Lowering, rule: StateRule) -> Iterator[_Claim]:
    x, name = out.places[rule.interval], out.name_of(rule.interval)
    active = all_of(out.term(rule.condition), x.present)
    whole = _Claim(name, all_of(active, lt(0, x.length)), x.start, x.end)
    if isinstance(rule, StateRange):
        aligned = rule.start_aligned, rule.end_aligned
        yield whole._replace(lo=rule.lo, hi=rule.hi, one_segment=rule.one_segment, aligned=aligned)
        return
    if isinstance(rule, Changeover) and rule.before is not None:
        asked = all_of(active, lt(0, x.start) if rule.timeline.initial_state is None else 1)
        yield _Claim(f"{name}_before", asked, add(x.start, -1), x.start, rule.before, rule.before)
    yield whole
    if isinstance(rule, Changeover):
        yield _Claim(f"{name}_after", active, x.end, add(x.end, 1), rule.after, rule.after)


class _Claims:
    def __init__(self, out: Lowering, timeline: StateTimeline) -> None:
        self._out, self._timeline = out, timeline
        initial, never = timeline.initial_state, out.end_of_time + 3
        self.all = [] if initial is None else [_Claim("initial", 1, -1, 0, initial, initial)]
        rows = timeline.transitions or ()
        self._gaps = tuple([never if gap == FORBIDDEN else min(gap, never) for row in rows for gap in row])
        out.at_end(self._post)

    def _post(self) -> None:
        out, gaps = self._out, self._timeline.transitions
        stated = [claim for claim in self.all if claim.lo is not None]
        # Without a list of states, some state that a claim starts its range with will always do.
        self._states = self._timeline.states or sorted({claim.lo or 0 for claim in stated})
        for claim in stated:
            if not self._allowed(claim):
                out.require(eq(claim.active, 0))
        stated = [claim for claim in stated if self._allowed(claim)]
        # Unless ends matter or a state needs a gap from itself, claims in one state never conflict.
        needs_own_gap = any(gaps and gaps[state][state] for state in self._states)
        self._has_extents = needs_own_gap or any(any(claim.aligned) for claim in stated)
        segments = [self._segment(claim) for claim in stated if claim.one_segment]
        covers = [claim for claim in stated if not claim.one_segment]
        for a, b in combinations(segments, 2):
            if (same := self._same(a, b)) != 1:
                self._both(a.claim, b.claim, any_of(same, self._before(a, b), self._before(b, a)))
        for one, two in combinations(covers, 2):
            shared = any(two.lo is not None and two.lo <= state <= two.hi for state in self._allowed(one))
            self._both(one, two, any_of(shared, _apart(one, two)))
        for cover in covers:
            for segment in segments:
                self._both(cover, segment.claim, _agrees(cover, segment))
        for void in (claim for claim in self.all if claim.lo is None):
            for cover in covers:
                self._both(void, cover, _apart(void, cover))
            for segment in segments:
                self._both(void, segment.claim, _apart(void, segment))

    def _allowed(self, claim: _Claim) -> list[int]:
        return [state for state in self._states if (claim.lo or 0) <= state <= claim.hi]

    def _both(self, a: _Claim, b: _Claim, formula: Term) -> None:
        self._out.require(implies(all_of(a.active, b.active), formula))

    def _segment(self, claim: _Claim) -> _Segment:
        out, name = self._out, f"{self._timeline.name}_{claim.name}"
        start, end = claim.start, claim.end
        if self._has_extents and not claim.aligned[0]:
            earliest = 0 if self._timeline.initial_state is None else -1
            latest = max(earliest, bounds(claim.start)[1])
            start = out.between(f"{name}_from", earliest, latest, self._stated(claim, "start"))
        if self._has_extents and not claim.aligned[1]:
            end = out.between(
                f"{name}_until", bounds(claim.end)[0], out.end_of_time + 1, self._stated(claim, "end")
            )
        out.require(implies(claim.active, all_of(le(start, claim.start), le(claim.end, end))))
        state = out.one_of(f"{name}_state", Domain.of(self._allowed(claim)), self._stated(claim, "state"))
        return _Segment(claim, start, end, state)

    def _stated(self, claim: _Claim, field: str) -> Witness:
        """A solution of the model lists no segments, so take the series that the checker finds for it."""

        def value(known: Known) -> int | None:
            if not known.value(claim.active):
                return None
            timeline, schedule = self._timeline, known.schedule
            series = schedule.once(("segments", timeline.number), lambda: segments_of(timeline, schedule))
            position = bisect_right(series, known.value(claim.start), key=lambda segment: segment.start) - 1
            return int(getattr(series[position], field)) if position >= 0 else None

        return value

    def _same(self, a: _Segment, b: _Segment) -> Term:
        same_state = eq(a.state, b.state)
        if same_state == 0 or not self._has_extents:
            return same_state
        return all_of(same_state, eq(a.start, b.start), eq(a.end, b.end))

    def _before(self, a: _Segment, b: _Segment) -> Term:
        if self._timeline.transitions is None:
            return le(a.end, b.start)
        entry = add(mul(a.state, len(self._timeline.transitions)), b.state)
        return le(add(a.end, self._out.element(entry, self._gaps, "transition")), b.start)


def _agrees(cover: _Claim, segment: _Segment) -> Term:
    """A stretch in which the state may change allows the segment's state, and cuts it nowhere."""
    cuts = [time for time, is_cut in zip((cover.start, cover.end), cover.aligned, strict=True) if is_cut]
    whole = [any_of(le(time, segment.start), le(segment.end, time)) for time in cuts]
    return all_of(any_of(within(segment.state, cover.lo or 0, cover.hi), _apart(cover, segment)), *whole)


def _apart(a: _Claim, b: _Claim | _Segment) -> Term:
    return any_of(le(a.end, b.start), le(b.end, a.start))
