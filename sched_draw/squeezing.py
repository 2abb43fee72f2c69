"""Draw nights and weekends narrow.

A week of day shifts is closed three quarters of the time, which would leave the bars little room. So on a
dated chart, the periods in which every row is closed shrink, all by one factor. They stay in view, and a
weekend stays wider than a night. A *place* is a position on that axis, in the units of open time.
"""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import accumulate

from sched_draw.drawing import Drawing, Row
from sched_draw.layout import Period, Timed, Window, closed_periods, window_of, without

_SHORTEST_NIGHT = timedelta(hours=3)  # a break for lunch would all but vanish
_LEAST_CLOSED_SHARE = 1 / 3
_WIDTH_FOR_CLOSED_TIME = 0.15  # of that for open time


class Squeeze:
    """Without periods, places are times."""

    def __init__(self, periods: Sequence[Period] = (), factor: float = 1) -> None:
        self._starts, self._ends = [start for start, _ in periods], [end for _, end in periods]
        self._factor = factor
        self._saved = [0, *accumulate((end - start) * (1 - factor) for start, end in periods)]

    def __bool__(self) -> bool:
        return bool(self._starts)

    @property
    def reopenings(self) -> list[int]:
        return [round(end) for end in self._ends]

    def place(self, time: float) -> float:
        """Return where a time is drawn."""
        passed = bisect_right(self._ends, time)
        inside = max(time - self._starts[passed], 0) if passed < len(self._starts) else 0
        return time - self._saved[passed] - inside * (1 - self._factor)

    def time_at(self, place: float) -> float:
        """Return the time that is drawn at a place."""
        passed = bisect_right(self._ends, place, key=self.place)
        time = place + self._saved[passed]
        inside = max(time - self._starts[passed], 0) if passed < len(self._starts) else 0
        return round(time + inside * (1 / self._factor - 1), 6)

    def next_open(self, time: int) -> int:
        """Return the time itself, or the end of the narrow period that it lies in."""
        passed = bisect_right(self._ends, time)
        is_inside = passed < len(self._starts) and self._starts[passed] < time
        return round(self._ends[passed]) if is_inside else time


def squeezed(drawing: Drawing) -> tuple[Drawing, Squeeze]:
    """Return the drawing with places for its times. One with a fixed axis or free text stays as it is."""
    if drawing.clock is None or drawing.origin is not None or drawing.markers or drawing.captions:
        return drawing, Squeeze()
    window = window_of(drawing)
    idle = _closed_for_all([row for row in drawing.rows if row.bars], window)
    periods = [(start, end) for start, end in idle if (end - start) * drawing.clock.unit >= _SHORTEST_NIGHT]
    closed = sum(end - start for start, end in periods)
    if not _LEAST_CLOSED_SHARE * window.length <= closed < window.length:
        return drawing, Squeeze()
    squeeze = Squeeze(periods, _WIDTH_FOR_CLOSED_TIME * (window.length - closed) / closed)

    def moved(items: Sequence[Timed]) -> tuple[Timed, ...]:
        return tuple(
            replace(item, start=squeeze.place(item.start), end=squeeze.place(item.end)) for item in items
        )

    rows = [
        replace(
            row,
            bars=moved(row.bars),
            setups=moved(row.setups),
            pauses=moved(row.pauses),
            levels=moved(row.levels),
            limits=moved(row.limits),
        )
        for row in drawing.rows
    ]
    return replace(drawing, rows=tuple(rows), origin=squeeze.place(window.start)), squeeze


def _closed_for_all(rows: list[Row], window: Window) -> list[Period]:
    """Return the periods in which each row is closed, or if it never closes, has nothing to do."""
    needed = []
    for row in rows:
        closed = closed_periods(row, window)
        needed += without([window], closed) if closed else [(bar.start, bar.end) for bar in row.bars]
    has_calendar = any(closed_periods(row, window) for row in rows)
    return without([window], needed) if has_calendar else []
