"""The value of a term, for one assignment or for each row of a table.

The solvers call lifting and the rewrites, and they may share no logic with the checker, so this does not use
its evaluator. Only total terms come here: those that have a value under every assignment.
"""

import operator
from collections.abc import Callable, Mapping, Sequence
from math import prod
from typing import Any

from schedport_xcsp.bounds import combine
from schedport_xcsp.instance import Values
from schedport_xcsp.terms import Term

# The common operators, and those on which the arithmetic of bounds is not exact.
_DIRECT: dict[str, Callable[..., Any]] = {
    "add": lambda *args: sum(args),
    "mul": lambda *args: prod(args),
    "sub": operator.sub,
    "le": operator.le,
    "ge": operator.ge,
    "not": operator.not_,
    "eq": lambda *args: min(args) == max(args),
    "ne": lambda *args: len(set(args)) == len(args),
    "max": lambda *args: max(args),
    "imp": lambda premise, conclusion: premise == 0 or conclusion != 0,
    "if": lambda test, then, otherwise: then if test else otherwise,
    "set": lambda *members: members,
    "in": lambda value, members: value in members,
    "notin": lambda value, members: value not in members,
}


def _meaning(name: str) -> Callable[..., Any]:
    return _DIRECT.get(name) or (lambda *args: combine(name, [(arg, arg) for arg in args])[0])


def value_of(term: Term, values: Values) -> int:
    """Return the value of a term. A truth value may come as a `bool`."""
    if isinstance(term, str):
        return values[term]
    if isinstance(term, int):
        return term
    result: int = _meaning(term.name)(*[value_of(arg, values) for arg in term.args])
    return result


def column_of(term: Term, columns: Mapping[str, Sequence[int]], size: int) -> Sequence[int]:
    """Return the value of a term in each of `size` rows."""
    if isinstance(term, str):
        return columns[term]
    if isinstance(term, int) or not term.args:
        return [value_of(term, {})] * size
    return list(map(_meaning(term.name), *[column_of(arg, columns, size) for arg in term.args]))
