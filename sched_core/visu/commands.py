"""The calls that fill a timeline."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

from sched_core.errors import ModelError, ModelTypeError
from sched_core.times import exact_steps
from sched_core.visu.records import (
    AnnotationData,
    IntervalData,
    LegendItem,
    Panel,
    PauseData,
    Segment,
    Timeline,
    TransitionData,
)
from sched_core.visu.state import current
from sched_draw.drawing import Color
from sched_model.real_time import is_real_time


def timeline(title: str | None = None, origin: float = 0, horizon: float | None = None) -> Timeline:
    """Start a new timeline. Without a horizon, the time axis ends with the content."""
    first, last = _period("timeline", origin, origin if horizon is None else horizon)
    current.timeline = Timeline(title, first, None if horizon is None else last)
    return current.timeline


def panel(name: str | None = None) -> Panel:
    """Open a new row, which the next calls fill."""
    return current.new_panel(name)


def interval(value: object, color: Color | None = None, height: float = 0.8) -> None:
    """Draw what `interval_value` returned. None, an absent interval, draws nothing."""
    if bar := bar_of(value, "interval", color=color, height=height):
        current.last_panel().intervals.append(bar)


def transition(start: float, end: float, name: str | None = None, color: Color | None = None) -> None:
    """Draw a setup."""
    current.last_panel().transitions.append(TransitionData(*_period("transition", start, end), name, color))


def pause(start: float, end: float, name: str | None = None) -> None:
    """Hatch a period in which the row does not work."""
    current.last_panel().pauses.append(PauseData(*_period("pause", start, end), name))


def segment(start: float, end: float, value: float, name: str | None = None) -> None:
    """Draw one step of a function."""
    row = current.last_panel()
    row.segments.append(_segment((start, end, value, name), "segment"))
    row.panel_type = "function"


def function(
    segments: Iterable[Segment | Sequence[Any]],
    name: str | None = None,
    color: Color | None = None,
    style: str = "area",
) -> None:
    """Draw a step function in a row of its own. `style` is `area`, `line`, `step` or `segment`."""
    steps = [_segment(each, "function") for each in segments]
    row = current.free_panel(name)
    row.segments, row.color, row.style, row.panel_type = steps, color, style, "function"


def sequence(
    intervals: Iterable[object], name: str | None = None, transitions: Iterable[Sequence[Any]] | None = None
) -> None:
    """Draw a row of `(start, end[, name[, color]])` items, and transitions of the same form."""
    bars = [bar for each in intervals if (bar := bar_of(each, "sequence"))]
    row = current.free_panel(name)
    row.intervals, row.panel_type = bars, "sequence"
    for each in transitions or ():
        if bar := bar_of(each, "sequence"):
            row.transitions.append(TransitionData(bar.start, bar.end, bar.name, bar.color))


def naming(func: Callable[[str], str] | None) -> None:
    """Pass the names of intervals through `func` when they are drawn. None turns that off."""
    if func is not None and not callable(func):
        raise ModelTypeError(f"visu.naming: expected a function or None, not {func!r}")
    current.rename = func


def legend(label: str, color: Color) -> None:
    """Add an entry to the timeline's legend."""
    current.timeline.legend_items.append(LegendItem(label, color))


def vline(x: float, color: Color = "red", style: str = "dashed", label: str | None = None) -> None:
    """Draw a line across all rows at the time `x`."""
    line = AnnotationData("vline", x=_time(x, "vline"), color=color, label=label, style=style)
    current.timeline.annotations.append(line)


def hline(
    y: float,
    color: Color = "red",
    style: str = "dashed",
    label: str | None = None,
    panel_name: str | None = None,
) -> None:
    """Draw a line at the value `y` of a function: in the named row, or else in the current one."""
    row = current.last_panel() if panel_name is None else None
    line = AnnotationData("hline", None, _number(y, "hline"), panel_name, color, label, style, panel=row)
    current.timeline.annotations.append(line)


def annotate(x: float, text: str, y: float = 0.95, color: Color = "black", fontsize: float = 9) -> None:
    """Write at the time `x`. `y` runs from 0 at the bottom of the timeline to 1 at its top."""
    x, y = _time(x, "annotate"), _number(y, "annotate")
    current.timeline.annotations.append(AnnotationData("text", x, y, text, color, fontsize=fontsize))


def close() -> None:
    """Drop the timeline."""
    current.timeline = Timeline()


def reset() -> None:
    """Drop the timeline and the naming function."""
    close()
    naming(None)


def bar_of(
    value: Any, call: str, name: str | None = None, color: Color | None = None, height: float = 0.8
) -> IntervalData | None:
    """Read a solved interval, a mapping like one, or `(start, end[, name[, color]])`. Absent gives None."""
    if value is None:
        return None
    if isinstance(value, Mapping):
        fields = dict(value)
    elif isinstance(value, list | tuple) and 2 <= len(value) <= 4:
        fields = dict(zip(("start", "end", "name", "color"), value, strict=False))
    else:
        fields = {key: getattr(value, key, None) for key in ("start", "end", "name", "color")}
    if not fields.get("present", getattr(value, "present", True)):
        return None
    if not all(isinstance(time, Real) or is_real_time(time) for time in map(fields.get, ("start", "end"))):
        raise ModelTypeError(
            f"visu.{call}: expected interval_value(x) or (start, end), not {value!r}. "
            "show_interval takes an IntervalVar."
        )
    color = fields.get("color") if color is None else color
    label = name if fields.get("name") is None else fields["name"]
    return IntervalData(*_period(call, fields["start"], fields["end"]), label, color, height)


def _segment(value: Segment | Sequence[Any], call: str) -> Segment:
    if not isinstance(value, Segment):
        if not (isinstance(value, Iterable) and len(value) in (3, 4)):
            raise ModelTypeError(f"visu.{call}: expected a Segment or (start, end, value), not {value!r}")
        value = Segment(*value)
    return Segment(*_period(call, value.start, value.end), _number(value.value, call), value.name)


def _number(value: Any, call: str) -> float:
    if not (isinstance(value, Real) and math.isfinite(value)):
        raise ModelTypeError(f"visu.{call}: expected a finite number, not {value!r}")
    return int(float(value)) if float(value).is_integer() else float(value)


def _time(value: Any, call: str) -> float:
    return _number(exact_steps(value, f"visu.{call}") if is_real_time(value) else value, call)


def _period(call: str, start: object, end: object) -> tuple[float, float]:
    first, last = _time(start, call), _time(end, call)
    if last < first:
        raise ModelError(f"visu.{call}: the end {last} is before the start {first}")
    return first, last
