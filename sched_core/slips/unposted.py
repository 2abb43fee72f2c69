"""Constraints that were built, but never reached `satisfy`.

An expression is used once another is built from it, once it is posted, or once its value is read. So of a
forgotten `If(a, Then=b)`, only the outermost constraint is reported.
"""

from collections.abc import Iterator

from sched_core.journal import Built, Journal, Slip
from sched_core.recording import current
from sched_model.model import Model
from sched_model.walking import intervals_behind


def unposted_constraints(journal: Journal) -> Iterator[Slip]:
    """Call this once the model has been gathered, which uses the expressions in PyCSP3's own constraints."""
    if all(each.is_used for each, _ in journal.constraints):
        return
    model = current().declarations()
    places_in_use = {(each.origin, offset): None for each, offset in journal.constraints if each.is_used}
    for each, offset in journal.constraints:
        if each.is_used:
            continue
        if each.label:
            yield Slip(each.origin, _advice(each, model))
        elif (each.origin, offset) not in places_in_use:  # a table of comparisons is often used only in part
            yield Slip(
                each.origin,
                f"{_advice(each, model)}. If it is only to be read by value(), build it after solving",
            )


def _advice(constraint: Built, model: Model) -> str:
    if constraint.label == "soft":
        return "the cost of this soft constraint is in no goal, so it has no effect. Add it to minimize(...)"
    subject = "this condition"
    if constraint.label:
        names = [model.intervals[x].name for x in intervals_behind([constraint.unread_term], model)]
        subject = f"{constraint.label}({', '.join(names if len(names) <= 5 else [*names[:4], '...'])})"
    return f"{subject} is never posted, so it has no effect. Pass it to satisfy(...)"
