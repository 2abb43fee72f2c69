"""The passes that leave only what Pumpkin has.

That is the plain form with fewer global constraints: tables without stars, `allDifferent`, `minimum`,
`maximum`, `element`, and a `cumulative` whose lengths, heights and capacity are constants.
"""

from itertools import product

from schedport_xcsp import constraints as c
from schedport_xcsp import rewrites
from schedport_xcsp.domains import Domain
from schedport_xcsp.rewrites.draft import Draft, constraint_pass
from schedport_xcsp.terms import Op, Term, op

LARGEST = 2**30 - 1
"""Pumpkin computes in 32 bits, and adds two values without a check."""

# A Boolean for each pair of tasks gives the best clauses, until the pairs are too many to post.
_MOST_PAIRED_TASKS = 100
_MOST_SHAPES = 16


@constraint_pass
def fixed_tasks(draft: Draft, constraint: c.Constraint) -> None:
    """Give the tasks of a resource constant lengths and heights, where each has only a few shapes."""
    match constraint:
        case c.NoOverlap(origins, lengths) if (
            len(origins) > _MOST_PAIRED_TASKS and _least(draft, lengths) > 0
        ):
            _post_shapes(draft, c.Cumulative(origins, lengths, (1,) * len(origins), c.Condition("le", 1)), 1)
        case c.Cumulative(_, lengths, heights, ("le", int(capacity))) if (
            _least(draft, lengths + heights) >= 0
        ):
            _post_shapes(draft, constraint, capacity)
        case _:
            draft.post(constraint)


def _least(draft: Draft, terms: c.Terms) -> int:
    return min((draft.span(term)[0] for term in terms), default=0)


def _values(draft: Draft, term: Term) -> Domain:
    return draft.domains[term] if isinstance(term, str) else Domain.between(*draft.span(term))


def _post_shapes(draft: Draft, resource: c.Cumulative, capacity: int) -> None:
    """Replace each task by one copy for each length and height that it may have.

    The copy of the shape that the task takes starts with it. Each other copy is parked after the end of all
    tasks, in a slot of its own, where it is in nobody's way. An optional task is the case with one copy.
    """
    tasks = list(zip(resource.origins, resource.lengths, resource.heights, strict=True))
    choices = [(_values(draft, length), _values(draft, height)) for _, length, height in tasks]
    if any(lengths.size * heights.size > _MOST_SHAPES for lengths, heights in choices):
        draft.post(resource)
        return
    slot = max(draft.span(op("add", origin, length))[1] for origin, length, _ in tasks)
    copies: list[tuple[Term, int, int]] = []
    for (origin, length, height), shapes in zip(tasks, choices, strict=True):
        for its_length, its_height in product(*shapes):
            is_taken = draft.simplified(op("and", op("eq", length, its_length), op("eq", height, its_height)))
            if its_length == 0 or its_height == 0:
                continue
            if its_height > capacity:
                draft.require(op("not", is_taken))
            elif is_taken == 1:
                copies.append((origin, its_length, its_height))
            else:
                copies.append((draft.variable(op("if", is_taken, origin, slot)), its_length, its_height))
                slot += its_length
    if copies:
        origins, lengths, heights = zip(*copies, strict=True)
        draft.post(c.Cumulative(origins, lengths, heights, resource.condition))


def _is_lacking(constraint: c.Constraint, draft: Draft) -> bool:
    match constraint:
        case c.Extension(rows=tuple() as rows):
            return any(None in row for row in rows)
        case c.AllDifferent(_, excepted):
            return bool(excepted)
        case c.Cumulative(_, lengths, heights, (_, capacity)):
            return not rewrites.is_constant([*lengths, *heights, capacity])
        case c.Extremum(condition=(operator, _)):
            return operator != "eq"
    return not isinstance(constraint, c.Element)


@constraint_pass
def products_only(draft: Draft, constraint: c.Constraint) -> None:
    """State the shallow definitions by `dist`, `div` and `mod` with `abs`, `mul` and sums."""
    match constraint:
        case c.Intension(Op("eq", (str(z), Op("dist", (x, y))))):
            draft.require(op("eq", z, op("abs", draft.variable(op("sub", x, y)))))
        case c.Intension(Op("eq", (str(z), Op("div" | "mod" as operator, (x, y))))):
            quotient = z if operator == "div" else draft.fresh(draft.span(op("div", x, y)))
            remainder = z if operator == "mod" else draft.fresh(draft.span(op("mod", x, y)))
            draft.require(op("eq", x, op("add", op("mul", quotient, y), remainder)))
            draft.require(op("and", op("ge", remainder, 0), op("lt", remainder, y)))
        case _:
            draft.post(constraint)


PASSES = [
    rewrites.rows_as_machines,
    rewrites.normal_terms,
    rewrites.named_objective,
    rewrites.plain_resources,
    fixed_tasks,
    *rewrites.plain_form(_is_lacking),
    products_only,
    rewrites.shallow_formulas,
    rewrites.refuse_overflow(LARGEST, largest_objective=LARGEST),
]
