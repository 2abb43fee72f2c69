"""`noOverlap` and `cumulative` without the edge cases that solvers get wrong.

Afterwards no task is known to be empty, a `noOverlap` that ignores empty tasks has none, and a `cumulative`
begins at or soon after 0 and has, where its condition amounts to that, a capacity that is never negative.
"""

from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain
from schedport_xcsp.rewrites.draft import Draft, constraint_pass
from schedport_xcsp.terms import Term, op

_LATEST_BEGINNING = 10_000  # solvers keep a table with an entry for each time from 0


@constraint_pass
def plain_resources(draft: Draft, constraint: c.Constraint) -> None:
    """Keep one global constraint for each resource, in its most ordinary form."""
    if isinstance(constraint, c.NoOverlap) and _never_negative(draft, constraint.lengths):
        _no_overlap(draft, constraint)
    elif isinstance(constraint, c.Cumulative) and _never_negative(
        draft, constraint.lengths + constraint.heights
    ):
        _cumulative(draft, constraint)
    else:
        draft.post(constraint)


def _never_negative(draft: Draft, terms: c.Terms) -> bool:
    return all(draft.span(term)[0] >= 0 for term in terms)


def _no_overlap(draft: Draft, machine: c.NoOverlap) -> None:
    pairs = zip(machine.origins, machine.lengths, strict=True)
    tasks = [(origin, length) for origin, length in pairs if length != 0 or not machine.zero_ignored]
    if len(tasks) < 2:
        return
    origins, lengths = zip(*tasks, strict=True)
    if all(draft.span(length)[0] > 0 for length in lengths):
        draft.post(c.NoOverlap(origins, lengths))
    elif machine.zero_ignored:
        _cumulative(draft, c.Cumulative(origins, lengths, (1,) * len(tasks), c.Condition("le", 1)))
    else:
        draft.post(machine)


def _capacity(draft: Draft, condition: c.Condition) -> Term | None:
    match condition:
        case ("in", Domain(((lo, hi),))) if lo <= 0:
            return hi
        case ("le" | "lt" as operator, limit) if not isinstance(limit, Domain):
            return limit if operator == "le" else draft.simplified(op("sub", limit, 1))
    return None


def _cumulative(draft: Draft, resource: c.Cumulative) -> None:
    capacity = _capacity(draft, resource.condition)
    if capacity is None:
        draft.post(resource)
        return
    least, most = draft.span(capacity)
    if least < 0:
        capacity = draft.simplified(draft.variable(capacity, (0, max(most, 0))))
    tasks = []
    for origin, length, height in zip(resource.origins, resource.lengths, resource.heights, strict=True):
        if draft.span(height)[0] > most:
            draft.require(op("eq", length, 0))
        elif length != 0 and height != 0:
            tasks.append((origin, length, height))
    if len(tasks) == 1:
        draft.require(op("or", op("eq", tasks[0][1], 0), op("le", tasks[0][2], capacity)))
    elif tasks:
        origins, lengths, heights = zip(*tasks, strict=True)
        earliest = min(draft.span(origin)[0] for origin in origins)
        if not 0 <= earliest <= _LATEST_BEGINNING:
            origins = tuple(draft.simplified(op("add", origin, -earliest)) for origin in origins)
        draft.post(c.Cumulative(origins, lengths, heights, c.Condition("le", capacity)))
