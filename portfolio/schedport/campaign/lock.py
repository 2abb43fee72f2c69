"""One campaign at a time on a database: two would repeat each other's runs, and overbook the cores."""

import fcntl
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from schedport.outputs import reporting_failure


@contextmanager
def exclusive(database: Path, on_wait: Callable[[], None]) -> Iterator[None]:
    """Wait for our turn. The system frees the lock when its holder dies, however it dies."""
    path = Path(f"{database.resolve()}.lock")
    with reporting_failure(database, "write there"):
        descriptor = _acquire(path, on_wait)
    try:
        yield
    finally:
        path.unlink(missing_ok=True)
        os.close(descriptor)


def _acquire(path: Path, on_wait: Callable[[], None]) -> int:
    while True:
        descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            on_wait()
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        with suppress(FileNotFoundError):  # the last holder removes the file, and we must lock the new one
            if os.path.samestat(os.fstat(descriptor), path.stat()):
                return descriptor
        os.close(descriptor)
