"""The ranges of an interval's start, length and end, and what each implies for the others."""

from __future__ import annotations

from typing import NamedTuple

from sched_core.errors import ModelError
from sched_core.terms import Bounds

INTERVAL_MIN = 0
INTERVAL_MAX = 2**30 - 1
UNBOUNDED = (INTERVAL_MIN, INTERVAL_MAX)


def check_date(time: int, what: str) -> None:
    """Refuse a lower bound that no interval can reach, such as a Unix time."""
    if time > INTERVAL_MAX:
        raise ModelError(
            f"{what}: {time} is beyond INTERVAL_MAX ({INTERVAL_MAX}); "
            "count time from a later origin, or in larger units"
        )


def meet(a: Bounds, b: Bounds) -> Bounds:
    return max(a[0], b[0]), min(a[1], b[1])


class Window(NamedTuple):
    """An upper bound of `INTERVAL_MAX` stands for none."""

    start: Bounds = UNBOUNDED
    length: Bounds = UNBOUNDED
    end: Bounds = UNBOUNDED

    def narrowed(self) -> Window | None:
        """Return the tightest ranges that `start + length = end` allows, or None when it cannot hold."""
        start, length, end = self
        if start[0] > start[1] or length[0] > length[1]:
            return None
        end = meet(end, (start[0] + length[0], start[1] + length[1]))
        is_open = end[1] == INTERVAL_MAX
        start, length = (
            meet(start, (end[0] - length[1], INTERVAL_MAX if is_open else end[1] - length[0])),
            meet(length, (end[0] - start[1], INTERVAL_MAX if is_open else end[1] - start[0])),
        )
        return Window(start, length, end) if end[0] <= end[1] else None

    def within(self, other: Window) -> Window | None:
        return Window(*map(meet, self, other)).narrowed()


def hull(windows: list[Window]) -> Window:
    """Return the smallest window that holds them all."""
    fields = zip(*windows, strict=True)
    return Window(*((min(lo for lo, _ in ranges), max(hi for _, hi in ranges)) for ranges in fields))
