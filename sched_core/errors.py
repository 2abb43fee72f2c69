"""Errors in a model, and the place in the user's code that they come from."""

import sys
from pathlib import Path
from types import FrameType
from typing import NamedTuple

_LIBRARIES = dict.fromkeys(["sched_core", "pycsp3"])


class ModelError(ValueError):
    """The model is not well formed. The message names the construct and the cause."""


class ModelTypeError(ModelError, TypeError):
    """An argument has the wrong type."""


class ModelIndexError(ModelError, IndexError):
    """A constant index lies outside its array."""


class HorizonWarning(UserWarning):
    """An UNSAT or an OPTIMUM is proved only within a horizon that the user did not give."""


class Origin(NamedTuple):
    file: str
    line: int

    def __str__(self) -> str:
        return f"{Path(self.file).name}:{self.line}"


def user_frame() -> FrameType:
    """Return the innermost frame on the stack that belongs neither to us nor to PyCSP3."""
    frame: FrameType = sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _LIBRARIES:
        frame = frame.f_back
    return frame


def caller() -> Origin:
    frame = user_frame()
    return Origin(frame.f_code.co_filename, frame.f_lineno)
