"""Intervals that the solver can make vanish: nothing gives them a length, or asks for their presence."""

from collections import Counter
from collections.abc import Iterator, Sequence

from sched_core.journal import Journal, Slip
from sched_core.slips.pressures import Pressures
from sched_model.constructs.grouping import Alternative, Grouping, Span
from sched_model.constructs.intervals import Interval
from sched_model.model import Model
from sched_model.window import INTERVAL_MAX


def vanishing_intervals(model: Model, journal: Journal) -> Iterator[Slip]:
    """Find the intervals that may take no time, and the optional ones that may just be left out."""
    groups = [rule for rule in model.constraints if isinstance(rule, Span | Alternative)]
    mains = {rule.main for rule in groups}
    grouped = {x for rule in groups for x in rule.mentions()}
    lengthless = {x.number for x in model.intervals if x.number in journal.unsized and not _is_dated(x)}
    unsized = [x for x in model.intervals if x.number in lengthless and x.number not in mains and x.window()]
    # Without an objective, an absent interval is as good an answer as a present one.
    candidates = model.intervals if journal.objective_origin else ()
    free = [x for x in candidates if x.optional and x.number not in grouped and x.window()]
    if not unsized and not free:
        return  # which spares most models a walk through their terms
    pressures = Pressures(model)
    stretched = {x for x in lengthless if _is_stretched(model.intervals[x], pressures)}
    filling = _members_with_a_length_to_fill(groups, lengthless - stretched)
    for x in unsized:
        if x.number not in stretched and x.number not in filling:
            yield Slip(
                x.origin,
                f"{x.name!r} has no size, or a size of None, and nothing settles its length, so it may take "
                "no time. Give it size=N, or size=(0, INTERVAL_MAX) if any length will do",
            )
    for x in free:
        if x.number not in pressures.wanted:
            yield Slip(
                x.origin,
                f"{x.name!r} is optional and nothing asks for it, so the solver may just leave it out. Put "
                "it in an alternative, use presence_of(x) in a constraint or the objective, or make it "
                "mandatory",
            )


def _is_dated(x: Interval) -> bool:
    """Say whether the declared dates give the interval a length, or make room for one."""
    are_dates_fixed = x.start[0] == x.start[1] and x.end[0] == x.end[1]
    return are_dates_fixed or x.start[1] < x.end[0]


def _is_stretched(x: Interval, pressures: Pressures) -> bool:
    """A length takes a hold on both ends. One of the two may be a declared date."""
    early, late = x.number in pressures.start_held_early, x.number in pressures.end_held_late
    return (early and late) or (early and x.end[0] > 0) or (late and x.start[1] < INTERVAL_MAX)


def _members_with_a_length_to_fill(groups: Sequence[Grouping], collapsible: set[int]) -> set[int]:
    """Return the members of the groups whose main interval may get its length from elsewhere."""
    uses = Counter(rule.main for rule in groups)
    members = {
        x for rule in groups if rule.main not in collapsible or uses[rule.main] > 1 for x in rule.members
    }
    # A main that fills a length passes it on to its own members.
    while inner := {x for rule in groups if rule.main in members for x in rule.members} - members:
        members |= inner
    return members
