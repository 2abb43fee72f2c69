"""The ranges of an interval's start, length and end, and what each implies for the others."""

from __future__ import annotations

from typing import NamedTuple

from schedport_xcsp.bounds import Bounds, hull, meet

INTERVAL_MIN = 0
INTERVAL_MAX = 2**30 - 1
UNBOUNDED = (INTERVAL_MIN, INTERVAL_MAX)


class Window(NamedTuple):
    """An upper bound of `INTERVAL_MAX` stands for none."""

    start: Bounds = UNBOUNDED
    length: Bounds = UNBOUNDED
    end: Bounds = UNBOUNDED

    @property
    def is_open(self) -> bool:
        """Whether nothing limits the end."""
        return self.end[1] == INTERVAL_MAX

    def narrowed(self) -> Window | None:
        """Return the tightest ranges that `start + length = end` allows, or None when it cannot hold."""
        (earliest, latest), (shortest, longest), (first_end, last_end) = self
        if earliest > latest or shortest > longest:
            return None
        first_end, last_end = max(first_end, earliest + shortest), min(last_end, latest + longest)
        if first_end > last_end:
            return None
        start = max(earliest, first_end - longest), latest
        length = max(shortest, first_end - latest), longest
        if last_end != INTERVAL_MAX:
            start = start[0], min(latest, last_end - shortest)
            length = length[0], min(longest, last_end - earliest)
        return Window(start, length, (first_end, last_end))

    def within(self, other: Window) -> Window | None:
        """Return what both windows allow, or None when that is nothing."""
        return Window(*map(meet, self, other)).narrowed()


def enclosing(windows: list[Window]) -> Window:
    """Return the smallest window that holds them all."""
    return Window(*map(hull, zip(*windows, strict=True)))
