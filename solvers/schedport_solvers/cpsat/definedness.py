"""Where terms have a value. A constraint with a term that has none is violated."""

from collections.abc import Iterator
from dataclasses import fields
from functools import cache

from schedport_xcsp.constraints import Constraint
from schedport_xcsp.instance import Objective
from schedport_xcsp.terms import Op, Term, op

_WITHOUT_TERMS = ("source", "rows", "transitions")


def preconditions(owner: Constraint | Objective) -> Iterator[Term]:
    """Yield the formulas that hold exactly when every term of the owner has a value."""
    found: list[Term] = []
    for name in _term_fields(type(owner)):
        if isinstance(value := getattr(owner, name), tuple):
            _collect(value, found)
    return iter(found)


@cache
def _term_fields(kind: type[Constraint | Objective]) -> list[str]:
    return [field.name for field in fields(kind) if field.name not in _WITHOUT_TERMS]


def _collect(node: tuple[object, ...], found: list[Term]) -> None:
    if isinstance(node, Op):
        if node.name in ("div", "mod"):
            found.append(op("ne", node.args[1], 0))
        elif node.name == "pow":
            found.append(op("or", op("ne", node.args[0], 0), op("ge", node.args[1], 0)))
        node = node.args
    for child in node:
        if isinstance(child, tuple):
            _collect(child, found)
