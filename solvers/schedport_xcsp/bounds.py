"""Interval arithmetic: the least and the greatest value that a term can take.

The bounds always hold, and are exact when every operand is a constant. They treat the operands as
independent, so those of `x - x` are not 0.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import combinations, pairwise
from typing import TypeAlias

from schedport_xcsp.errors import Unsupported
from schedport_xcsp.terms import Op, Term

Bounds: TypeAlias = tuple[int, int]
"""An inclusive range."""

TRUE, FALSE, EITHER = (1, 1), (0, 0), (0, 1)
PREDICATES = frozenset(
    ["lt", "le", "ge", "gt", "eq", "ne", "in", "notin", "not", "and", "or", "xor", "iff", "imp"]
)
_GREATEST_POWER_BITS = 256


def bounds(term: Term, of_name: Callable[[str], Bounds]) -> Bounds:
    """Return the bounds of a term, given those of each name in it."""
    if isinstance(term, int):
        return term, term
    if isinstance(term, str):
        return of_name(term)
    if term.name == "in" or term.name == "notin":
        return EITHER
    return _RULES[term.name]([bounds(arg, of_name) for arg in term.args])


def combine(operator: str, operands: Sequence[Bounds]) -> Bounds:
    """Return the bounds of an operation, given those of its operands."""
    return _RULES[operator](operands)


def is_predicate(term: Term) -> bool:
    """Say whether the term is a comparison or a logical operation."""
    return isinstance(term, Op) and term.name in PREDICATES


def meet(a: Bounds, b: Bounds) -> Bounds:
    """Return what two ranges have in common. When that is nothing, its low end is above its high end."""
    return max(a[0], b[0]), min(a[1], b[1])


def hull(ranges: Sequence[Bounds]) -> Bounds:
    """Return the smallest range that holds them all."""
    return min(lo for lo, _ in ranges), max(hi for _, hi in ranges)


def total(ranges: Sequence[Bounds]) -> Bounds:
    """Return the bounds of a sum."""
    return sum([lo for lo, _ in ranges]), sum([hi for _, hi in ranges])


def times(a: Bounds, b: Bounds) -> Bounds:
    """Return the bounds of a product."""
    corners = [x * y for x in a for y in b]
    return min(corners), max(corners)


def quotient(a: int, b: int) -> int:
    """Divide toward zero, as XCSP3 does."""
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def _minus(a: Bounds, b: Bounds) -> Bounds:
    return a[0] - b[1], a[1] - b[0]


def _magnitude(a: Bounds) -> Bounds:
    return max(a[0], -a[1], 0), max(a[1], -a[0])


def _divided(a: Bounds, b: Bounds) -> Bounds:
    # A divisor is never 0, so the extremes are at its own ends, or next to 0.
    divisors = [d for d in (*b, -1, 1) if d != 0 and b[0] <= d <= b[1]] or [1]
    corners = [quotient(n, d) for n in a for d in divisors]
    return min(corners), max(corners)


def _remainder(a: Bounds, b: Bounds) -> Bounds:
    if a[0] == a[1] and b[0] == b[1] != 0:
        exact = a[0] - b[0] * quotient(a[0], b[0])
        return exact, exact
    most = max(_magnitude(b)[1] - 1, 0)
    return max(min(a[0], 0), -most), min(max(a[1], 0), most)


def _power(base: Bounds, exponent: Bounds) -> Bounds:
    if exponent[0] < 0:  # one over a power is -1, 0 or 1
        return hull([(-1, 1), _power(base, (0, max(exponent[1], 0)))])
    largest = _magnitude(base)[1]
    if largest > 1 and largest.bit_length() * exponent[1] > _GREATEST_POWER_BITS:
        raise Unsupported(f"a power such as {largest}^{exponent[1]} would overflow")
    # The exponents next to the ends count too, since the parity decides the sign.
    exponents = {*exponent, min(exponent[0] + 1, exponent[1]), max(exponent[1] - 1, exponent[0])}
    nearest_to_zero = min(max(0, base[0]), base[1])
    values = [x**n for x in {*base, nearest_to_zero} for n in exponents]
    return min(values), max(values)


def _at_most(a: Bounds, b: Bounds, gap: int = 0) -> Bounds:
    return int(a[1] + gap <= b[0]), int(a[0] + gap <= b[1])


def _equal(a: Bounds, b: Bounds) -> Bounds:
    return int(a == b and a[0] == a[1]), int(a[0] <= b[1] and b[0] <= a[1])


def _unequal(a: Bounds, b: Bounds) -> Bounds:
    return _minus(TRUE, _equal(a, b))


def _least(ranges: Sequence[Bounds]) -> Bounds:
    return min(lo for lo, _ in ranges), min(hi for _, hi in ranges)


def _greatest(ranges: Sequence[Bounds]) -> Bounds:
    return max(lo for lo, _ in ranges), max(hi for _, hi in ranges)


def _truths(ranges: Sequence[Bounds]) -> list[Bounds]:
    return [_unequal(each, FALSE) for each in ranges]


def _all_equal(ranges: Sequence[Bounds]) -> Bounds:
    return _least([_equal(a, b) for a, b in pairwise(ranges)])


_RULES: dict[str, Callable[[Sequence[Bounds]], Bounds]] = {
    "neg": lambda x: _minus(FALSE, x[0]),
    "abs": lambda x: _magnitude(x[0]),
    "sqr": lambda x: _power(x[0], (2, 2)),
    "add": total,
    "sub": lambda x: _minus(*x),
    "mul": lambda x: reduce(times, x),
    "div": lambda x: _divided(*x),
    "mod": lambda x: _remainder(*x),
    "pow": lambda x: _power(*x),
    "dist": lambda x: _magnitude(_minus(*x)),
    "min": _least,
    "max": _greatest,
    "if": lambda x: hull(x[1:]),
    "le": lambda x: _at_most(x[0], x[1]),
    "lt": lambda x: _at_most(x[0], x[1], gap=1),
    "ge": lambda x: _at_most(x[1], x[0]),
    "gt": lambda x: _at_most(x[1], x[0], gap=1),
    "eq": _all_equal,
    "ne": lambda x: _least([_unequal(a, b) for a, b in combinations(x, 2)]),
    "not": lambda x: _equal(x[0], FALSE),
    "and": lambda x: _least(_truths(x)),
    "or": lambda x: _greatest(_truths(x)),
    "xor": lambda x: reduce(_unequal, _truths(x)),
    "iff": lambda x: _all_equal(_truths(x)),
    "imp": lambda x: _greatest([_equal(x[0], FALSE), _unequal(x[1], FALSE)]),
}
