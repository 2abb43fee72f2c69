"""Passes that make and tidy tables."""

from dataclasses import replace

from schedport_xcsp.constraints import Extension, Intension
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Instance
from schedport_xcsp.rewrites.draft import Draft
from schedport_xcsp.rewrites.unary import within
from schedport_xcsp.terms import Term, names_in, substitute
from schedport_xcsp.total_terms import value_of

Row = tuple[int | None, ...]

_PLAIN_OCCURRENCES = 4  # as in the disjunction of two tasks, which solvers have a propagator for
_LARGEST_TABLE = 5_000
_MOST_EVALUATIONS = 30_000


def plain_tables(instance: Instance) -> Instance:
    """Leave tables on two or more open variables, with sorted, distinct rows that lie within the domains.

    Each table is on variables already. Afterwards, rows are shared only by constraints on equal domains.
    """
    draft = Draft(instance)
    cleaned: dict[tuple[int, tuple[Domain, ...]], tuple[Row, ...]] = {}
    for constraint in instance.constraints:
        if not isinstance(constraint, Extension) or isinstance(rows := constraint.rows, Domain):
            draft.post(constraint)
            continue
        names = [str(term) for term in constraint.terms]
        domains = tuple(draft.domains[name] for name in names)
        if (id(rows), domains) not in cleaned:
            cleaned[id(rows), domains] = _clean(rows, domains)
        open_names = tuple(name for name in names if draft.domains[name].size > 1)
        _post_table(draft, replace(constraint, terms=open_names), cleaned[id(rows), domains])
    return draft.instance()


def _clean(rows: tuple[Row, ...], domains: tuple[Domain, ...]) -> tuple[Row, ...]:
    """Drop the rows that cannot match, and the columns of fixed variables."""
    for column, domain in enumerate(domains):
        if outside := {v for v in {row[column] for row in rows} if v is not None and v not in domain}:
            rows = tuple(row for row in rows if row[column] not in outside)
    columns = [column for column, domain in enumerate(domains) if domain.size > 1]
    if len(columns) < len(domains):
        rows = tuple(tuple(row[column] for column in columns) for row in rows)
    return _sorted(rows)


def _post_table(draft: Draft, table: Extension, rows: tuple[Row, ...]) -> None:
    if not rows or all(value is None for value in rows[-1]):
        draft.require(int(bool(rows) == table.positive))
    elif len(table.terms) == 1:
        name, values = str(table.terms[0]), Domain.of(value for (value,) in rows if value is not None)
        draft.restrict(name, within(draft.domains[name], values, table.positive))
    else:
        draft.post(replace(table, rows=rows))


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
                    (a, b) for a in key[1] for b in key[2] if value_of(shape, {"x": a, "y": b})
                )
            if key in tables:
                draft.post(Extension((x, y), tables[key]))
                continue
        draft.post(constraint)
    return draft.instance()
