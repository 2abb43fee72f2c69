"""From the timeline that a script filled to the drawing that is painted."""

from collections.abc import Callable
from math import inf
from numbers import Integral
from typing import Any, Literal

from matplotlib.colors import to_hex
from matplotlib.lines import Line2D

from sched_core.errors import ModelError
from sched_core.recording import current
from sched_core.visu.records import DEFAULT_COLORS, AnnotationData, Panel, Timeline
from sched_draw.drawing import Bar, Caption, Drawing, Level, Limit, Marker, Pause, Row
from sched_draw.palette import INK, LIMIT

_STYLES: dict[str, Literal["area", "step", "segment"]] = {
    "area": "area",
    "line": "step",
    "step": "step",
    "segment": "segment",
}


def drawing_of(timeline: Timeline, rename: Callable[[str], str] | None) -> Drawing:
    """Raises `ModelError` for a colour, a style or a panel's name that means nothing."""
    notes: dict[str, list[AnnotationData]] = {"vline": [], "hline": [], "text": []}
    for note in timeline.annotations:
        if note.kind not in notes:
            raise ModelError(f"visu: an annotation's kind is one of {', '.join(notes)}, not {note.kind!r}")
        notes[note.kind].append(note)
    limits: dict[int, list[Limit]] = {id(panel): [] for panel in timeline.panels}
    for line in notes["hline"]:
        limit = Limit(-inf, inf, line.y or 0, _text(line.label), _color(line.color), _line_style(line.style))
        for panel in _panels_for(line, timeline.panels):
            limits[id(panel)].append(limit)
    return Drawing(
        tuple(_row(panel, limits[id(panel)], rename or str) for panel in timeline.panels),
        _text(timeline.title),
        timeline.origin,
        timeline.horizon,
        tuple((_text(item.label), _color(item.color) or 0) for item in timeline.legend_items),
        tuple(
            Marker(line.x or 0, _text(line.label), _color(line.color) or LIMIT, _line_style(line.style))
            for line in notes["vline"]
        ),
        tuple(
            Caption(
                note.x or 0,
                _text(note.value),
                0.95 if note.y is None else note.y,
                _color(note.color) or INK,
                note.fontsize,
            )
            for note in notes["text"]
        ),
        clock=current().timescale,
    )


def _panels_for(line: AnnotationData, panels: list[Panel]) -> list[Panel]:
    """A line made while the current panel has no function goes to every panel that has one."""
    if line.value is None:
        own = [panel for panel in panels if panel is line.panel]
        return (
            [panel for panel in own if panel.segments] or [panel for panel in panels if panel.segments] or own
        )
    if not (named := [panel for panel in panels if panel.name == line.value]):
        raise ModelError(f"visu.hline: no panel is named {line.value!r}")
    return named


def _row(panel: Panel, limits: list[Limit], rename: Callable[[str], str]) -> Row:
    if panel.style not in _STYLES:
        raise ModelError(f"visu.function: the style is one of {', '.join(_STYLES)}, not {panel.style!r}")
    return Row(
        _text(panel.name),
        tuple(
            Bar(
                each.start,
                each.end,
                "" if each.name is None else _text(rename(str(each.name))),
                _color(position if each.color is None else each.color),
                each.height,
            )
            for position, each in enumerate(panel.intervals)
        ),
        tuple(
            Bar(each.start, each.end, _text(each.name), _color(each.color), 0.36)
            for each in panel.transitions
        ),
        tuple(Pause(each.start, each.end, _text(each.name)) for each in panel.pauses),
        tuple(Level(each.start, each.end, each.value, _text(each.name)) for each in panel.segments),
        tuple(limits),
        _color(panel.color),
        _STYLES[panel.style],
    )


def _text(value: object) -> str:
    return "" if value is None else str(value)


def _color(color: Any) -> str | None:
    if color is None:
        return None
    if isinstance(color, Integral):
        return DEFAULT_COLORS[int(color) % len(DEFAULT_COLORS)]
    try:
        return to_hex(color, keep_alpha=True)
    except (ValueError, TypeError):
        raise ModelError(f"visu: {color!r} is neither a palette index nor a matplotlib colour") from None


def _line_style(style: Any) -> Any:
    try:
        Line2D([], [], linestyle=style)
    except ValueError:
        raise ModelError(f"visu: a line is solid, dashed, dotted or dashdot, not {style!r}") from None
    return style
