"""Intervals that the solver can make vanish: nothing gives them a length, or asks for their presence."""

from collections import Counter
from collections.abc import Iterator, Sequence

from sched_core.bridge.statements import Statements
from sched_core.constraints.alternative import Alternative
from sched_core.constraints.grouping import Span
from sched_core.constraints.rule import Rule
from sched_core.model import Model
from sched_core.slips.journal import Slip
from sched_core.slips.pressures import Pressures
from sched_core.variables.attribute import Attribute
from sched_core.variables.interval import IntervalVar
from sched_core.variables.window import INTERVAL_MAX


def vanishing_intervals(model: Model, statements: Statements) -> Iterator[Slip]:
    groups: list[Rule] = [rule for rule in statements.rules if isinstance(rule, Span | Alternative)]
    mains = {rule.intervals[0]: None for rule in groups}
    grouped = {x: None for rule in groups for x in rule.intervals}
    intervals = [x for x in model.intervals.values() if x.window is not None]
    unsized = [x for x in intervals if not _has_length(x) and x not in mains]
    # Without an objective, an absent interval is as good an answer as a present one.
    free = [x for x in intervals if x.optional and x not in grouped] if model.journal.objective else []
    if not unsized and not free:
        return  # which spares most models a walk through their terms
    pressures = _pressures(model, statements)
    filling = _members_with_a_length_to_fill(groups, pressures)
    for x in unsized:
        if not _is_stretched(x, pressures) and x not in filling:
            yield Slip(
                x.origin,
                f"{x.name!r} has no size, or a size of None, and nothing settles its length, so it may take "
                "no time. Give it size=N, or size=(0, INTERVAL_MAX) if any length will do",
            )
    for x in free:
        if x not in pressures.wanted:
            yield Slip(
                x.origin,
                f"{x.name!r} is optional and nothing asks for it, so the solver may just leave it out. Put "
                "it in an alternative, use presence_of(x) in a constraint or the objective, or make it "
                "mandatory",
            )


def _pressures(model: Model, statements: Statements) -> Pressures:
    pressures = Pressures()
    for term in statements.terms:
        pressures.require(term)
    pressures.unknown(*(each.term for each in statements.held))
    for x in model.intervals.values():
        for field, term in x.ties.items():
            pressures.unknown(Attribute(x, field), term)
    objective = model.journal.objective
    if objective and objective.term is not None:
        pressures.push(objective.term, down=objective.minimize)
    return pressures


def _has_length(x: IntervalVar) -> bool:
    """Say whether the declaration gives a length, or dates that make room for one."""
    are_dates_fixed = x.is_fixed_start and x.is_fixed_end
    return x.is_sized or are_dates_fixed or x.start_max < x.end_min


def _is_stretched(x: IntervalVar, pressures: Pressures) -> bool:
    """A length takes a hold on both ends. One of the two may be a declared date."""
    early, late = x in pressures.start_held_early, x in pressures.end_held_late
    return (early and late) or (early and x.end_min > 0) or (late and x.start_max < INTERVAL_MAX)


def _members_with_a_length_to_fill(groups: Sequence[Rule], pressures: Pressures) -> dict[IntervalVar, None]:
    """Return the members of the groups whose main interval may get its length from elsewhere."""
    uses = Counter(rule.intervals[0] for rule in groups)
    members: dict[IntervalVar, None] = {}
    for rule in groups:
        main = rule.intervals[0]
        if _has_length(main) or _is_stretched(main, pressures) or uses[main] > 1:
            members.update(dict.fromkeys(rule.intervals[1:]))
    # A main that fills a length passes it on to its own members.
    while inner := [
        x for rule in groups if rule.intervals[0] in members for x in rule.intervals[1:] if x not in members
    ]:
        members.update(dict.fromkeys(inner))
    return members
