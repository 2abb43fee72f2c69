"""A flexible shop stated as boxes, for solvers that propagate a resource for each machine far better."""

from schedport_xcsp import constraints as c
from schedport_xcsp.rewrites.draft import Draft, constraint_pass
from schedport_xcsp.terms import Op, op

_MOST_ROWS_PER_BOX = 200


@constraint_pass
def rows_as_machines(draft: Draft, constraint: c.Constraint) -> None:
    """Boxes one unit high overlap only within a row, so each row is a `cumulative` of capacity 1."""
    if not (isinstance(constraint, c.NoOverlapBoxes) and _lies_in_rows(constraint, draft)):
        draft.post(constraint)
        return
    tasks: dict[int, list[c.Terms]] = {}
    for (start, row), (length, _) in zip(constraint.origins, constraint.lengths, strict=True):
        for number in draft.domains[row] if isinstance(row, str) else draft.span(row)[:1]:
            tasks.setdefault(number, []).append((start, length, draft.simplified(op("eq", row, number))))
    for sharing in tasks.values():
        if len(sharing) > 1:
            starts, lengths, heights = zip(*sharing, strict=True)
            draft.post(c.Cumulative(starts, lengths, heights, c.Condition("le", 1)))


def _lies_in_rows(boxes: c.NoOverlapBoxes, draft: Draft) -> bool:
    return all(
        len(origin) == 2
        and not any(isinstance(term, Op) for term in (*origin, *size))
        and size[1] == 1
        and draft.span(size[0])[0] >= 1
        and (not isinstance(origin[1], str) or draft.domains[origin[1]].size <= _MOST_ROWS_PER_BOX)
        for origin, size in zip(boxes.origins, boxes.lengths, strict=True)
    )
