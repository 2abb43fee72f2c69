"""Showing and saving. matplotlib is slow to load, so only these calls load it."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from importlib.util import find_spec
from os import PathLike
from typing import Any

from sched_core.visu import commands
from sched_core.visu.state import current
from sched_draw.drawing import Drawing


def is_visu_enabled() -> bool:
    """Tell whether matplotlib is installed."""
    return find_spec("matplotlib") is not None


def show(block: bool = True) -> None:
    """Show the timeline in a window or a notebook. Without a screen, warn and go on."""
    from matplotlib import pyplot

    from sched_draw.painter import paint

    drawing = _drawing()
    figure = pyplot.figure(facecolor="white")
    if pyplot.get_backend().lower() in ("agg", "cairo", "pdf", "pgf", "ps", "svg", "template"):
        pyplot.close(figure)
        warnings.warn('visu.show: there is no screen; use visu.savefig("chart.png")', stacklevel=2)
        return
    paint(drawing, figure)
    pyplot.show(block=block)


def savefig(
    filename: str | PathLike[str],
    dpi: float = 150,
    bbox_inches: str | None = "tight",
    transparent: bool = False,
) -> None:
    """Save the timeline in any format of matplotlib's, chosen by the suffix."""
    from sched_draw.pictures import save_picture

    save_picture(_drawing(), filename, dpi=dpi, bbox_inches=bbox_inches, transparent=transparent)


def savefig_safe(
    filename: str | PathLike[str],
    visu_data: Mapping[str, Any],
    title: str = "Schedule",
    horizon: float | None = None,
    legends: Iterable[Sequence[Any]] | None = None,
    vlines: Iterable[Sequence[Any]] | None = None,
) -> bool:
    """Save `{"panels": [{"name": ..., "intervals": [(start, end, label, color)]}]}` in one call.

    `legends` and `vlines` hold the arguments of `legend` and `vline`. The current timeline is kept.
    Returns True, since a failure raises.
    """
    kept = current.timeline
    try:
        commands.timeline(title, horizon=horizon)
        for panel in visu_data["panels"]:
            commands.panel(panel.get("name"))
            commands.sequence(panel.get("intervals", ()))
        for entry in legends or ():
            commands.legend(*entry)
        for line in vlines or ():
            commands.vline(*line)
        savefig(filename)
    finally:
        current.timeline = kept
    return True


def _drawing() -> Drawing:
    from sched_core.visu.conversion import drawing_of

    return drawing_of(current.timeline, current.rename)
