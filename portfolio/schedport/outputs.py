"""Files that the user asked for: checked before the work, written after it."""

import errno
import glob
import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import quote

from schedport.disk import writing_to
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


def log_file(folder: Path, solver: str) -> Path:
    return folder / f"{quote(solver, safe='')}.log"


@contextmanager
def reporting_failure(path: str | Path, action: str) -> Iterator[None]:
    """Turn an `OSError` into an `InputError`, which is a `DiskFull` if that is the cause."""
    try:
        with writing_to(path):
            yield
    except OSError as error:
        raise InputError(f"{path}: cannot {action}: {error.strerror}") from None


def write_file(path: str | Path, content: bytes) -> None:
    """Let nobody see the file half written, and keep the old one on a failure. Raises `InputError`.

    What cannot be replaced by a new file, such as a pipe or a device, is written in place.
    """
    target = Path(path)
    with reporting_failure(path, "write the file"):
        if _is_stream(target) or not _replace(target.resolve(), content):
            target.write_bytes(content)


def _is_stream(path: Path) -> bool:
    names_descriptor = path.is_relative_to("/dev/fd") or str(path) in ("/dev/stdout", "/dev/stderr")
    return names_descriptor or (path.exists() and not path.is_file())


def _replace(target: Path, content: bytes) -> bool:
    """Write a draft and rename it. Return False if the folder forbids that, or the file is a mount point."""
    draft = target.with_name(f"{_draft_prefix(target)}{os.urandom(4).hex()}")
    try:
        draft.write_bytes(content)
        with suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY):
            return False
        raise
    finally:
        with suppress(OSError):
            draft.unlink()
    return True


def _draft_prefix(path: Path) -> str:
    return f".{path.name[:40]}.schedport-"  # cut, so that the longest name still has a draft


def drafts_of(path: Path) -> list[Path]:
    """Return what a process left that was killed as it wrote this file."""
    return list(path.parent.glob(f"{glob.escape(_draft_prefix(path))}*"))


def discard_stdout() -> None:
    """For when the reader, such as `head`, has seen enough, or the disk behind it is full."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.stdout.flush()
