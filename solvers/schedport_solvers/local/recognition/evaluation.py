"""The value of a term, for one assignment or for all modes of a task at once.

Besides XCSP3's operators there are three of our own, which stand for global constraints:
`element(index, *items)`, `distinct(*terms)` and `table(row(*terms), *rows)`, where `any()` is the star.
"""

import operator
from collections.abc import Callable, Mapping, Sequence
from math import prod
from typing import Any

from schedport_xcsp.instance import Values
from schedport_xcsp.terms import Op, Term


def _divide(dividend: int, divisor: int) -> int:
    return dividend // divisor if dividend >= 0 else -(-dividend // divisor)


def _in_table(values: Sequence[int], *rows: Sequence[int | None]) -> bool:
    return any(all(cell in (None, value) for cell, value in zip(row, values, strict=True)) for row in rows)


_MEANINGS: dict[str, Callable[..., Any]] = {
    **{name: getattr(operator, name) for name in ("neg", "abs", "sub", "lt", "le", "ge", "gt", "ne", "pow")},
    "not": operator.not_,
    "add": lambda *xs: sum(xs),
    "mul": lambda *xs: prod(xs),
    "min": lambda *xs: min(xs),
    "max": lambda *xs: max(xs),
    "sqr": lambda x: x * x,
    "div": _divide,
    "mod": lambda x, y: x - y * _divide(x, y),
    "dist": lambda x, y: abs(x - y),
    "eq": lambda *xs: min(xs) == max(xs),
    "and": lambda *xs: all(xs),
    "or": lambda *xs: any(xs),
    "xor": lambda *xs: sum(x != 0 for x in xs) & 1,
    "iff": lambda *xs: all(xs) == any(xs),
    "imp": lambda x, y: x == 0 or y != 0,
    "if": lambda test, x, y: x if test else y,
    "in": lambda x, members: x in members,
    "notin": lambda x, members: x not in members,
    "set": lambda *xs: xs,
    "row": lambda *xs: xs,
    "any": lambda: None,
    "table": _in_table,
    "distinct": lambda *xs: len(set(xs)) == len(xs),
    # A formula of its own keeps the index in range.
    "element": lambda index, *items: items[index % len(items)],
}


def is_total(term: Term) -> bool:
    """Whether the term is known here, and has a value under every assignment."""
    if not isinstance(term, Op):
        return True
    name, args = term
    if name in ("div", "mod", "pow") and not (isinstance(args[1], int) and args[1] > 0):
        return False
    if name in ("in", "notin") and not (isinstance(args[1], Op) and args[1].name == "set"):
        return False
    return name in _MEANINGS and (name != "ne" or len(args) == 2) and all(map(is_total, args))


def value_of(term: Term, values: Values) -> int:
    if isinstance(term, str):
        return values[term]
    if isinstance(term, int):
        return term
    result: int = _MEANINGS[term.name](*[value_of(arg, values) for arg in term.args])
    return result


def column_of(term: Term, columns: Mapping[str, list[int]], size: int) -> list[int]:
    """Return the term's value in each of `size` rows."""
    if isinstance(term, str):
        return columns[term]
    if isinstance(term, int) or not term.args:
        return [value_of(term, {})] * size
    return list(map(_MEANINGS[term.name], *[column_of(arg, columns, size) for arg in term.args]))
