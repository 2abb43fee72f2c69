"""The forms of global constraints that are decomposed for every solver."""

from collections.abc import Iterable

from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain
from schedport_xcsp.rewrites.draft import Draft
from schedport_xcsp.terms import Term


def is_constant(terms: Iterable[Term | Domain]) -> bool:
    return all(isinstance(term, int) for term in terms)


def _least(draft: Draft, terms: Iterable[Term]) -> int:
    return min((draft.span(term)[0] for term in terms), default=0)


def is_irregular(constraint: c.Constraint, draft: Draft) -> bool:
    """Whether the form lies outside those that differential testing has found solvers to get right."""
    match constraint:
        case c.Extension(terms, tuple() as rows, positive):
            return len(terms) < 2 or (not positive and any(None in r for r in rows))
        case c.AllDifferent(terms, excepted):
            return len(terms) < 2 or len(excepted) > 1
        case c.Lex(lists):
            return len(lists) < 2 or len(lists[0]) < 2
        case c.Count(terms, values):
            return len(terms) < 2 or not values or not _all_can_take(draft, terms, values)
        case c.NValues(terms, _, excepted):
            return len(terms) < 2 or bool(excepted)
        case c.Extremum(_, terms):
            return len(terms) < 2
        case c.Element(terms, index, (_, value), rank):
            return len(terms) < 2 or index is None or rank != "any" or is_constant([*terms, value])
        case c.NoOverlap(_, lengths):
            return _least(draft, lengths) < 1
        case c.NoOverlapBoxes(origins, lengths):
            return len(origins) < 2 or len(origins[0]) != 2 or _least(draft, sum(lengths, ())) < 1
        case c.Cumulative(_, lengths, heights, (operator, _)):
            return operator != "le" or _least(draft, lengths + heights) < 0
        case c.Circuit(successors):
            return len(successors) < 3
    return True


def _all_can_take(draft: Draft, terms: c.Terms, values: c.Terms) -> bool:
    domains = [draft.domains[t] if isinstance(t, str) else Domain.between(*draft.span(t)) for t in terms]
    return all(isinstance(value, int) and value in domain for value in values for domain in domains)
