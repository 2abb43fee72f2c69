"""Paint a drawing with matplotlib.

All rows share one pair of axes, whose y is inches down from the top, and the shapes of a kind share one
collection. That keeps thousands of tasks quick.
"""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgb, to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from sched_draw.axis import Tick, date_ticks, number_ticks
from sched_draw.bar_labels import LABEL_SIZES, OUTSIDE_SIZE, TIER, RowLabels, row_labels
from sched_draw.drawing import Bar, Drawing, Row
from sched_draw.layout import (
    clipped,
    closed_periods,
    lanes_of,
    outline,
    pause_keys,
    value_range,
    window_of,
    with_margin,
)
from sched_draw.lettering import fitted, literal, shortened, width_of, write
from sched_draw.palette import FAINT, INK, LIMIT, PROFILE, RESTRICTED, SETUP, resolve
from sched_draw.squeezing import squeezed
from sched_draw.text import number, printable

# Lengths are in inches, and type sizes in points.
_LANE = 0.42
_STACKED_LANE = 0.24
_PROFILE = 0.95
_TALLEST_ROW = 6.0
_TALLEST_CHART = 16.0
_WIDEST_NAME = 2.4
_NAME_SIZE = 9

_PAUSE_LOOKS: dict[str, dict[str, Any]] = {
    "closed": {"facecolor": "#dde1e6a0", "edgecolor": "#7b8794", "hatch": "////", "linewidth": 0},
    "slow": {"facecolor": "#ffffff30", "edgecolor": "#9aa5b1", "hatch": "..", "linewidth": 0},
    "restricted": {"facecolor": RESTRICTED, "linewidth": 0},
}


def paint(drawing: Drawing, figure: Figure) -> None:
    """Size the empty figure, and draw on it."""
    _Painter(drawing, figure).paint()


def _box(start: float, end: float, top: float, bottom: float) -> list[tuple[float, float]]:
    return [(start, top), (end, top), (end, bottom), (start, bottom)]


def _ink_on(color: str) -> str:
    red, green, blue = to_rgb(color)
    return INK if 0.3 * red + 0.59 * green + 0.11 * blue > 0.5 else "white"


