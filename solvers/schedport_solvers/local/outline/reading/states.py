"""Rules on state functions, as the needs of modes."""

from sched_model.constructs.states import Changeover, StateRange, StateRule
from schedport_solvers.local.outline.parts import NONE, StateNeed
from schedport_solvers.local.outline.reading.draft import Draft


def read_states(draft: Draft) -> None:
    for rule in draft.rules(StateRule):
        condition = draft.settled(rule.condition)
        if condition is None:
            draft.outline.is_opaque = True
        elif condition:
            for mode in draft.modes_of[rule.interval]:
                mode.needs += _needs(rule)


def _needs(rule: StateRule) -> tuple[StateNeed, ...]:
    number = rule.timeline.number
    if isinstance(rule, StateRange):
        lo = max(rule.lo, 0)
        hi = rule.hi if rule.hi >= lo else lo - 1
        return (StateNeed(number, lo, hi, rule.one_segment, rule.start_aligned, rule.end_aligned),)
    needs = [StateNeed(number, NONE, NONE)]
    if isinstance(rule, Changeover):
        if rule.before is not None:
            needs.insert(0, StateNeed(number, rule.before, rule.before, when="before"))
        needs.append(StateNeed(number, rule.after, rule.after, when="after"))
    return tuple(needs)
