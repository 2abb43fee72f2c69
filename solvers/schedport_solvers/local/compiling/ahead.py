"""Compiles the kernels of all engines ahead of their first use, on all cores.

Numba compiles one function at a time in a process, so each module of engines that lacks a kernel gets a
process of its own. That process is this module, run with the other's name.
"""

import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

import psutil

from schedport_solvers.local.compiling import store
from schedport_solvers.local.compiling.folders import cache_folder
from schedport_solvers.local.engines import engine_types
from schedport_solvers.local.engines.engine import Engine
from schedport_solvers.program import say
from schedport_xcsp.collector import collect_rarely


def compile_all() -> None:
    """Fill the user's cache with what is missing, and print the progress. Exits when that fails."""
    if (folder := cache_folder()) is None:
        sys.exit("no folder for the cache can be written to: set SCHEDPORT_CACHE_DIR to one")
    modules = dict.fromkeys(engine.__module__ for engine in engine_types() if not _is_ready(engine))
    with ThreadPoolExecutor(_usable_cores()) as pool:
        jobs = {pool.submit(_compile_apart, module): module for module in modules}
        for count, job in enumerate(as_completed(jobs), start=1):
            name = jobs[job].partition(".engines.")[2]
            if not job.result():
                pool.shutdown(cancel_futures=True)
                sys.exit(f"the kernels of {name} could not be compiled")
            say(f"c {count} of {len(jobs)} ready: {name}")
    say(f"c the kernels are cached in {folder}")


def export(target: Path) -> None:
    """Copy what a run loads from a filled cache. That leaves out the steps, as each kernel holds its own."""
    for engine in engine_types():
        engine.load()
    for entry, folder in store.loaded.items():
        (target / entry).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(folder / entry, target / entry)


class _Missing(Exception):
    """A kernel is in no cache."""


def _is_ready(engine: type[Engine]) -> bool:
    """Try to load the engine without compiling anything."""

    def refuse() -> None:
        raise _Missing

    store.before_compiling.append(refuse)
    try:
        engine.load()
    except _Missing:
        return False
    finally:
        store.before_compiling.remove(refuse)
    return True


def _usable_cores() -> int:
    process = psutil.Process()
    return len(process.cpu_affinity()) if hasattr(process, "cpu_affinity") else psutil.cpu_count() or 1


def _compile_apart(module: str) -> bool:
    return subprocess.run([sys.executable, "-P", "-m", __name__, module]).returncode == 0


def _compile_engines_of(module: str) -> None:
    for engine in engine_types():
        if engine.__module__ == module:
            engine.load()


if __name__ == "__main__":
    collect_rarely()
    _compile_engines_of(sys.argv[1])
