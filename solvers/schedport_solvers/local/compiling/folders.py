"""The two places for compiled kernels: the one that came with the wheel, and the user's cache."""

import os
import stat
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

SHIPPED = Path(__file__).parent / "shipped"
"""Filled when a wheel is built, and only read afterwards."""


def _roots() -> Iterator[Path]:
    if chosen := os.environ.get("SCHEDPORT_CACHE_DIR"):
        yield Path(chosen)
    with suppress(RuntimeError):  # no home folder
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "schedport"
    with suppress(OSError):
        shared = Path(tempfile.gettempdir()) / f"schedport-cache-{os.getuid()}"
        shared.mkdir(mode=0o700, exist_ok=True)
        # Cached code gets run, so nobody else may be able to write it.
        status = shared.lstat()
        if stat.S_ISDIR(status.st_mode) and status.st_uid == os.getuid() and not status.st_mode & 0o022:
            yield shared


@cache
def cache_folder() -> Path | None:
    """Return the first place that can be written to. Without one, what is compiled is not kept."""
    for root in _roots():
        folder = root / "kernels"
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryFile(dir=folder):
                return folder
    return None
