"""Sets of integers as sorted, disjoint, inclusive ranges: the form that CP-SAT's domains take."""

from bisect import bisect_left
from collections.abc import Iterable
from typing import TypeAlias

from schedport_xcsp.domains import Domain

Ranges: TypeAlias = tuple[tuple[int, int], ...]

# CP-SAT reports bounds as doubles, which hold every integer up to here.
LIMIT = 2**53
INFINITY = 2**62
_FEW_RANGES = 8

RELATIONS: dict[str, Ranges] = {
    "lt": ((-INFINITY, -1),),
    "le": ((-INFINITY, 0),),
    "ge": ((0, INFINITY),),
    "gt": ((1, INFINITY),),
    "eq": ((0, 0),),
    "ne": ((-INFINITY, -1), (1, INFINITY)),
}
"""For each comparison, the values of `left - right` that meet it."""


def of(values: Iterable[int]) -> Ranges:
    return Domain.of(values).ranges


def clip(ranges: Ranges, lo: int, hi: int) -> Ranges:
    if len(ranges) > _FEW_RANGES:
        ranges = ranges[max(bisect_left(ranges, (lo,)) - 1, 0) : bisect_left(ranges, (hi + 1,))]
    return tuple([(max(a, lo), min(b, hi)) for a, b in ranges if a <= hi and b >= lo])


def intersect(first: Ranges, second: Ranges) -> Ranges:
    fewer, more = (first, second) if len(first) <= len(second) else (second, first)
    return tuple([piece for lo, hi in fewer for piece in clip(more, lo, hi)])


def complement(ranges: Ranges) -> Ranges:
    gaps, following = [], -INFINITY
    for lo, hi in clip(ranges, -INFINITY, INFINITY):
        if lo > following:
            gaps.append((following, lo - 1))
        following = hi + 1
    return (*gaps, (following, INFINITY)) if following <= INFINITY else tuple(gaps)


def preimage(ranges: Ranges, factor: int, offset: int) -> Ranges:
    """Return the x for which `factor * x + offset` is in the ranges."""
    if factor == 1:
        return tuple([(lo - offset, hi - offset) for lo, hi in ranges])
    if factor < 0:
        return preimage(tuple([(-hi, -lo) for lo, hi in reversed(ranges)]), -factor, -offset)
    return Domain.from_ranges(
        (-((offset - lo) // factor), (hi - offset) // factor) for lo, hi in ranges
    ).ranges


def size(ranges: Ranges) -> int:
    return sum(hi - lo + 1 for lo, hi in ranges)


def flat(ranges: Ranges) -> list[int]:
    return [end for pair in ranges for end in pair]
