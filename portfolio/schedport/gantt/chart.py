"""The chart of one solution. Every result loads this module, so it stays light."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Protocol

from sched_draw.drawing import Bar, Clock, Drawing, Row

_MOST_TASK_ROWS = 20
_SECOND_INDEX = re.compile(r"\]\[.*|(?<=\d)\D+\d.*")


class Timed(Protocol):
    """Anything with a start and an end, such as an interval of a result."""

    @property
    def start(self) -> int: ...

    @property
    def end(self) -> int: ...


@dataclass(frozen=True)
class Chart(Drawing):
    """A chart without rows says why in `why_empty`."""

    why_empty: str = "the run has no solution"

    @classmethod
    def from_intervals(cls, intervals: Mapping[str, Timed | None], clock: Clock | None = None) -> Chart:
        """Return the chart of a result that has lost its model, and so knows no machines."""
        colors = colors_by_name(intervals)
        bars = [Bar(span.start, span.end, name, colors[name]) for name, span in intervals.items() if span]
        rows = tuple(Row(name, tuple(group)) for name, group in loose_rows(bars, "tasks"))
        return cls(rows, why_empty="the result holds no present interval", clock=clock)


def loose_rows(bars: list[Bar], shared_name: str) -> list[tuple[str, list[Bar]]]:
    """Give each task that is on no machine a row, or all of them one when they are many."""
    if len(bars) > _MOST_TASK_ROWS:
        return [(shared_name, bars)]
    return [(bar.label, [bar]) for bar in bars]


def colors_by_name(names: Iterable[str]) -> dict[str, int]:
    """Number the names so that `op[3][0]` and `op[3][1]` match: a first index tends to be the job."""
    stems: dict[str, int] = {}
    return {name: stems.setdefault(_SECOND_INDEX.sub("", name), len(stems)) for name in names}
