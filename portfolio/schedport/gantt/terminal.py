"""A chart in a few lines of text, which can also be read without colour."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from rich.cells import cell_len, set_cell_size
from rich.console import Console, ConsoleOptions, RenderableType, RenderResult
from rich.text import Text

from sched_draw.axis import date_ticks
from sched_draw.drawing import Bar, Clock, Drawing, Level, Pause, Row
from sched_draw.layout import (
    clipped,
    closed_periods,
    lanes_of,
    pause_keys,
    ticks,
    value_range,
    window_of,
    without,
)
from sched_draw.palette import INK, LIMIT, PROFILE, RESTRICTED, resolve
from sched_draw.profiles import profile
from sched_draw.squeezing import squeezed
from sched_draw.text import indices_of, number, printable
from schedport.gantt.chart import Chart

_MOST_LINES = 24
_MOST_LANES = 10
_HEIGHTS = " ▁▂▃▄▅▆▇"  # short of a full block, so that rows stay apart
_KEYS = {
    "setup": ("░", ""),
    "closed": ("▚", "dim"),
    "slow": ("~", "dim"),
    "restricted": ("·", RESTRICTED),
    "full": ("▇", LIMIT),
}
_ASCII = str.maketrans("▁▂▃▄▅▆▇█▉░▚·◆…─┬│", "..--==##]:x'*~-+|")


def terminal_chart(chart: Chart, width: int = 80) -> RenderableType:
    """Return the chart in lines of at most `width` columns. A chart without rows prints nothing."""
    return _TerminalChart(chart, width)


@dataclass(frozen=True)
class _TerminalChart:
    chart: Chart
    width: int

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        if not self.chart.rows:
            return
        for line in _Plotter(self.chart, min(self.width, options.max_width), options.ascii_only).lines():
            if options.ascii_only:
                line.plain = line.plain.translate(_ASCII)
            line.rstrip()
            line.no_wrap, line.overflow = True, "crop"
            yield line


class _Plotter:
    def __init__(self, chart: Drawing, width: int, ascii_only: bool) -> None:
        self.ascii_only = ascii_only
        self.clock = chart.clock
        chart, self.squeeze = squeezed(chart)
        self.window = window_of(chart)
        # Where tasks are about a column wide, they would make every row look full.
        self.crowded = any(len(lane) > width // 2 for row in chart.rows for lane in lanes_of(row.bars))
        self.rows, self.hidden = _chosen([_summed(row, self.crowded) for row in chart.rows])
        self.name_width = min(max(cell_len(self._text(row.name)) for row in self.rows), max(4, width // 5))
        self.note_width = max(len(self._note(row)) for row in self.rows)
        room = max(10, width - self.name_width - self.note_width - 2)
        # With whole columns for each unit of time, equal lengths look equal.
        whole = room // self.window.length * self.window.length
        self.columns = int(whole) if whole >= 0.7 * room else room
        self.words = {"setup": "setup", "full": "at capacity", **pause_keys(chart, self.window)}
        self.used_keys: dict[str, None] = {}

    def lines(self) -> Iterator[Text]:
        for row in self.rows:
            for position, track in enumerate(self._tracks(row)):
                name = _in_columns(self._text(row.name) if position == 0 else "", self.name_width)
                yield Text.assemble(name, (" │", "dim"), *track, (self._note(row), "dim"))
        yield from self._date_axis(self.clock) if self.clock else self._axis()
        remarks = [
            Text.assemble(_KEYS[key], (f" {self._text(self.words[key])}", "dim")) for key in self.used_keys
        ]
        if self.hidden:
            remarks.append(Text(f"{self.hidden} more rows: see --gantt", "dim"))
        if remarks:
            yield Text(" " * (self.name_width + 2)) + Text("  ").join(remarks)

    def _text(self, text: str) -> str:
        return printable(text).encode("ascii", "replace").decode() if self.ascii_only else printable(text)

    def _note(self, row: Row) -> str:
        if not row.levels:
            return f" {self._busy_share(row):.0%} busy" if self.crowded else ""
        peak = f" peak {number(max((level.value for level in clipped(row.levels, self.window)), default=0))}"
        capacities = {limit.value for limit in row.limits if limit.label == "capacity"}
        return f"{peak}/{number(capacities.pop())}" if len(capacities) == 1 else peak

    def _busy_share(self, row: Row) -> float:
        """Of the time in which the row is open."""
        closed = closed_periods(row, self.window)
        busy, available = (
            sum(
                self.squeeze.time_at(end) - self.squeeze.time_at(start)
                for start, end in without(periods, closed)
            )
            for periods in ([(bar.start, bar.end) for bar in row.bars], [self.window])
        )
        return busy / available if available else 0

    def _column(self, time: float) -> int:
        return math.floor((time - self.window.start) * self.columns / self.window.length + 0.5)

    def _reach(self, item: Bar | Pause | Level) -> range:
        """The columns that an item covers, and at least one."""
        first = min(self._column(item.start), self.columns - 1)
        return range(first, max(first + 1, self._column(item.end)))

    def _tracks(self, row: Row) -> list[list[tuple[str, str]]]:
        if row.levels:
            return [self._profile(row)]
        return [self._load(row)] if self.crowded else [self._lane(row, lane) for lane in lanes_of(row.bars)]

    def _load(self, row: Row) -> list[tuple[str, str]]:
        """Each column shows the share of its time in which the row works."""
        shares = [0.0] * self.columns
        for bar in clipped(row.bars, self.window):
            left, right = (
                (time - self.window.start) * self.columns / self.window.length
                for time in (bar.start, bar.end)
            )
            for column in range(math.floor(left), min(self.columns, math.ceil(right))):
                shares[column] += min(right, column + 1) - max(left, column)
        cells = [(_HEIGHTS[max(round(7 * share), share > 0)], resolve(None)) for share in shares]
        for start, end in closed_periods(row, self.window):
            for column in range(self._column(start), self._column(end)):
                cells[column], self.used_keys["closed"] = _KEYS["closed"], None
        return cells

    def _lane(self, row: Row, bars: list[Bar]) -> list[tuple[str, str]]:
        cells = [(" ", "")] * self.columns
        pauses = sorted(clipped(row.pauses, self.window), key=lambda pause: pause.kind != "restricted")
        marks: list[tuple[Bar | Pause, str]] = [(pause, pause.kind) for pause in pauses]
        for item, key in [*marks, *((setup, "setup") for setup in clipped(row.setups, self.window))]:
            for column in range(self._column(item.start), self._column(item.end)):
                cells[column] = _KEYS[key]
        # Long bars come last, so that a crowd of short ones cannot break them up.
        for bar in sorted(clipped(bars, self.window), key=lambda bar: bar.end - bar.start):
            reach = self._reach(bar)
            cells[reach.start : reach.stop] = self._bar(bar, len(reach))
        for pause in (each for each in pauses if each.kind == "closed"):
            for column in range(self._column(pause.start), self._column(pause.end)):
                if cells[column][0] == "█":  # the task is suspended
                    cells[column] = _KEYS["closed"]
        self.used_keys.update({key: None for key, cell in _KEYS.items() if cell in cells})
        return cells

    def _bar(self, bar: Bar, columns: int) -> list[tuple[str, str]]:
        color = resolve(bar.color)
        if bar.start == bar.end:
            return [("◆", color)]
        cells = [("█", color)] * (columns - 1) + [("▉", color)]
        label = self._text(bar.label)
        if cell_len(label) >= columns:
            label = indices_of(label)
        if 0 < (size := cell_len(label)) < columns:
            first = (columns - size) // 2
            cells[first : first + size] = [(label, f"{INK} on {color}"), *[("", "")] * (size - 1)]
        return cells

    def _profile(self, row: Row) -> list[tuple[str, str]]:
        """Each column shows the highest level within it, in the colour of limits where that is full."""
        lowest, highest = value_range(row, self.window)
        peaks = [lowest] * self.columns
        for level in clipped(row.levels, self.window):
            for column in self._reach(level):
                peaks[column] = max(peaks[column], level.value)
        full = [False] * self.columns
        for limit in clipped(row.limits, self.window):
            for column in self._reach(limit):
                full[column] |= limit.label == "capacity" and peaks[column] >= limit.value
        if any(full):
            self.used_keys["full"] = None
        return [
            (_HEIGHTS[math.ceil(7 * (peak - lowest) / (highest - lowest))], LIMIT if is_full else PROFILE)
            for peak, is_full in zip(peaks, full, strict=True)
        ]

    def _axis(self) -> Iterator[Text]:
        """The last time is always written, since it is the one that people look for."""
        last = number(self.window.end)
        rule, labels = ["─"] * self.columns, ""
        for time in ticks(self.window, self.columns // (len(last) + 4)):
            column = self._column(time)
            if column + len(str(time)) < self.columns - len(last):
                rule[column] = "┬"
                labels = labels.ljust(column) + str(time)
        rule[-1] = "┬"
        indent = " " * (self.name_width + 2)
        yield Text(indent + "".join(rule), "dim")
        yield Text(indent + labels.ljust(self.columns - len(last)) + last, "dim")

    def _date_axis(self, clock: Clock) -> Iterator[Text]:
        def room(label: str) -> float:
            return (len(label) + 2) * self.window.length / self.columns

        rule, labels, headings = ["─"] * self.columns, "", ""
        for tick in date_ticks(self.window, clock, self.squeeze, room):
            column = self._column(tick.place)
            if column + max(len(tick.label), len(tick.heading)) <= self.columns + self.note_width:
                rule[min(column, self.columns - 1)] = "┬"
                labels = labels.ljust(column) + tick.label
                headings = headings.ljust(column) + tick.heading if tick.heading else headings
        for line in "".join(rule), labels, headings:
            yield Text(" " * (self.name_width + 2) + line, "dim")


def _in_columns(name: str, columns: int) -> str:
    """Pad the name, or cut its middle out: names tend to differ at their ends."""
    if cell_len(name) <= columns:
        return set_cell_size(name, columns)
    tail = set_cell_size(name[::-1], columns // 2)[::-1]
    return f"{set_cell_size(name, columns - columns // 2 - 1)}…{tail}"


def _summed(row: Row, crowded: bool) -> Row:
    """Turn tasks in too many lanes into the number that run at once."""
    if len(lanes_of(row.bars)) <= (1 if crowded else _MOST_LANES):
        return row
    return Row(row.name, levels=profile((bar.start, bar.end, 1) for bar in row.bars))


def _chosen(rows: list[Row]) -> tuple[list[Row], int]:
    """Return the rows that fit, and how many do not. Profiles come last, so some lines are kept for them."""
    kept_for_profiles = min(_MOST_LINES // 3, sum(row.has_profile for row in rows))
    chosen, lines = [], 0
    for row in rows:
        needed = len(lanes_of(row.bars))
        if lines + needed <= _MOST_LINES - (0 if row.has_profile else kept_for_profiles):
            chosen.append(row)
            lines += needed
    return chosen, len(rows) - len(chosen)
