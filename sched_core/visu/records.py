"""What a timeline holds. Scripts may build and change these directly."""

from dataclasses import dataclass, field

from sched_draw.drawing import Color
from sched_draw.palette import PALETTE

DEFAULT_COLORS = list(PALETTE[:10])


@dataclass
class Segment:
    start: float
    end: float
    value: float
    name: str | None = None


@dataclass
class IntervalData:
    start: float
    end: float
    name: str | None = None
    color: Color | None = None
    height: float = 0.8


@dataclass
class TransitionData:
    start: float
    end: float
    name: str | None = None
    color: Color | None = None


@dataclass
class PauseData:
    start: float
    end: float
    name: str | None = None


@dataclass
class Panel:
    """One row of a timeline. `color` and `style` are those of its segments."""

    name: str | None = None
    intervals: list[IntervalData] = field(default_factory=list)
    transitions: list[TransitionData] = field(default_factory=list)
    pauses: list[PauseData] = field(default_factory=list)
    segments: list[Segment] = field(default_factory=list)
    panel_type: str = "interval"
    color: Color | None = None
    style: str = "area"


@dataclass
class AnnotationData:
    """`kind` is `vline`, `hline` or `text`. `value` is the text, or the name of a horizontal line's panel."""

    kind: str
    x: float | None = None
    y: float | None = None
    value: str | None = None
    color: Color | None = None
    label: str | None = None
    style: str = "dashed"
    fontsize: float = 9
    panel: Panel | None = field(default=None, repr=False)


@dataclass
class LegendItem:
    label: str
    color: Color


@dataclass
class Timeline:
    title: str | None = None
    origin: float = 0
    horizon: float | None = None
    panels: list[Panel] = field(default_factory=list)
    legend_items: list[LegendItem] = field(default_factory=list)
    annotations: list[AnnotationData] = field(default_factory=list)
