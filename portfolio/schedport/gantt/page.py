"""A chart as one HTML file that needs no network.

Shapes are placed in percent of a track, so zooming only has to widen the tracks.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator
from datetime import datetime, timedelta
from html import escape
from importlib.resources import files

from sched_draw import palette
from sched_draw.axis import time_text
from sched_draw.drawing import Bar, Clock, Level, Pause, Row
from sched_draw.layout import (
    Window,
    clipped,
    lanes_of,
    outline,
    pause_keys,
    value_range,
    window_of,
    with_margin,
)
from sched_draw.text import number, printable
from sched_model.timescale import duration_text
from schedport.gantt.chart import Chart

_MILLISECOND = timedelta(milliseconds=1)

# In pixels.
_LANE = 34
_STACKED_LANE = 22
_THINNEST_LANE = 6
_PROFILE = 84
_TALLEST_ROW = 560


def chart_page(chart: Chart) -> str:
    window = with_margin(window_of(chart))
    assets = files("schedport.gantt")
    style, script = (assets.joinpath(name).read_text(encoding="utf-8") for name in ("page.css", "page.js"))
    colors = "".join(
        f"--{name.lower()}:{getattr(palette, name)};"
        for name in ("INK", "FAINT", "SETUP", "LIMIT", "RESTRICTED", "PROFILE")
    )
    title = _text(chart.title or "Schedule")
    rows = "\n".join(_row(row, window, chart.clock, crowded=len(chart.rows) > 20) for row in chart.rows)
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>:root{{{colors}}}
{style}</style>
</head>
<body>
<header>
<h1>{title}</h1>
<input id="find" type="search" placeholder="Find a task" aria-label="Find a task">
<button id="zoom-out" aria-label="Zoom out">&minus;</button>
<button id="zoom-in" aria-label="Zoom in">+</button>
<button id="fit">Fit</button>
</header>
<main id="chart" tabindex="0" data-start="{window.start}" data-end="{window.end}"{
        _clock_data(chart.clock, window)
    }> <div id="sheet"> <div class="row" id="axis"><div class="name"></div><div class="track"></div></div>
{rows} </div> </main> <footer>{"".join(_keys(chart, window))}<span id="found"></span> <span class="hint">Ctrl
+ wheel or double-click zooms. Drag to move.</span></footer> <div id="tip" hidden></div> <script>
{script}</script> </body> </html>
"""


def _text(text: str) -> str:
    return escape(printable(text))


def _keys(chart: Chart, window: Window) -> Iterator[str]:
    keys = {"setup": "setup"} if any(row.setups for row in chart.rows) else {}
    keys |= {label: kind for kind, label in pause_keys(chart, window).items()}
    keys |= {
        limit.label: f"limit {limit.style}" for row in chart.rows for limit in clipped(row.limits, window)
    }
    return (f'<span><i class="{look}"></i>{_text(label)}</span>' for label, look in keys.items())


def _shape(
    look: str, item: Bar | Pause | Level, window: Window, tip: list[str], style: str = "", inner: str = ""
) -> str:
    """The tip gives the item's true times, also where the window cuts it."""
    for part in clipped([item], window):
        left, width = (
            100 * time / window.length for time in (part.start - window.start, part.end - part.start)
        )
        lines = "&#10;".join(_text(line) for line in tip if line)
        place = f"left:{left:.7f}%;width:{width:.7f}%"
        return f'<div class="{look}" style="{place};{style}" data-tip="{lines}">{inner}</div>'
    return ""


