"""The variables that stand for an interval."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from sched_core.terms import Term, add, all_of, implies, within
from sched_core.variables.interval import INTERVAL_MAX, IntervalVar

if TYPE_CHECKING:
    from sched_core.lowering.context import Lowering


class Placement(NamedTuple):
    """Lowered terms. The end is `start + length` and needs no variable."""

    start: Term
    end: Term
    size: Term
    length: Term
    present: Term


def place(out: Lowering, x: IntervalVar) -> Placement:
    """Declare the interval's variables, or borrow those of the alternative that it belongs to."""
    shortest, longest = max(x.size[0], x.length[0]), min(x.size[1], x.length[1])
    unbounded = x.end[1] == INTERVAL_MAX and max(x.start[1], longest) == INTERVAL_MAX
    latest_end = out.horizon if unbounded else x.end[1]
    length: Term
    if x in out.survey.main_of:
        main = out.placement(out.survey.main_of[x])
        start, length = main.start, shortest if shortest == longest else main.length
    else:
        if members := out.survey.members_of.get(x):
            shortest = max(shortest, min(member.length[0] for member in members))
            longest = min(longest, max(member.length[1] for member in members))
        start = out.new_var(
            f"{x.name}_start", x.start[0], max(x.start[0], min(x.start[1], latest_end - shortest))
        )
        longest = max(shortest, min(longest, latest_end))
        length = shortest if shortest == longest else out.new_var(f"{x.name}_length", shortest, longest)
    present = out.new_var(f"{x.name}_present", 0, 1) if x.optional else 1
    end = add(start, length)
    shared = x in out.survey.main_of
    fits = all_of(
        within(start, *x.start),
        within(end, x.end[0], x.end[1] if shared else latest_end),
        within(length, *x.size),
        within(length, *x.length),
    )
    out.require(implies(present, fits))
    return Placement(start, end, length, length, present)
