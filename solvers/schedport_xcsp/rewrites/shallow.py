"""Formulas of a few fixed shapes. Solvers match deeper ones against patterns, and get some of them wrong.

An atom compares `x`, `add(x,k)` or `add(x,y)` with another variable or a constant. A shallow formula is an
atom, an `or` of atoms, or `eq(z,e)`, where `e` is an atom or one operation on other variables.
"""

from functools import reduce
from typing import Literal

from schedport_xcsp import constraints as c
from schedport_xcsp.bounds import EITHER, combine, is_predicate
from schedport_xcsp.domains import Domain
from schedport_xcsp.rewrites.draft import Draft, constraint_pass, meets
from schedport_xcsp.rewrites.linear import linear_span, weighted_variables
from schedport_xcsp.rewrites.operands import post_plain
from schedport_xcsp.terms import Op, Term, names_in, op

_MIRRORED = {"lt": "gt", "le": "ge", "ge": "le", "gt": "lt", "eq": "eq", "ne": "ne"}


@constraint_pass
def shallow_formulas(draft: Draft, constraint: c.Constraint) -> None:
    """Name the inner parts of each formula by new variables."""
    pending = [constraint]
    while pending:
        match pending.pop():
            case c.Intension(Op() as predicate) if not _is_shallow(draft, predicate):
                with draft.collecting() as parts:
                    _split(draft, predicate)
                pending += reversed(parts)
            case ready:
                draft.post(ready)


def is_atom(draft: Draft, term: Term) -> bool:
    if not (isinstance(term, Op) and term.name in _MIRRORED):
        return False
    match term.args:
        case (str(x), int(value)):
            return term.name not in ("eq", "ne") or value in draft.domains[x]
        case (str(x), str(y)) | (Op("add", (str(x), int())), str(y)):
            return x != y
        case (Op("add", (str(x), str(y))), str() | int() as z):
            return len({x, y, z}) == 3
    return False


def _is_shallow(draft: Draft, predicate: Op) -> bool:
    match predicate:
        case Op("or", parts):
            return all(is_atom(draft, part) for part in parts)
        case Op("eq", (str(z), Op("abs" | "dist" | "mul", operands))):
            return len({z, *(x for x in operands if isinstance(x, str))}) == len(operands) + 1 <= 3
        case Op("eq", (str(z), Op("div" | "mod", (str(x), str() | int() as y)))):
            return len({x, y, z}) == 3
        case Op("eq", (str(z), Op() as atom)) if is_atom(draft, atom):
            return draft.span(z) == EITHER and z not in names_in(atom)
    return is_atom(draft, predicate)


def _split(draft: Draft, predicate: Op) -> None:
    match predicate:
        case Op("or", parts):
            draft.require(op("or", *(_literal(draft, part) for part in parts)))
        case Op("in" | "notin" as name, (element, members)):
            draft.require(_ranges(draft, name, element, members))
        case Op("eq", (str(z), Op() as term) | (Op() as term, str(z))) if _is_definition(draft, z, term):
            _define(draft, z, term)
        case Op(name, (left, right)):
            weights, constant = weighted_variables(draft, [(1, left), (-1, right)])
            if (atom := _atom(name, weights, constant)) is not None:
                draft.require(atom)
            else:
                post_plain(
                    draft, c.Sum(tuple(weights), tuple(weights.values()), c.Condition(name, -constant))
                )


def _ranges(draft: Draft, name: str, element: Term, members: Term) -> Term:
    assert isinstance(members, Op)
    values = Domain.of(value for value in members.args if isinstance(value, int))
    return meets(draft.variable(element), c.Condition(name, values))


def _literal(draft: Draft, predicate: Term) -> Term:
    """Return an atom or a constant that is true when the predicate is."""
    match predicate:
        case _ if is_atom(draft, predicate):
            return predicate
        case Op(name, (left, right)) if name in _MIRRORED:
            weights, constant = weighted_variables(draft, [(1, left), (-1, right)])
            if (atom := _atom(name, weights, constant)) is None:
                total = draft.fresh(linear_span(draft, weights))
                post_plain(draft, c.Sum(tuple(weights), tuple(weights.values()), c.Condition("eq", total)))
                return op(name, total, -constant)
            return atom if is_atom(draft, atom) or isinstance(atom, int) else int(name == "ne")
    return op("eq", draft.variable(predicate), 1)


def _atom(name: str, weights: dict[str, int], constant: int) -> Term | None:
    """Return the atom that compares the weighted sum plus the constant with 0, if there is one."""
    plus, minus = ([x for x, weight in weights.items() if weight == sign] for sign in (1, -1))
    if len(plus) + len(minus) < len(weights):
        return None
    if len(minus) > len(plus):
        name, plus, minus, constant = _MIRRORED[name], minus, plus, -constant
    match plus, minus:
        case [], []:
            return combine(name, [(constant, constant), (0, 0)])[0]
        case [x], []:
            return op(name, x, -constant)
        case [x, y], []:
            return op(name, op("add", x, y), -constant)
        case [x], [y]:
            return op(name, op("add", x, constant) if constant else x, y)
        case [x, y], [z] if not constant:
            return op(name, op("add", x, y), z)
    return None


def _is_definition(draft: Draft, z: str, term: Op) -> bool:
    linear = term.name in ("add", "sub", "neg") or (
        term.name == "mul" and any(isinstance(arg, int) for arg in term.args)
    )
    return not linear and z not in names_in(term) and (not is_predicate(term) or draft.span(z) == EITHER)


def _define(draft: Draft, z: str, term: Op) -> None:
    match term:
        case Op("and" | "or" as name, parts):
            sign = int(name == "or")
            for part in parts:
                draft.require(op("or", op("eq", z, sign), _is(part, 1 - sign)))
            draft.require(op("or", op("ne", z, sign), *(_is(part, sign) for part in parts)))
        case Op("in" | "notin" as name, (element, members)):
            draft.require(op("eq", z, _ranges(draft, name, element, members)))
        case Op("if", (test, then, otherwise)):
            draft.require(op("or", op("not", test), op("eq", z, then)))
            draft.require(op("or", test, op("eq", z, otherwise)))
        case Op("min" | "max" as name, operands):
            kind: Literal["minimum", "maximum"] = "minimum" if name == "min" else "maximum"
            post_plain(draft, c.Extremum(kind, operands, c.Condition("eq", z)))
        case Op("mul", (*others, last)) if len(others) > 1:
            product = reduce(lambda x, y: draft.variable(op("mul", x, y)), others)
            draft.require(op("eq", z, op("mul", product, last)))
        case Op("abs", (x,)) | Op("div" | "mod", (x, int())):
            draft.post(c.Intension(op("eq", z, op(term.name, draft.variable(x), *term.args[1:]))))
        case Op("dist" | "mul" | "div" | "mod" as name, operands):
            first, second = map(draft.variable, operands)
            second = draft.copy(second) if first == second else second
            draft.post(c.Intension(op("eq", z, op(name, first, second))))
        case _:
            draft.require(op("eq", z, _literal(draft, term)))


def _is(predicate: Term, value: int) -> Term:
    return predicate if value else op("not", predicate)
