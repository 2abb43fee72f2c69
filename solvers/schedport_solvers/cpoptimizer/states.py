"""State functions.

Each rule becomes demands on stretches of time, and each stretch is an interval of CP Optimizer.

- CP Optimizer's states are all the integers from 0, so a list of states is numbered.
- Its `always_in` only limits the state where there is one, and ours also asks for a state. Inside one
  segment, `always_constant` supplies that. Otherwise the function has no transitions, and a state can be
  found at each time on its own. Then it is enough to keep it apart from the stretches that leave it none.
- It has no initial state, so that is a demand on the unit of time before 0.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import chain, combinations, product
from typing import NamedTuple

from docplex.cp import modeler
from docplex.cp.expression import interval_var, state_function

from sched_model.building import add, all_of, lt, ne
from sched_model.constructs.states import Changeover, StateRange, StateRule, StateTimeline
from sched_model.names import field_name
from sched_model.window import INTERVAL_MAX
from schedport_solvers.cpoptimizer.context import Context, Expression
from schedport_solvers.cpoptimizer.sequences import gaps
from schedport_xcsp.bounds import Bounds
from schedport_xcsp.terms import Term


class _Demand(NamedTuple):
    """While the stretch runs, the state lies in a range, or there is no state when `states` is None."""

    stretch: Expression
    states: Bounds | None
    one_segment: bool = True
    start_aligned: bool = False
    end_aligned: bool = False


def post_all(out: Context) -> None:
    """Post the rules of each state function together."""
    demands: dict[StateTimeline, list[_Demand]] = {}
    for rule in out.model.rules(StateRule):
        demands.setdefault(rule.timeline, []).extend(_demands(out, rule))
    for timeline, its_demands in demands.items():
        if (initial := timeline.initial_state) is not None:
            its_demands.append(_Demand(interval_var(start=-1, length=1), (initial, initial)))
        _post_function(out, timeline, [_numbered(demand, timeline) for demand in its_demands])


def _demands(out: Context, rule: StateRule) -> Iterator[_Demand]:
    start, end = field_name(rule.interval, "start"), field_name(rule.interval, "end")
    is_asked = all_of(out.model.intervals[rule.interval].presence, ne(rule.condition, 0))
    lasts = all_of(is_asked, lt(start, end))
    whole = out.intervals[rule.interval]
    if rule.condition != 1 or out.may_be_empty(rule.interval):
        whole = _stretch(out, lasts, start, end)
    if not isinstance(rule, StateRange):
        yield _Demand(whole, None)
    elif rule.one_segment:
        yield _Demand(whole, (rule.lo, rule.hi), True, rule.start_aligned, rule.end_aligned)
    else:
        yield _Demand(whole, (rule.lo, rule.hi), one_segment=False)
        if rule.start_aligned:
            yield _Demand(_unit(out, lasts, start), (rule.lo, rule.hi), start_aligned=True)
        if rule.end_aligned:
            yield _Demand(_unit(out, lasts, add(end, -1)), (rule.lo, rule.hi), end_aligned=True)
    if isinstance(rule, Changeover):
        yield _Demand(_unit(out, is_asked, end), (rule.after, rule.after))
        if rule.before is not None:
            has_past = lt(0, start) if rule.timeline.initial_state is None else 1
            yield _Demand(_unit(out, all_of(is_asked, has_past), add(start, -1)), (rule.before, rule.before))


def _unit(out: Context, exists: Term, time: Term) -> Expression:
    return _stretch(out, exists, time, add(time, 1))


def _stretch(out: Context, exists: Term, start: Term, end: Term) -> Expression:
    """Return a new interval on `[start, end)`, which is present when `exists` is 1."""
    starts, ends = out.draft.span(start), out.draft.span(end)
    longest = max(ends[1] - starts[0], 1)
    stretch = interval_var(starts, ends, (1, longest), optional=True)
    is_present = modeler.presence_of(stretch)
    is_placed = modeler.logical_and(
        modeler.start_of(stretch) == out.value(start), modeler.end_of(stretch) == out.value(end)
    )
    out.cpo.add(is_present == out.value(exists), modeler.if_then(is_present, is_placed))
    return stretch


def _numbered(demand: _Demand, timeline: StateTimeline) -> _Demand:
    """Return the demand on the positions in the sorted list of states. Its range may come out empty."""
    if demand.states is None:
        return demand
    lo, hi = demand.states
    if timeline.states is None:
        return demand._replace(states=(max(lo, 0), min(hi, INTERVAL_MAX)))
    states = sorted(set(timeline.states))
    return demand._replace(states=(bisect_left(states, lo), bisect_right(states, hi) - 1))


def _post_function(out: Context, timeline: StateTimeline, demands: list[_Demand]) -> None:
    transitions = None
    if timeline.transitions is not None and timeline.states:
        states = sorted(set(timeline.states))
        transitions = gaps(tuple(tuple(timeline.transitions[a][b] for b in states) for a in states))
    function = state_function(transitions)
    for stretch, allowed, one_segment, *aligned in demands:
        if allowed is None:
            out.cpo.add(modeler.always_no_state(function, stretch))
        elif allowed[0] > allowed[1]:
            out.cpo.add(modeler.logical_not(modeler.presence_of(stretch)))
        elif one_segment and allowed[0] == allowed[1]:
            out.cpo.add(modeler.always_equal(function, stretch, allowed[0], *aligned))
        else:
            out.cpo.add(modeler.always_in(function, stretch, *allowed))
            if one_segment:
                out.cpo.add(modeler.always_constant(function, stretch, *aligned))
    stateless = [demand for demand in demands if demand.states is None]
    loose = [demand for demand in demands if not demand.one_segment]
    for one, other in chain(combinations(loose, 2), product(loose, stateless)):
        if not _share_a_state(one.states, other.states):
            out.cpo.add(modeler.overlap_length(one.stretch, other.stretch) == 0)


def _share_a_state(one: Bounds | None, other: Bounds | None) -> bool:
    return one is not None and other is not None and one[0] <= other[1] and other[0] <= one[1]
