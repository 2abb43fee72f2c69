"""Colours, light enough to carry dark text. Those of setups and limits are kept out of the palette."""

from sched_draw.drawing import Color

PALETTE = (
    *("#7fb2e5", "#f7b267", "#86cc8f", "#ef8f8f", "#b9a0e0"),
    *("#6fcfcf", "#f2a7d3", "#dcd16a", "#c9a58b", "#a5b8f5"),
    *("#c2dff7", "#fbdcb0", "#c5e8b7", "#f9c9c2", "#e0cdf2"),
    *("#b2ebe0", "#d98cb3", "#aab85c", "#e39a5f", "#69a9b8"),
)
INK = "#1f2933"
FAINT = "#66727f"
SETUP = "#59636e"
LIMIT = "#d12f2f"
RESTRICTED = "#d98200"
PROFILE = "#3f7fbf"


def resolve(color: Color | None, default: str = PALETTE[0]) -> str:
    if color is None:
        return default
    return color if isinstance(color, str) else PALETTE[color % len(PALETTE)]
