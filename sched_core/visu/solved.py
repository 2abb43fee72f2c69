"""Drawing variables at their place in the latest solution."""

from collections.abc import Iterable

from sched_core.errors import ModelError
from sched_core.values import interval_value
from sched_core.variables.interval import IntervalVar
from sched_core.variables.sequence import SequenceVar
from sched_core.visu.commands import bar_of
from sched_core.visu.state import current
from sched_draw.drawing import Color


def show_interval(
    iv: IntervalVar, value: object = None, panel_name: str | None = None, color: Color | None = None
) -> None:
    """Draw the interval as solved, or at `value`, in the named row or else the current one."""
    bar = bar_of(interval_value(iv) if value is None else value, "show_interval", iv.name, color)
    row = current.last_panel() if panel_name is None else current.named_panel(panel_name)
    if bar:
        row.intervals.append(bar)


def show_sequence(
    seq: SequenceVar | Iterable[IntervalVar],
    values: Iterable[object] | None = None,
    panel_name: str | None = None,
) -> None:
    """Draw the present intervals in one row, as solved or at `values`, coloured by their types."""
    intervals = list(seq)
    places = [interval_value(x) for x in intervals] if values is None else list(values)
    if len(places) != len(intervals):
        raise ModelError(f"visu.show_sequence: {len(intervals)} intervals but {len(places)} values")
    types = getattr(seq, "types", None) or range(len(intervals))
    bars = [
        bar_of(place, "show_sequence", x.name, kind)
        for x, place, kind in zip(intervals, places, types, strict=True)
    ]
    row = (
        current.free_panel(getattr(seq, "name", None))
        if panel_name is None
        else current.named_panel(panel_name)
    )
    row.intervals += [bar for bar in bars if bar]
    row.panel_type = "sequence"
