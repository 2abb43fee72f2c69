"""Errors in a model, and the place in the user's code that they come from."""

import sys
from functools import lru_cache
from types import FrameType

from sched_model.errors import ModelError as ModelError
from sched_model.errors import Origin as Origin

_LIBRARIES = dict.fromkeys(["sched_core", "sched_model", "pycsp3"])


class ModelTypeError(ModelError, TypeError):
    """An argument has the wrong type."""


class ModelIndexError(ModelError, IndexError):
    """A constant index lies outside its array."""


class HorizonWarning(UserWarning):
    """An UNSAT or an OPTIMUM is proved only within a horizon that the user did not give."""


class ModelWarning(UserWarning):
    """The model is valid, but probably does not say what its author meant."""


def is_library(frame: FrameType) -> bool:
    """Say whether the frame runs our code or PyCSP3's."""
    return frame.f_globals.get("__name__", "").partition(".")[0] in _LIBRARIES


def user_frame() -> FrameType:
    """Return the innermost frame on the stack that belongs neither to us nor to PyCSP3."""
    frame: FrameType = sys._getframe(1)
    while frame.f_back and is_library(frame):
        frame = frame.f_back
    return frame


def caller() -> Origin:
    frame = user_frame()
    return _origin(frame.f_code.co_filename, frame.f_lineno)


@lru_cache(maxsize=1024)
def _origin(file: str, line: int) -> Origin:
    """All that one line states shares one object, which the model's file then holds once."""
    return Origin(file, line)
