"""Stores each compiled function in a file, whose name says all that the machine code depends on.

A file never changes its meaning. So any number of versions, checkouts and processes can share a folder.
"""

import hashlib
import os
import pickle
import sys
import sysconfig
import uuid
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, cast

import llvmlite  # type: ignore[import-untyped]
import numba
import numpy as np
from numba.core import compiler, entrypoints, serialize, sigutils

from schedport_solvers.local.compiling.folders import SHIPPED, cache_folder
from schedport_solvers.local.compiling.stamps import Sources

FORMAT = 1
KERNELS = "schedport_solvers.local.kernels"
SOURCES = Sources(KERNELS, Path(__file__).parent.parent / "kernels")

before_compiling: list[Callable[[], None]] = []
"""Called whenever a function is in neither folder. The folders are searched again afterwards."""
loaded: dict[Path, Path] = {}
"""The files that this process has loaded, each with the folder that it is relative to."""

_NEUTRAL_SWITCHES = {"NUMBA_CACHE_DIR", "NUMBA_NUM_THREADS", "NUMBA_THREADING_LAYER"}
"""People set these for other programs, and they change no kernel."""

# Numba would search all installed packages for its extensions, and import them. The kernels use none.
entrypoints._already_initialized = True


class StoredFunction:
    """Takes the place of a Numba dispatcher's cache, whose method names it has."""

    cache_path = None

    def __init__(self, function: Callable[..., Any]) -> None:
        self._module, self._name = function.__module__, function.__name__

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the compiled function, or None to have Numba compile it."""
        entry = self._entry(signature, context.codegen())
        if (compiled := _load(entry, context)) is not None:
            return compiled
        for listener in before_compiling:
            listener()
        return _load(entry, context)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Keep a function that was just compiled, if that is possible."""
        folder = cache_folder()
        holds_addresses = compiled.library.has_dynamic_globals
        if folder is None or holds_addresses or SOURCES.have_changed(self._module):
            return
        entry = self._entry(signature, compiled.codegen)
        with suppress(OSError):  # a full disk only costs the next run its time
            _write(folder / entry, serialize.dumps(compiled._reduce()))

    def _entry(self, signature: Any, codegen: Any) -> Path:
        arguments, _ = sigutils.normalize_signature(signature)
        key = _toolchain(), codegen.magic_tuple(), [_describe(argument) for argument in arguments]
        digest = hashlib.sha256(repr(key).encode()).hexdigest()[:16]
        module = self._module.removeprefix(f"{KERNELS}.")
        return Path(f"{module}-{SOURCES.stamp(self._module)}", f"{self._name}-{digest}.bin")


def _toolchain() -> tuple[object, ...]:
    python = sys.implementation.cache_tag, sysconfig.get_config_var("SOABI")
    libraries = numba.__version__, llvmlite.__version__, np.__version__.partition(".")[0]
    names = sorted(name for name in os.environ.keys() - _NEUTRAL_SWITCHES if name.startswith("NUMBA_"))
    return FORMAT, python, libraries, [(name, os.environ[name]) for name in names]


def _describe(kind: Any) -> object:
    """Numba's name for a type leaves out the fields of a named tuple, whose order the code depends on."""
    if isinstance(kind, numba.types.BaseTuple):
        members = cast(Any, kind).types
        return str(kind), getattr(kind, "fields", None), list(map(_describe, members))
    return str(kind)


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(4)


def _load(entry: Path, context: Any) -> Any:
    for folder in filter(None, [SHIPPED, cache_folder()]):
        try:
            stored = (folder / entry).read_bytes()
        except OSError:
            continue
        checksum, content = stored[:4], stored[4:]
        if content and checksum == _checksum(content):  # damaged machine code could do anything
            loaded[entry] = folder
            # Numba's own cache always refreshes, which loads all that a compilation needs and is slower than
            # the rest of the loading. Finished code needs that only if it calls Numba's runtime.
            if b"NRT_" in content:
                context.refresh()
            return compiler.CompileResult._rebuild(context, *pickle.loads(content))
    return None


def _write(path: Path, content: bytes) -> None:
    """Write under another name first, so that no reader sees half a file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{uuid.uuid4().hex}")
    try:
        draft.write_bytes(_checksum(content) + content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
