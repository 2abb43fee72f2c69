"""Passes that make and tidy tables."""

from dataclasses import replace

from schedport_xcsp.checker import evaluate
from schedport_xcsp.constraints import Extension, Intension
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Instance
from schedport_xcsp.rewrites.draft import Draft
from schedport_xcsp.terms import Term, names_in, substitute

Row = tuple[int | None, ...]

_PLAIN_OCCURRENCES = 4  # as in the disjunction of two tasks, which solvers have a propagator for
_LARGEST_TABLE = 5_000
_MOST_EVALUATIONS = 30_000


def plain_tables(instance: Instance) -> Instance:
    """Leave sorted, distinct rows, of which at least one can match and none is all stars.

    Each table is on variables already. Constraints that share their rows still do afterwards.
    """
    draft = Draft(instance)
    ordered: dict[int, tuple[Row, ...]] = {}
    for constraint in instance.constraints:
        if not isinstance(constraint, Extension) or isinstance(rows := constraint.rows, Domain):
            draft.post(constraint)
            continue
        domains = [draft.domains[str(term)] for term in constraint.terms]
        if any(all(v is None or v in domain for v, domain in zip(row, domains, strict=True)) for row in rows):
            if id(rows) not in ordered:
                ordered[id(rows)] = _sorted(rows)
            if set(ordered[id(rows)][-1]) != {None}:
                draft.post(replace(constraint, rows=ordered[id(rows)]))
            elif not constraint.positive:
                draft.require(0)
        elif constraint.positive:
            draft.require(0)
    return draft.instance()


def _sorted(rows: tuple[Row, ...]) -> tuple[Row, ...]:
    starred = any(None in row for row in rows)
    return tuple(sorted(set(rows), key=_stars_last) if starred else sorted(set(rows)))


def _stars_last(row: Row) -> list[tuple[bool, int]]:
    return [(value is None, value or 0) for value in row]


def tabulate_formulas(instance: Instance) -> Instance:
    """Turn a deep formula on two small domains into a table, which prunes more than its parts would."""
    draft, budget = Draft(instance), _MOST_EVALUATIONS
    tables: dict[tuple[Term, Domain, Domain], tuple[Row, ...]] = {}
    for constraint in instance.constraints:
        names = list(names_in(constraint.predicate)) if isinstance(constraint, Intension) else []
        if isinstance(constraint, Intension) and len(names) > _PLAIN_OCCURRENCES and len(set(names)) == 2:
            x, y = dict.fromkeys(names)
            shape = substitute(constraint.predicate, {x: "x", y: "y"}.__getitem__)
            key = shape, draft.domains[x], draft.domains[y]
            if key not in tables and (pairs := key[1].size * key[2].size) <= min(budget, _LARGEST_TABLE):
                budget -= pairs
                tables[key] = tuple(
                    (a, b) for a in key[1] for b in key[2] if evaluate(shape, {"x": a, "y": b})
                )
            if key in tables:
                draft.post(Extension((x, y), tables[key]))
                continue
        draft.post(constraint)
    return draft.instance()
