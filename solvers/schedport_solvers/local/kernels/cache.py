"""Where compiled kernels are kept.

Numba notices a change to a function's own file, but not to the files that it calls into. So the folder
is named after all kernel sources, and after everything else that the machine code depends on.
"""

import fcntl
import hashlib
import os
import shutil
import stat
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import llvmlite.binding as llvm  # type: ignore[import-untyped]
import numba
import numpy as np


def fingerprint(sources: Path) -> str:
    processor = llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    switches = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_"))
    digest = hashlib.sha256(
        repr((sys.version, numba.__version__, np.__version__, processor, switches)).encode()
    )
    for path in sorted(sources.rglob("*.py")):
        digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()[:16]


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
    """The first place that can be written to. Without one, every run compiles."""
    name = f"kernels-{fingerprint(Path(__file__).parent)}"
    for root in _roots():
        with suppress(OSError):
            (root / name).mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryFile(dir=root / name):
                return root / name
    return None


def load_kernels(group: str, call_each: Callable[[], object]) -> None:
    """Compile or load a group of kernels. Of several cold starts, one compiles while the others wait."""
    folder = cache_folder()
    if folder is None:
        call_each()
        return
    ready = folder / f"{group}.ready"
    if ready.exists():
        # A damaged file can raise anything. If the fault is another, it comes again below.
        with suppress(Exception):
            call_each()
            return
    with (folder / "lock").open("w") as lock:
        with suppress(OSError):  # some network file systems have no locks
            fcntl.flock(lock, fcntl.LOCK_EX)
        try:
            call_each()
        except Exception:
            for entry in folder.iterdir():
                if entry.is_dir():
                    shutil.rmtree(entry, ignore_errors=True)
            call_each()
        ready.touch()
