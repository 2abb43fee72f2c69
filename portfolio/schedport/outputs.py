"""Files that the user asked for: checked before the work, written after it."""

import os
from pathlib import Path

from schedport.errors import InputError


def check_writable(path: str | Path) -> None:
    """Raise `InputError` now if the file could not be written later. Nothing is created."""
    target = Path(path)
    try:
        if target.is_dir():
            raise InputError(f"{path}: a folder, not a file")
        if not target.parent.is_dir():
            raise InputError(f"{path}: the folder {target.parent} does not exist")
        if not os.access(target if target.exists() else target.parent, os.W_OK):
            raise InputError(f"{path}: no permission to write there")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def write_file(path: str | Path, content: bytes) -> None:
    """Raises `InputError`."""
    try:
        Path(path).write_bytes(content)
    except OSError as error:
        raise InputError(f"{path}: cannot write the file: {error.strerror}") from None
