"""What a timeline shows. Nothing here knows a model, a solver or a file format."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Literal, Protocol, TypeAlias

Color: TypeAlias = int | str
"""A position in the palette, or a colour as matplotlib spells it."""


@dataclass(frozen=True, slots=True)
class Bar:
    """A task, a setup or a state. `height` is its share of a lane, and `note` is shown on hover."""

    start: float
    end: float
    label: str = ""
    color: Color | None = None
    height: float = 0.8
    note: str = ""


@dataclass(frozen=True, slots=True)
class Pause:
    """`closed` stops all tasks of a row and `slow` slows them. `restricted` is any narrower rule."""

    start: float
    end: float
    label: str = ""
    kind: Literal["closed", "slow", "restricted"] = "closed"


@dataclass(frozen=True, slots=True)
class Level:
    """A function's value on `[start, end)`. The end may be infinite."""

    start: float
    end: float
    value: float
    label: str = ""


@dataclass(frozen=True, slots=True)
class Limit(Level):
    color: Color | None = None
    style: str = "dashed"


@dataclass(frozen=True, slots=True)
class Row:
    """`color` and `style` are those of the profile, which `levels` make up."""

    name: str
    bars: tuple[Bar, ...] = ()
    setups: tuple[Bar, ...] = ()
    pauses: tuple[Pause, ...] = ()
    levels: tuple[Level, ...] = ()
    limits: tuple[Limit, ...] = ()
    color: Color | None = None
    style: Literal["area", "step", "segment"] = "area"

    @property
    def has_profile(self) -> bool:
        return bool(self.levels or self.limits)


@dataclass(frozen=True, slots=True)
class Marker:
    """A line across all rows."""

    time: float
    label: str
    color: Color
    style: str


@dataclass(frozen=True, slots=True)
class Caption:
    """Free text. `height` runs from 0 under the last row to 1 above the first."""

    time: float
    text: str
    height: float
    color: Color
    size: float


class Clock(Protocol):
    """The link between a drawing's times and dates, as a model's timescale has it."""

    @property
    def unit(self) -> timedelta: ...

    def moment(self, time: int) -> datetime: ...

    def text(self, time: int) -> str: ...

    def time(self, moment: datetime, rounding: Literal["down", "up"]) -> int: ...


@dataclass(frozen=True)
class Drawing:
    """Without `origin` and `horizon`, the time axis fits the content. With a `clock`, it shows dates."""

    rows: tuple[Row, ...] = ()
    title: str = ""
    origin: float | None = None
    horizon: float | None = None
    legend: tuple[tuple[str, Color], ...] = ()
    markers: tuple[Marker, ...] = ()
    captions: tuple[Caption, ...] = ()
    clock: Clock | None = field(default=None, kw_only=True)
