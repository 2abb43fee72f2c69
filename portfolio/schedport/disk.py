"""Recognising a full disk, wherever it strikes.

A full disk says nothing of the model or of a solver, so it must never pass for their failure. It reaches us
as an `OSError` in our own process, as an exit code from a helper process of ours, and as mere text from a
solver. Each becomes a `DiskFull`. A quota and a limit on the size of files count as a full disk.
"""

import errno
import os
import signal
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from schedport.errors import InputError

# How a helper process says it, since it cannot leave a report in a file.
HELPER_EXIT_CODE = os.EX_IOERR

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_SYSTEM_WORDS = (*map(os.strerror, _NO_ROOM), str(signal.strsignal(signal.SIGXFSZ)))
_PROBE_BYTES = 4096


class DiskFull(InputError):
    """There was no room to write. It is an `InputError`, as is any other file that cannot be written."""

    @classmethod
    def at(cls, place: object, detail: object) -> "DiskFull":
        return cls(f"{place}: the disk is full ({detail})")


def is_disk_full(error: BaseException) -> bool:
    return isinstance(error, DiskFull) or (isinstance(error, OSError) and error.errno in _NO_ROOM)


def tells_of_full_disk(message: str) -> bool:
    return any(words in message for words in _SYSTEM_WORDS)


@contextmanager
def writing_to(place: object) -> Iterator[None]:
    """Turn the system's error for a full disk into a `DiskFull` that names the place."""
    try:
        yield
    except OSError as error:
        if is_disk_full(error):
            raise DiskFull.at(place, error.strerror) from None
        raise


def check_room(folder: Path) -> None:
    """Raise `DiskFull` if not even a small file fits. It finds the cause of an error that names none."""
    try:
        with tempfile.TemporaryFile(dir=folder) as probe:
            probe.write(bytes(_PROBE_BYTES))
    except OSError as error:
        if is_disk_full(error):
            raise DiskFull.at(folder, error.strerror) from None


def make_temporary_folder(prefix: str) -> Path:
    """Raises `DiskFull`, or `InputError` when there is no place for temporary files."""
    try:
        parent = tempfile.gettempdir()
    except FileNotFoundError as error:  # Python tried to write in each usual place, and hides why it failed
        check_room(Path(os.environ.get("TMPDIR") or "/tmp"))
        raise InputError(f"{error.strerror}. Set TMPDIR to a folder that can be written.") from None
    with writing_to(parent):
        return Path(tempfile.mkdtemp(prefix=prefix))
