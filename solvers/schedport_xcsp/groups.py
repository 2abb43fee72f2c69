"""Constraints that differ only in their operands, written as one template and a line for each."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from schedport_xcsp import constraints as c
from schedport_xcsp.markup import constraint_text, listing
from schedport_xcsp.terms import Op, Term, term_text


class _Member(NamedTuple):
    constraint: c.Constraint
    args: list[Term]


def grouped_neighbours(constraints: Iterable[c.Constraint]) -> Iterator[str]:
    """Yield the lines for the constraints in their order. Neighbours that share a table become a group."""
    run: list[_Member] = []
    shared = None
    for constraint in constraints:
        key, args = _shape(constraint) if isinstance(constraint, c.Extension) else (None, [])
        if run and (key is None or key != shared):
            yield from _lines(run)
            run = []
        run.append(_Member(constraint, args))
        shared = key
    if run:
        yield from _lines(run)


def grouped_by_shape(constraints: Iterable[c.Constraint]) -> Iterator[str]:
    """Yield the lines for the constraints. Those that share a formula, a list or a table move together."""
    groups: dict[Hashable, list[_Member]] = {}
    for position, constraint in enumerate(constraints):
        key, args = _shape(constraint)
        groups.setdefault(position if key is None else key, []).append(_Member(constraint, args))
    for members in groups.values():
        yield from _lines(members)


def _shape(constraint: c.Constraint) -> tuple[Hashable | None, list[Term]]:
    """Return what the members of its group would have in common, or None; and its own arguments."""
    args: list[Term] = []
    match constraint:
        case c.Intension(Op() as predicate):
            return _formula_template(predicate, args), args
        case c.Extension(terms, rows, positive) if all(isinstance(term, str) for term in terms):
            return (id(rows), positive, len(terms)), list(terms)
        case c.Element(terms, str(index), (relation, str() | int() as value), "any", start):
            return (terms, relation, start, isinstance(value, int)), [index, value]
    return None, args


def _formula_template(term: Term, args: list[Term]) -> str:
    if not isinstance(term, Op):
        args.append(term)
        return f"%{len(args) - 1}"
    if term.name == "set":
        return term_text(term)
    return f"{term.name}({','.join([_formula_template(arg, args) for arg in term.args])})"


def _template(constraint: c.Constraint) -> c.Constraint:
    if isinstance(constraint, c.Intension):
        return c.Intension(_formula_template(constraint.predicate, []))
    if isinstance(constraint, c.Element):
        return replace(constraint, index="%0", condition=constraint.condition._replace(operand="%1"))
    assert isinstance(constraint, c.Extension)
    return replace(constraint, terms=tuple(f"%{position}" for position in range(len(constraint.terms))))


def _lines(members: list[_Member]) -> Iterator[str]:
    if len(members) == 1:
        yield constraint_text(members[0].constraint)
        return
    yield f"<group> {constraint_text(_template(members[0].constraint))}"
    yield from (f"  {listing('args', member.args)}" for member in members)
    yield "</group>"
