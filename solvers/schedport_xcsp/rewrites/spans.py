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
    """The operator and its operands are in the normal form of `formulas`."""
    return _RULES[operator](*operands)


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


def _least(*spans: Span) -> Span:
    return min(lo for lo, _ in spans), min(hi for _, hi in spans)


def _greatest(*spans: Span) -> Span:
    return max(lo for lo, _ in spans), max(hi for _, hi in spans)


_PREDICATES = {"lt", "le", "ge", "gt", "eq", "ne", "in", "notin", "not", "and", "or", "xor", "iff", "imp"}

_RULES: dict[str, Callable[..., Span]] = {
    "neg": lambda a: (-a[1], -a[0]),
    "abs": _size,
    "add": lambda *spans: total(spans),
    "sub": _minus,
    "mul": lambda *spans: reduce(times, spans),
    "div": lambda a, b: (a[0] // b[1], a[1] // b[0]),
    "mod": _remainder,
    "pow": _power,
    "dist": lambda a, b: _size(_minus(a, b)),
    "min": _least,
    "max": _greatest,
    "if": lambda _, a, b: (min(a[0], b[0]), max(a[1], b[1])),
    "le": _at_most,
    "lt": lambda a, b: _at_most(a, b, gap=1),
    "ge": lambda a, b: _at_most(b, a),
    "gt": lambda a, b: _at_most(b, a, gap=1),
    "eq": _equal,
    "ne": lambda a, b: _minus(TRUE, _equal(a, b)),
    "and": _least,
    "or": _greatest,
}
