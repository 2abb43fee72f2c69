"""The pool of plain numbers that the other tables point into. `Tables.numbers` describes what it holds."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from schedport_solvers.local.kernels.general.layout import NOTHING
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.outline.calendars import Calendar
from schedport_solvers.local.outline.parts import Ranges


def table(rows: Sequence[dict[str, Any]], kind: np.dtype[Any]) -> Array:
    """Return an array of records. All rows name the same fields, and the others are 0."""
    records = np.zeros(len(rows), kind)
    for name in rows[0] if rows else ():
        records[name] = [row[name] for row in rows]
    return records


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
        firsts, lasts = (first for first, _ in ranges), (last for _, last in ranges)
        return self.add(("closed", id(ranges)), chain([len(ranges)], firsts, lasts))

    def add_calendar(self, calendar: Calendar) -> int:
        return self.add(
            calendar, chain([len(calendar.times)], calendar.times, calendar.totals, calendar.rates)
        )

    def array(self) -> Array:
        return np.concatenate(self._parts)
