"""The least and greatest value that a term can take. Exact when every operand is a constant."""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import TypeAlias

from schedport_xcsp.errors import Unsupported
from schedport_xcsp.terms import Op, Term

Span: TypeAlias = tuple[int, int]

TRUE, FALSE, EITHER = (1, 1), (0, 0), (0, 1)
_GREATEST_POWER_BITS = 256


def combine(operator: str, operands: Sequence[Span]) -> Span:
    """For `div`, `mod`, `pow` and the connectives, the operands are as `rewrites.formulas` leaves them."""
    return _RULES[operator](operands)


def total(spans: Sequence[Span]) -> Span:
    return sum(lo for lo, _ in spans), sum(hi for _, hi in spans)


def times(a: Span, b: Span) -> Span:
    corners = [x * y for x in a for y in b]
    return min(corners), max(corners)


def is_predicate(term: Term) -> bool:
    return isinstance(term, Op) and term.name in _PREDICATES


def _minus(a: Span, b: Span) -> Span:
    return a[0] - b[1], a[1] - b[0]


def _size(a: Span) -> Span:
    return max(a[0], -a[1], 0), max(a[1], -a[0])


def _quotient(a: Span, b: Span) -> Span:
    return a[0] // b[1], a[1] // b[0]


def _remainder(a: Span, b: Span) -> Span:
    return (a[0] % b[0],) * 2 if a[0] == a[1] and b[0] == b[1] else (0, min(a[1], b[1] - 1))


def _power(base: Span, exponent: Span) -> Span:
    largest = _size(base)[1]
    if largest > 1 and largest.bit_length() * exponent[1] > _GREATEST_POWER_BITS:
        raise Unsupported(f"a power such as {largest}^{exponent[1]} would overflow")
    exponents = {*exponent, min(exponent[0] + 1, exponent[1]), max(exponent[1] - 1, exponent[0])}
    values = [x**n for x in {*base, min(max(0, base[0]), base[1])} for n in exponents]
    return min(values), max(values)


def _at_most(a: Span, b: Span, gap: int = 0) -> Span:
    return int(a[1] + gap <= b[0]), int(a[0] + gap <= b[1])


def _equal(a: Span, b: Span) -> Span:
    return int(a == b and a[0] == a[1]), int(a[0] <= b[1] and b[0] <= a[1])


def _least(spans: Sequence[Span]) -> Span:
    return min(lo for lo, _ in spans), min(hi for _, hi in spans)


def _greatest(spans: Sequence[Span]) -> Span:
    return max(lo for lo, _ in spans), max(hi for _, hi in spans)


_PREDICATES = {"lt", "le", "ge", "gt", "eq", "ne", "in", "notin", "not", "and", "or", "xor", "iff", "imp"}

_RULES: dict[str, Callable[[Sequence[Span]], Span]] = {
    "neg": lambda x: _minus(FALSE, x[0]),
    "abs": lambda x: _size(x[0]),
    "add": total,
    "sub": lambda x: _minus(*x),
    "mul": lambda x: reduce(times, x),
    "div": lambda x: _quotient(*x),
    "mod": lambda x: _remainder(*x),
    "pow": lambda x: _power(*x),
    "dist": lambda x: _size(_minus(*x)),
    "min": _least,
    "max": _greatest,
    "if": lambda x: (_least(x[1:])[0], _greatest(x[1:])[1]),
    "le": lambda x: _at_most(x[0], x[1]),
    "lt": lambda x: _at_most(x[0], x[1], gap=1),
    "ge": lambda x: _at_most(x[1], x[0]),
    "gt": lambda x: _at_most(x[1], x[0], gap=1),
    "eq": lambda x: _equal(*x),
    "ne": lambda x: _minus(TRUE, _equal(*x)),
    "and": _least,
    "or": _greatest,
}
