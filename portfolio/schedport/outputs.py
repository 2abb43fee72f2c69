"""Files that the user asked for: checked before the work, written after it."""

import os
import sys
from collections.abc import Iterable
from contextlib import suppress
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


def check_not_input(path: Path, inputs: Iterable[str | Path | None]) -> None:
    """Raise `InputError` if the file is one of the inputs, under any name."""
    if is_among(path, inputs):
        raise InputError(f"{path}: the output would replace the input")


def is_among(path: Path, others: Iterable[str | Path | None]) -> bool:
    for other in others:
        with suppress(OSError, ValueError):  # a script's data need not be a file
            if other and path.samefile(other):
                return True
    return False


def write_file(path: str | Path, content: bytes) -> None:
    """Raises `InputError`."""
    try:
        Path(path).write_bytes(content)
    except OSError as error:
        raise InputError(f"{path}: cannot write the file: {error.strerror}") from None


def replace_file(path: Path, content: bytes) -> None:
    """Let nobody see the file half written, and keep the old one on a failure. Raises `InputError`."""
    target = path.resolve()
    draft = target.with_name(f".schedport-{os.getpid()}")
    try:
        draft.write_bytes(content)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"{path}: cannot write the file: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)


def discard_stdout() -> None:
    """For when the reader, such as `head`, has seen enough."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
