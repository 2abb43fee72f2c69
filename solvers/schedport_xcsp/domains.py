"""Finite sets of integers, stored as ranges so that a wide domain costs nothing."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import inf


@dataclass(frozen=True, slots=True)
class Domain:
    """Sorted inclusive ranges with a gap between each two."""

    ranges: tuple[tuple[int, int], ...]

    @classmethod
    def between(cls, lo: int, hi: int) -> "Domain":
        return cls.from_ranges([(lo, hi)])

    @classmethod
    def of(cls, values: Iterable[int]) -> "Domain":
        return cls.from_ranges((value, value) for value in values)

    @classmethod
    def from_ranges(cls, ranges: Iterable[tuple[int, int]]) -> "Domain":
        merged: list[tuple[int, int]] = []
        for lo, hi in sorted(pair for pair in ranges if pair[0] <= pair[1]):
            if merged and lo <= merged[-1][1] + 1:
                merged[-1] = (merged[-1][0], max(hi, merged[-1][1]))
            else:
                merged.append((lo, hi))
        return cls(tuple(merged))

    @property
    def lo(self) -> int:
        return self.ranges[0][0]

    @property
    def hi(self) -> int:
        return self.ranges[-1][1]

    @property
    def size(self) -> int:
        return sum(hi - lo + 1 for lo, hi in self.ranges)

    def __contains__(self, value: int) -> bool:
        position = bisect_right(self.ranges, (value, inf))
        return position > 0 and value <= self.ranges[position - 1][1]

    def __and__(self, other: "Domain") -> "Domain":
        """Return the values that both have, in time linear in their ranges."""
        common, i, j = [], 0, 0
        while i < len(self.ranges) and j < len(other.ranges):
            (a, b), (c, d) = self.ranges[i], other.ranges[j]
            if a <= d and c <= b:
                common.append((max(a, c), min(b, d)))
            i, j = (i + 1, j) if b < d else (i, j + 1)
        return Domain(tuple(common))

    def __iter__(self) -> Iterator[int]:
        for lo, hi in self.ranges:
            yield from range(lo, hi + 1)

    def __str__(self) -> str:
        return " ".join(str(lo) if lo == hi else f"{lo}..{hi}" for lo, hi in self.ranges)
