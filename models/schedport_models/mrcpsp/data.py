"""PSPLIB `.mm` files."""

from pathlib import Path

from schedport_models.reading.psplib import MultiModeProject, parse_psplib
from schedport_models.reading.text import read_lines

__all__ = ["MultiModeProject", "read"]


def read(path: Path) -> MultiModeProject:
    return parse_psplib(read_lines(path))
