"""Errors in a model, and the place in the user's code that they come from."""

import sys
from pathlib import Path
from types import FrameType
from typing import NamedTuple

_LIBRARIES = ("sched_core", "pycsp3")


class ModelError(ValueError):
    """The model is not well formed. The message names the construct and the cause."""


class ModelTypeError(ModelError, TypeError):
    """An argument has the wrong type."""


class Origin(NamedTuple):
    file: str
    line: int

    def __str__(self) -> str:
        return f"{Path(self.file).name}:{self.line}"


def caller() -> Origin:
    """Return the innermost line on the stack that belongs neither to us nor to PyCSP3."""
    frame: FrameType = sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(_LIBRARIES):
        frame = frame.f_back
    return Origin(frame.f_code.co_filename, frame.f_lineno)