class _Painter:
    def __init__(self, drawing: Drawing, figure: Figure) -> None:
        drawing, self.squeeze = squeezed(drawing)
        self.drawing = drawing
        self.figure = figure
        window = window_of(drawing)
        self.window = with_margin(window) if drawing.horizon is None else window
        self.lanes = [lanes_of(list(clipped(row.bars, self.window))) for row in drawing.rows]
        self.heights = self._row_heights()
        self.height = sum(self.heights) or _LANE
        self.width = self._width()
        self.inches_per_unit = self.width / self.window.length
        self.labels = [
            self._labels(*each) for each in zip(drawing.rows, self.lanes, self.heights, strict=True)
        ]
        self.height += sum(labels.height_below for labels in self.labels)
        words = pause_keys(drawing, self.window)
        if self.squeeze:
            words["closed"] += " (not to scale)"
        self.keys: dict[str, Artist] = {label: Patch(**_PAUSE_LOOKS[kind]) for kind, label in words.items()}
        figure.set_layout_engine("none")
        self.axes = figure.add_axes((0, 0, 1, 1))

    def _row_heights(self) -> list[float]:
        """Lanes shrink to keep the chart on a page. Profiles shrink less, since their height is the data."""
        profiles = [row.has_profile for row in self.drawing.rows]
        profile = max(0.45, min(_PROFILE, _TALLEST_CHART / 2 / max(1, sum(profiles))))
        stacks = [max(_LANE, min(_TALLEST_ROW, _STACKED_LANE * len(lanes))) for lanes in self.lanes]
        scale = min(1.0, _TALLEST_CHART * 0.75 / max(_LANE, sum(stacks)))
        heights = [max(profile * has, stack * scale) for has, stack in zip(profiles, stacks, strict=True)]
        squeeze = min(1.0, 4 * _TALLEST_CHART / max(_LANE, sum(heights)))
        return [height * squeeze for height in heights]

    def _width(self) -> float:
        """A chart grows with its fullest lane and its height, and a little more to fit more labels."""
        lanes = [lane for lanes in self.lanes for lane in lanes]
        labelled = [
            (width_of(bar.label, LABEL_SIZES[-1]) + 0.05) * self.window.length / (bar.end - bar.start)
            for lane in lanes
            for bar in lane
            if bar.end > bar.start
        ]
        for_labels = max((width for width in labelled if width <= 13), default=0)
        return min(20.0, max(8.0, for_labels, 0.45 * max(map(len, lanes), default=0), 1.1 * self.height))

    def _labels(self, row: Row, lanes: list[list[Bar]], height: float) -> RowLabels:
        closed = closed_periods(row, self.window)
        return row_labels(lanes, closed, self.window, self.width, height / len(lanes))

    def paint(self) -> None:
        top, named_until, name_width = 0.0, -math.inf, 0.0
        stripes = []
        for position, (row, height) in enumerate(zip(self.drawing.rows, self.heights, strict=True)):
            labels = self.labels[position]
            if position % 2:
                stripes.append(_box(*self.window, top, top + height + labels.height_below))
            size = max(6.0, min(_NAME_SIZE, height * 72))
            if top + height / 2 - size / 150 >= named_until:  # too many rows: name those that have room
                name = shortened(row.name, size, _WIDEST_NAME)
                self._write_beside(-0.1, top + height / 2, name, size, ha="right")
                named_until = top + height / 2 + size / 150
                name_width = max(name_width, width_of(name, size))
            if row.has_profile:
                self._profile(row, top, height)
            self._tasks(row, self.lanes[position], top, height)
            self._pauses(row, top, height)
            self._task_labels(labels, top, height)
            top += height + labels.height_below
        self._shapes(stripes, facecolor="#f3f5f7", linewidth=0, zorder=0)
        self._annotations()
        self._frame(name_width + 0.3)

    def _shapes(self, corners: Sequence[Sequence[tuple[float, float]]], **look: Any) -> None:
        if corners:
            self.axes.add_collection(PolyCollection(corners, **look), autolim=False)

    def _write_beside(self, offset: float, y: float, text: str, size: float, **look: Any) -> None:
        """Write so many inches left of the rows, or right of them when `offset` is positive."""
        x = offset / self.width + (offset > 0)
        write(self.axes, x, y, text, size, transform=self.axes.get_yaxis_transform(), **look)

    def _label(self, start: float, end: float, middle: float, height: float, text: str, **look: Any) -> None:
        room = (end - start) * self.inches_per_unit - 0.04
        if text and (fit := fitted(text, LABEL_SIZES, room, height)):
            write(self.axes, (start + end) / 2, middle, *fit, va="center", **look)

    def _tasks(self, row: Row, lanes: list[list[Bar]], top: float, height: float) -> None:
        pitch = height / len(lanes)
        placed = [(bar, top + (at + 0.5) * pitch) for at, lane in enumerate(lanes) for bar in lane]
        self._bars([(bar, y) for bar, y in placed if bar.end > bar.start], pitch, resolve(None))
        if instants := [(bar, y) for bar, y in placed if bar.end == bar.start]:
            self.axes.scatter(
                [bar.start for bar, _ in instants],
                [y for _, y in instants],
                c=[resolve(bar.color) for bar, _ in instants],
                s=min(30.0, (pitch * 50) ** 2),
                marker="D",
                edgecolors=INK,
                linewidths=0.6,
                clip_on=False,
                zorder=5,
            )
        setups = [(bar, top + height / 2) for bar in clipped(row.setups, self.window)]
        self._bars(setups, min(height, _LANE), SETUP)
        for bar, middle in setups:
            ink = _ink_on(resolve(bar.color, SETUP))
            self._label(bar.start, bar.end, middle, bar.height * min(height, _LANE), bar.label, color=ink)
        if any(bar.color is None for bar, _ in setups):
            self.keys["setup"] = Patch(facecolor=SETUP)

    def _bars(self, placed: list[tuple[Bar, float]], pitch: float, default: str) -> None:
        boxes, colors, edges = [], [], []
        for bar, middle in placed:
            thickness, color = bar.height * pitch, resolve(bar.color, default)
            boxes.append(_box(bar.start, bar.end, middle - thickness / 2, middle + thickness / 2))
            colors.append(color)
            # A dark edge would swallow a thin bar, and no edge would let it vanish.
            roomy = min((bar.end - bar.start) * self.inches_per_unit, thickness) > 0.04
            edges.append(to_rgba(INK, 0.6) if roomy else to_rgba(color))
        self._shapes(boxes, facecolors=colors, edgecolors=edges, linewidths=0.5, zorder=2)

    def _task_labels(self, labels: RowLabels, top: float, height: float) -> None:
        for label in labels.in_lanes:
            look = {"ha": "left"} if label.is_beside else {"color": _ink_on(resolve(label.bar.color))}
            write(self.axes, label.time, top + label.depth, label.text, label.size, va="center", **look)
        lines = []
        for callout in labels.callouts:
            time, y = (
                self.window.start + callout.x / self.inches_per_unit,
                top + height + (callout.tier + 0.45) * TIER,
            )
            lines.append([(time, top + 0.88 * height), (time, y + 0.35 * TIER)])
            side, gap = ("right", -0.025) if callout.is_left else ("left", 0.025)
            write(
                self.axes,
                time + gap / self.inches_per_unit,
                y,
                callout.text,
                OUTSIDE_SIZE,
                ha=side,
                va="center",
            )
        if lines:
            self.axes.add_collection(
                LineCollection(lines, colors=INK, linewidths=0.5, zorder=4), autolim=False
            )

    def _pauses(self, row: Row, top: float, height: float) -> None:
        for kind, look in _PAUSE_LOOKS.items():
            pauses = [pause for pause in clipped(row.pauses, self.window) if pause.kind == kind]
            bottom = top + (min(height, _LANE) * 0.09 if kind == "restricted" else height)
            self._shapes([_box(pause.start, pause.end, top, bottom) for pause in pauses], zorder=3, **look)
            for pause in pauses if kind != "restricted" else ():
                if not any(bar.start < pause.end and pause.start < bar.end for bar in row.bars):
                    paper = {"facecolor": "white", "linewidth": 0, "pad": 1, "alpha": 0.8}
                    self._label(pause.start, pause.end, top + height / 2, height, pause.label, bbox=paper)

    def _profile(self, row: Row, top: float, height: float) -> None:
        lowest, highest = value_range(row, self.window)

        def y(value: float) -> float:
            return top + height * (0.9 - 0.74 * (value - lowest) / (highest - lowest))

        color = resolve(row.color, PROFILE)
        levels = list(clipped(row.levels, self.window))
        stretches = (
            [each for level in levels for each in outline([level])]
            if row.style == "segment"
            else outline(levels)
        )
        lines = [[(time, y(value)) for time, value in stretch] for stretch in stretches]
        if row.style == "area":
            areas = [[(line[0][0], y(0)), *line, (line[-1][0], y(0))] for line in lines]
            self._shapes(areas, facecolor=color, alpha=0.35, linewidth=0, zorder=2)
        thickness = 1.2 if len(levels) < 200 else 0.5
        self.axes.add_collection(
            LineCollection(lines, colors=color, linewidths=thickness, zorder=2), autolim=False
        )
        self.axes.plot(self.window, [y(0), y(0)], color=FAINT, linewidth=0.5, zorder=1.5)
        for level in levels:
            self._label(level.start, level.end, y(level.value) - 0.07, 0.11, level.label)
        limits = list(clipped(row.limits, self.window))
        for limit in limits:
            look: dict[str, Any] = {
                "color": resolve(limit.color, LIMIT),
                "linestyle": limit.style,
                "linewidth": 1.1,
            }
            self.axes.plot([limit.start, limit.end], [y(limit.value)] * 2, zorder=4, **look)
            if limit.label and limit.label not in self.keys:
                self.keys[limit.label] = Line2D([], [], **look)
        written: list[float] = []
        peak = max((level.value for level in levels), default=0)
        for value in (highest, lowest, 0, *(limit.value for limit in limits), peak):
            if all(abs(y(value) - other) > 0.11 for other in written):
                written.append(y(value))
                self._write_beside(0.06, y(value), number(value), 7.5, ha="left", color=FAINT)

    def _annotations(self) -> None:
        for marker in self.drawing.markers:
            look: dict[str, Any] = {
                "color": resolve(marker.color),
                "linestyle": marker.style,
                "linewidth": 1.2,
            }
            self.axes.axvline(marker.time, zorder=4, **look)
            if marker.label:
                self.keys[marker.label] = Line2D([], [], **look)
        for caption in self.drawing.captions:
            y = self.height * (1 - caption.height)
            text = "\n".join(map(printable, caption.text.split("\n")))
            write(self.axes, caption.time, y, text, caption.size, color=resolve(caption.color))

    def _frame(self, left: float) -> None:
        axes = self.axes
        axes.set(xlim=self.window, ylim=(self.height, 0), yticks=[], facecolor="none")
        marks = self._ticks()
        times, second_line = [tick.place for tick in marks], 0.14 * any(tick.heading for tick in marks)
        labels = [f"{tick.label}\n{tick.heading}" if second_line else tick.label for tick in marks]
        axes.set_xticks(times, labels, **literal(""))
        tall = self.height > 6
        axes.tick_params(labelsize=8, colors=FAINT, length=3, top=tall, labeltop=tall)
        axes.vlines(times, 0, self.height, color="#dfe3e8", linewidth=0.6, zorder=1)
        axes.grid(False)
        axes.spines[["left", "right", "top"]].set_visible(False)
        axes.spines["bottom"].set_color(FAINT)
        above = 0.15 + (0.2 + second_line) * tall
        if self.drawing.title:
            title = shortened(self.drawing.title, 11, self.width)
            write(axes, 0, -above - 0.03, title, 11, ha="left", transform=axes.get_yaxis_transform())
            above += 0.25
        below = 0.35 + second_line + self._legend(0.28 + second_line)
        width, height = left + self.width + 0.65, above + self.height + below
        self.figure.set_size_inches(width, height)
        axes.set_position((left / width, below / height, self.width / width, self.height / height))

    def _ticks(self) -> list[Tick]:
        def room(label: str) -> float:
            return (width_of(label, 8) + 0.15) / self.inches_per_unit

        if self.drawing.clock:
            return date_ticks(self.window, self.drawing.clock, self.squeeze, room)
        label_width = max(width_of(number(round(time)), 8) for time in self.window)
        return number_ticks(self.window, int(self.width / (label_width + 0.35)))

    def _legend(self, depth: float) -> float:
        """Draw the key so many inches under the rows, and return its height."""
        own = [(label, Patch(facecolor=resolve(color))) for label, color in self.drawing.legend]
        entries = [*own, *self.keys.items()]
        if not entries:
            return 0
        labels = [shortened(label, 8, _WIDEST_NAME) for label, _ in entries]
        columns = min(len(labels), int(self.width / (max(width_of(label, 8) for label in labels) + 0.6)))
        legend = self.axes.legend(
            [handle for _, handle in entries],
            ["key"]
            * len(labels),  # the real labels come after, since one that starts with _ would be dropped
            loc="upper left",
            bbox_to_anchor=(0, -depth / self.height),
            ncols=columns,
            fontsize=8,
            frameon=False,
            borderaxespad=0,
        )
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set(text=label, color=INK, **literal(label))
        return 0.1 + 0.175 * math.ceil(len(labels) / columns)
