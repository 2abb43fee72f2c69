"""Geometry that pictures, pages and terminals have in common."""

import heapq
import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from sched_draw.drawing import Bar, Drawing, Level, Pause, Row

Timed = TypeVar("Timed", bound=Bar | Pause | Level)
Period = tuple[float, float]


class Window(NamedTuple):
    start: float
    end: float

    @property
    def length(self) -> float:
        return self.end - self.start


def window_of(drawing: Drawing) -> Window:
    """Return the time to show.

    Calendars and functions without an end often reach far past a schedule, so they count only when alone.
    """
    items: list[Bar | Level | Pause] = []
    background: list[Bar | Level | Pause] = []
    for row in drawing.rows:
        endless = any(math.isinf(level.end) for level in row.levels)
        items += [*row.bars, *row.setups, *(() if endless else row.levels)]
        background += [*row.pauses, *row.levels]
    items = items or background
    times = [time for item in items for time in (item.start, item.end) if math.isfinite(time)]
    times += [marker.time for marker in drawing.markers] + [caption.time for caption in drawing.captions]
    fitted = fit_window(times)
    start = fitted.start if drawing.origin is None else drawing.origin
    end = fitted.end if drawing.horizon is None else drawing.horizon
    return Window(start, end if end > start else start + 1)


def fit_window(times: Sequence[float]) -> Window:
    """Start at 0, unless that leaves most of the chart empty, as clock times would."""
    first, last = min(times, default=0), max(times, default=0)
    return Window(0 if 0 <= first <= 2 * (last - first) else first, last)


def clipped(items: Iterable[Timed], window: Window) -> Iterator[Timed]:
    """Yield what lies in the window of each item. An instant on its edge is inside."""
    for item in items:
        if window.start <= item.start and item.end <= window.end:
            yield item
        elif item.start < window.end and item.end > window.start:
            yield replace(item, start=max(item.start, window.start), end=min(item.end, window.end))


def closed_periods(row: Row, window: Window) -> list[Period]:
    """Return the sorted, disjoint periods of the window in which the row is closed."""
    return _joined((each.start, each.end) for each in clipped(row.pauses, window) if each.kind == "closed")


def without(periods: Iterable[Period], holes: Iterable[Period]) -> list[Period]:
    """Return the sorted, disjoint periods that lie in some of the first and in none of the holes."""
    left, cuts = [], _joined(holes)
    for start, end in _joined(periods):
        for since, until in cuts[bisect_right(cuts, start, key=lambda cut: cut[1]) :]:
            if since >= end:
                break
            left.append((start, since))
            start = until
        left.append((start, end))
    return _joined(left)


def _joined(periods: Iterable[Period]) -> list[Period]:
    joined: list[Period] = []
    for start, end in sorted(periods):
        if joined and start <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        elif start < end:
            joined.append((start, end))
    return joined


def lanes_of(bars: Sequence[Bar]) -> list[list[Bar]]:
    """Share the bars among as few lanes as keep them from hiding each other. There is at least one."""
    lanes: list[list[Bar]] = []
    free: list[int] = []
    busy: list[tuple[float, int]] = []
    for bar in sorted(bars, key=lambda bar: (bar.start, bar.end)):
        while busy and busy[0][0] <= bar.start:
            heapq.heappush(free, heapq.heappop(busy)[1])
        lane = heapq.heappop(free) if free else len(lanes)
        if lane == len(lanes):
            lanes.append([])
        lanes[lane].append(bar)
        heapq.heappush(busy, (bar.end, lane))
    return lanes or [[]]


def pause_keys(drawing: Drawing, window: Window) -> dict[str, str]:
    """Return a legend's words for each kind of pause in view: their label if they share one, or the kind."""
    labels: dict[str, str] = {}
    for pause in (each for row in drawing.rows for each in clipped(row.pauses, window)):
        agrees = labels.get(pause.kind, pause.label) == pause.label
        labels[pause.kind] = pause.label if agrees and pause.label else pause.kind
    return labels


def value_range(row: Row, window: Window) -> tuple[float, float]:
    """Return the lowest and highest value that a profile's scale must hold, 0 included."""
    values = [0, *(level.value for level in clipped([*row.levels, *row.limits], window))]
    return min(values), max(values) if any(values) else 1


def outline(levels: Iterable[Level]) -> list[list[tuple[float, float]]]:
    """Return the corners of each unbroken stretch of a step function."""
    stretches: list[list[tuple[float, float]]] = []
    for level in sorted(levels, key=lambda level: level.start):
        if not stretches or stretches[-1][-1][0] != level.start:
            stretches.append([])
        stretches[-1] += [(level.start, level.value), (level.end, level.value)]
    return stretches


def ticks(window: Window, most: int) -> list[int]:
    """Return round times in the window, with at most `most` gaps between them."""
    rough = max(1, window.length / max(1, most))
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    return list(range(math.ceil(window.start / step) * step, math.floor(window.end) + 1, step))


def with_margin(window: Window) -> Window:
    """Leave room after the last event, where the level that a final step leads to can be seen."""
    return Window(window.start, window.end + window.length * 0.02)
