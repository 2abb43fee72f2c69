"""A drawing as a picture file. No screen is needed, and pyplot's state is left alone."""

import warnings
from os import PathLike
from typing import IO, Any

from matplotlib import rc_context
from matplotlib.figure import Figure

from sched_draw.drawing import Drawing
from sched_draw.painter import paint


def save_picture(drawing: Drawing, target: str | PathLike[str] | IO[bytes], **options: Any) -> None:
    """`options` are those of matplotlib's `savefig`."""
    settings = rc_context(
        {
            # Text stays text that can be searched, and the same drawing gives the same ids.
            "svg.fonttype": "none",
            "pdf.fonttype": 42,
            "svg.hashsalt": "timeline",
            "font.sans-serif": ["DejaVu Sans", "Verdana"],
        }
    )
    with settings, warnings.catch_warnings():
        # A letter that no installed font has shows as a box, which says as much as the warning.
        warnings.filterwarnings("ignore", message="Glyph .* missing")
        figure = Figure(facecolor="white")
        paint(drawing, figure)
        figure.savefig(target, **options)
