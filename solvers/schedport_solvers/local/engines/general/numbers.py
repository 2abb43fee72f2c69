"""The pool of plain numbers that the other tables point into. `Tables.numbers` describes what it holds."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from schedport_solvers.local.kernels.general.layout import NOTHING
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.outline.calendars import Calendar
from schedport_solvers.local.outline.parts import Ranges

Row = dict[str, Any]
_HEADER, _BUCKETS_PER_TIME = 3, 16


def table(rows: Sequence[Row], kind: np.dtype[Any]) -> Array:
    """Return an array of records. All rows name the same fields, and the others are 0."""
    records = np.zeros(len(rows), kind)
    for name in rows[0] if rows else ():
        records[name] = [row[name] for row in rows]
    return records


def ranges_by_owner(owners: Array, count: int, offset: int = 0) -> tuple[Array, Array]:
    """Return where each owner's rows begin and end, once they are sorted by owner."""
    sizes = np.bincount(owners, minlength=count)
    ends = offset + np.cumsum(sizes)
    return ends - sizes, ends


class Numbers:
    def __init__(self) -> None:
        self._parts: list[Array] = [np.zeros(0, np.int64)]
        self._size = 0
        self._known: dict[Hashable, int] = {}

    def add(self, key: Hashable, numbers: Iterable[int]) -> int:
        """Return where the numbers begin. Those of a key that is known are not read again."""
        if key not in self._known:
            self._known[key] = self._size
            self._parts.append(np.fromiter(numbers, np.int64))
            self._size += len(self._parts[-1])
        return self._known[key]

    def add_closed(self, ranges: Ranges) -> int:
        if not ranges:
            return NOTHING
        key = "closed", id(ranges)
        if key not in self._known:
            firsts, lasts = zip(*ranges, strict=True)
            self._add_times(key, lasts, firsts)
        return self._known[key] + _HEADER

    def add_calendar(self, calendar: Calendar) -> int:
        if calendar not in self._known:
            self._add_times(calendar, calendar.times, [*calendar.totals, *calendar.rates])
        return self._known[calendar] + _HEADER

    def _add_times(self, key: Hashable, times: Sequence[int], columns: Sequence[int]) -> None:
        # The last time often stands for "never", and would make the buckets far too wide.
        span = max(0, times[max(0, len(times) - 2)])
        shift = (span // (_BUCKETS_PER_TIME * len(times))).bit_length()
        last_bucket = (span >> shift) + 1
        directory = [0, *np.searchsorted(times, np.arange(1, last_bucket + 1) << shift), len(times)]
        place = self._size + _HEADER + 1 + len(times) + len(columns)
        self.add(key, chain([last_bucket, shift, place, len(times)], times, columns, directory))

    def array(self) -> Array:
        return np.concatenate(self._parts)