def _clock_data(clock: Clock | None, window: Window) -> str:
    """Give the script the length of a step, and what the wall clock shows from each change of the clocks on.

    Both are in milliseconds, and the wall clock's count from 1970.
    """
    if clock is None:
        return ""

    def wall(step: int) -> float:
        return (clock.moment(step).replace(tzinfo=None) - datetime(1970, 1, 1)) / _MILLISECOND

    def offset(step: int) -> object:
        return clock.moment(step).utcoffset()

    def next_change(steps: range) -> int:
        return steps[bisect_left(steps, True, key=lambda step: offset(step) != offset(steps[0]))]

    changes, week = [math.floor(window.start)], max(1, timedelta(weeks=1) // clock.unit)
    for since in range(changes[0], math.ceil(window.end), week):
        if offset(since + week) != offset(since):
            changes.append(next_change(range(since, since + week + 1)))
    return f' data-unit="{clock.unit / _MILLISECOND}" data-clock="{[[step, wall(step)] for step in changes]}"'


def _times(item: Bar | Pause | Level, clock: Clock | None) -> str:
    if math.isinf(item.start):
        return "at all times" if math.isinf(item.end) else f"until {time_text(item.end, clock)}"
    if math.isinf(item.end):
        return f"from {time_text(item.start, clock)} on"
    length = item.end - item.start
    lasts = duration_text(length * clock.unit) if clock else f"length {number(length)}"
    return f"{time_text(item.start, clock)} to {time_text(item.end, clock)}, {lasts}"


def _row(row: Row, window: Window, clock: Clock | None, crowded: bool) -> str:
    lanes = lanes_of(row.bars)
    roomy = _STACKED_LANE if crowded or len(lanes) > 1 else _LANE
    pitch = max(_THINNEST_LANE, min(roomy, _TALLEST_ROW // len(lanes)))
    shapes = list(_profile(row, window, clock)) if row.has_profile else []
    shapes += [
        _shape("setup", each, window, ["setup", _times(each, clock), each.note]) for each in row.setups
    ]
    for position, lane in enumerate(lanes):
        for bar in lane:
            top, height = (position + (1 - bar.height) / 2) * pitch, bar.height * pitch
            style = f"top:{top:.1f}px;height:{height:.1f}px;--fill:{escape(palette.resolve(bar.color))}"
            look = "bar" if bar.end > bar.start else "bar instant"
            opening = '<span class="long">' if len(bar.label) > 12 else "<span>"
            label = f"{opening}{_text(bar.label)}</span>" if height >= 11 and bar.end > bar.start else ""
            shapes.append(_shape(look, bar, window, [bar.label, _times(bar, clock), bar.note], style, label))
    shapes += [
        _shape(each.kind, each, window, [each.label or each.kind, _times(each, clock)]) for each in row.pauses
    ]
    scale = "".join(
        f'<small style="top:{_depth(value, row_range):.1f}%">{number(value)}</small>'
        for row_range in ([value_range(row, window)] if row.has_profile else [])
        for value in row_range
    )
    return (
        f'<div class="row" style="height:{_PROFILE if row.has_profile else pitch * len(lanes)}px">'
        f'<div class="name" data-tip="{_text(row.name)}"><span>{_text(row.name)}</span>{scale}</div>'
        f'<div class="track">{"".join(shapes)}</div></div>'
    )


def _depth(value: float, scale: tuple[float, float]) -> float:
    """How far down its row a value lies, in percent."""
    return 90 - 78 * (value - scale[0]) / (scale[1] - scale[0])


def _profile(row: Row, window: Window, clock: Clock | None) -> Iterator[str]:
    scale = value_range(row, window)
    for stretch in outline(clipped(row.levels, window)):
        corners = [(stretch[0][0], 0), *stretch, (stretch[-1][0], 0)]
        points = [
            f"{100 * (time - window.start) / window.length:.5f},{_depth(value, scale):.2f}"
            for time, value in corners
        ]
        yield (
            '<svg viewBox="0 0 100 100" preserveAspectRatio="none">'
            f'<polygon points="{" ".join(points)}"/><polyline points="{" ".join(points[1:-1])}"/></svg>'
        )
    for level in row.levels:
        limits = [each for each in row.limits if each.start < level.end and level.start < each.end]
        bounds = ", ".join(dict.fromkeys(f"{each.label} {number(each.value)}" for each in limits))
        yield _shape(
            "level", level, window, [f"{row.name}: {number(level.value)}", _times(level, clock), bounds]
        )
    for limit in row.limits:
        tip = [f"{limit.label} {number(limit.value)}", _times(limit, clock)]
        yield _shape(f"limit {limit.style}", limit, window, tip, f"top:{_depth(limit.value, scale):.2f}%")
