"""Tables with sorted, distinct rows, of which at least one can match and none is all stars."""

from dataclasses import replace

from schedport_xcsp.constraints import Extension
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Instance
from schedport_xcsp.rewrites.draft import Draft

Row = tuple[int | None, ...]


def plain_tables(instance: Instance) -> Instance:
    """Each table is on variables. Constraints that share their rows still do afterwards."""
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
