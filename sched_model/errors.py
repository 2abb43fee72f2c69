"""Errors in a model, and the place in the user's code that they come from."""

from pathlib import Path
from typing import NamedTuple


class ModelError(ValueError):
    """The model is not well formed. The message names the construct and the cause."""


class Origin(NamedTuple):
    """The file and the line of a statement."""

    file: str = ""
    line: int = 0

    def __str__(self) -> str:
        return f"{Path(self.file).name}:{self.line}"
