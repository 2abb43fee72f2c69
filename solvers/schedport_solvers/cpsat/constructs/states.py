"""State functions, pair by pair.

Each rule lays claims on stretches of time. A claim that must lie in one segment stands for that segment, once
for each state that it can have. Two segments are then the same, or far enough apart for their states.

Unless a rule aligns a segment, or a state needs a gap from itself, claims in one state never conflict, and a
segment can be taken to be just its claim. Otherwise a side that is not aligned gets a variable. A batch is
aligned on both sides, so two of its jobs either have the same times or do not meet.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from sched_model.constructs.base import FORBIDDEN
from sched_model.constructs.states import Changeover, StateRange, StateRule, StateTimeline
from schedport_solvers.cpsat.affine import FALSE, TRUE, Literal, constant
from schedport_solvers.cpsat.constructs.base import Context
from schedport_solvers.cpsat.constructs.leads import (
    NEVER,
    ClosePairs,
    Condition,
    Moment,
    lead,
    moment,
    together,
)
from schedport_xcsp.bounds import Bounds


class _Claim(NamedTuple):
    """When active, `[start, end)` has states within `states`, or no state when that is None."""

    active: Literal
    start: Moment
    end: Moment
    states: Bounds | None = None
    one_segment: bool = False
    start_aligned: bool = False
    end_aligned: bool = False


def post(out: Context) -> None:
    """Post the rules of every state function."""
    claims: dict[StateTimeline, list[_Claim]] = defaultdict(list)
    for rule in out.model.rules(StateRule):
        claims[rule.timeline] += [claim for claim in _claims(out, rule) if claim.active != FALSE]
    for timeline, own in claims.items():
        _Function(out, timeline, own).post()


def _claims(out: Context, rule: StateRule) -> Iterator[_Claim]:
    sat, placed = out.sat, out.placements[rule.interval]
    active = sat.all_of([placed.present, out.encoder.literal(rule.condition)])
    runs = sat.all_of([active, sat.holds(placed.length, "gt", 0)]) if placed.may_be_empty else active
    start, end = placed.opening(), placed.closing()
    if isinstance(rule, StateRange):
        yield _Claim(
            runs, start, end, (rule.lo, rule.hi), rule.one_segment, rule.start_aligned, rule.end_aligned
        )
        return
    yield _Claim(runs, start, end)
    if isinstance(rule, Changeover):
        yield _Claim(active, end, end.shifted(1), (rule.after, rule.after), one_segment=True)
        if rule.before is not None:
            has_past = sat.holds(placed.start, "gt", 0) if rule.timeline.initial_state is None else TRUE
            asked = sat.all_of([active, has_past])
            yield _Claim(asked, start.shifted(-1), start, (rule.before, rule.before), one_segment=True)


class _Function:
    def __init__(self, out: Context, timeline: StateTimeline, claims: list[_Claim]) -> None:
        self._out, self._timeline, self._claims = out, timeline, claims
        if (initial := timeline.initial_state) is not None:
            zero = moment(constant(0), 0, 0)
            claims.append(_Claim(TRUE, zero.shifted(-1), zero, (initial, initial), one_segment=True))
        # Without a list of states, one at which some claim's range begins will always do.
        lowest = {claim.states[0] for claim in claims if claim.states}
        self._states = sorted(lowest if timeline.states is None else timeline.states)
        self._extents_matter = any(claim.start_aligned or claim.end_aligned for claim in claims) or any(
            self._gap(state, state) for state in self._states
        )
        self._end_of_time = max((claim.end.latest for claim in claims), default=0)

    def post(self) -> None:
        out = self._out
        claims = [settled for claim in self._claims for settled in self._settled(claim)]
        used = {claim.states[0] for claim in claims if claim.states} if self._timeline.transitions else set()
        reach = max((self._gap(a, b) for a in used for b in used), default=0)
        pairs = ClosePairs([(claim.start, claim.end) for claim in claims], reach)
        out.spend(2 * pairs.count, f"the state function {self._timeline.name!r}")
        for i, j in pairs:
            a, b = claims[i], claims[j]
            if a.one_segment and b.one_segment:
                self._two_segments(a, b)
            else:
                self._loosely(*((b, a) if a.one_segment else (a, b)))

    def _gap(self, old: int, new: int) -> int:
        gap = self._timeline.transitions[old][new] if self._timeline.transitions else 0
        return NEVER if gap == FORBIDDEN else gap

    def _allowed(self, states: Bounds) -> list[int]:
        return [state for state in self._states if states[0] <= state <= states[1]]

    def _settled(self, claim: _Claim) -> list[_Claim]:
        """Replace a claim on one segment by that segment, once for each of its states."""
        sat = self._out.sat
        allowed = [] if claim.states is None else self._allowed(claim.states)
        if claim.states is None or (allowed and not claim.one_segment):
            return [claim]
        chosen = [claim.active] if len(allowed) == 1 else list(sat.new_literals(len(allowed)))
        if len(allowed) != 1:
            sat.exactly_one([*chosen, ~claim.active])
        segment = self._widened(claim) if self._extents_matter else claim
        return [
            segment._replace(active=literal, states=(state, state))
            for state, literal in zip(allowed, chosen, strict=True)
        ]

    def _widened(self, claim: _Claim) -> _Claim:
        sat, start, end = self._out.sat, claim.start, claim.end
        if not claim.start_aligned:
            earliest = min(0 if self._timeline.initial_state is None else -1, start.latest)
            start = moment(sat.new_between(earliest, start.latest), earliest, start.latest)
        if not claim.end_aligned:
            end = moment(sat.new_between(end.earliest, self._end_of_time), end.earliest, self._end_of_time)
        self._one_of([together([lead(start, 0, claim.start), lead(claim.end, 0, end)])], claim, claim)
        return claim._replace(start=start, end=end)

    def _one_of(self, conditions: list[Condition], a: _Claim, b: _Claim) -> None:
        """When both claims are active, one of the conditions holds."""
        if () not in conditions:
            self._out.sat.clause(map(self._out.leads.switch, conditions), (a.active, b.active))

    def _two_segments(self, a: _Claim, b: _Claim) -> None:
        assert a.states and b.states
        old, new = a.states[0], b.states[0]
        if old == new and not self._extents_matter:
            return
        forth, back = lead(a.end, self._gap(old, new), b.start), lead(b.end, self._gap(new, old), a.start)
        if old == new:
            sides = (a.start, b.start), (b.start, a.start), (a.end, b.end), (b.end, a.end)
            self._one_of([forth, back, together([lead(x, 0, y) for x, y in sides])], a, b)
        elif forth != () and back != ():
            self._out.leads.either(forth, back, tuple(x for x in (a.active, b.active) if x != TRUE))

    def _loosely(self, loose: _Claim, other: _Claim) -> None:
        """The first claim has no state, or one that may change. The other may be of any kind."""
        if loose.states is None and other.states is None:
            return
        shared = None
        if loose.states and other.states:
            shared = self._allowed(
                (max(loose.states[0], other.states[0]), min(loose.states[1], other.states[1]))
            )
        if not shared:
            self._one_of([lead(loose.end, 0, other.start), lead(other.end, 0, loose.start)], loose, other)
        elif other.one_segment:
            for cut, is_aligned in (loose.start, loose.start_aligned), (loose.end, loose.end_aligned):
                if is_aligned:
                    self._one_of([lead(cut, 0, other.start), lead(other.end, 0, cut)], loose, other)
