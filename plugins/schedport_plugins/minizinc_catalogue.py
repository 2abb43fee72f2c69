"""The solvers that a MiniZinc installation has.

Only MiniZinc knows those built into it, so it is asked. Its answer is cached until the program or a solver's
configuration changes, which spares every other command a process.
"""

import json
import os
import subprocess
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

_FORMAT = 1


class Solver(NamedTuple):
    id: str
    name: str
    version: str
    is_default: bool
    parallel: bool


def installed_solvers(program: str) -> list[Solver]:
    """Return the solvers that can run as they stand: none when the program itself cannot."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "schedport", "minizinc.json")
    with suppress(OSError, ValueError, LookupError, TypeError):
        saved = json.loads(cache.read_bytes())
        if saved["format"] == _FORMAT and saved["stamp"] == _stamp(program, saved["watched"]):
            return [Solver(*fields) for fields in saved["solvers"]]
    try:
        answer = subprocess.run(
            [program, "--solvers-json"], stdin=subprocess.DEVNULL, capture_output=True, check=True, timeout=20
        )
        entries = json.loads(answer.stdout)
    except (OSError, ValueError, subprocess.SubprocessError):
        return []
    solvers = [_solver(entry) for entry in entries if _is_usable(entry)]
    watched = sorted({path for entry in entries for path in _files_of(entry)})
    saved = {"format": _FORMAT, "watched": watched, "stamp": _stamp(program, watched), "solvers": solvers}
    with suppress(OSError):  # without a cache it is only slower
        cache.parent.mkdir(parents=True, exist_ok=True)
        draft = cache.with_suffix(f".{os.getpid()}")
        draft.write_text(json.dumps(saved), encoding="utf-8")
        draft.replace(cache)
    return solvers


def _is_usable(entry: dict[str, Any]) -> bool:
    # MiniZinc also lists the wrappers of commercial solvers that it cannot find.
    lacks_program = "executable" in entry and "executable" not in entry.get("extraInfo", {})
    is_tool = entry.get("isGUIApplication") or "tool" in entry.get("tags", ())
    return not (lacks_program or is_tool or entry.get("requiredFlags"))


def _solver(entry: dict[str, Any]) -> Solver:
    is_default = entry.get("extraInfo", {}).get("isDefault", False)
    return Solver(entry["id"], entry["name"], entry["version"], is_default, "-p" in entry.get("stdFlags", ()))


def _files_of(entry: dict[str, Any]) -> list[str]:
    resolved = entry.get("extraInfo", {})
    files = [resolved.get("configFile"), resolved.get("executable"), entry.get("executable")]
    if files[0]:
        files.append(str(Path(files[0]).parent))
    return [file for file in files if file]


def _stamp(program: str, watched: list[str]) -> list[str]:
    """Return something that changes when the answer might."""
    binary, search = Path(program).resolve(), os.environ.get("MZN_SOLVER_PATH", "")
    homes = [binary.parent.parent / "share/minizinc", Path.home() / ".minizinc"]
    homes += [Path(prefix, "share/minizinc") for prefix in ("/usr", "/usr/local")]
    paths = [binary, *(home / name for home in homes for name in ("solvers", "Preferences.json"))]
    stamp = [search]
    for path in [*paths, *map(Path, [*watched, *filter(None, search.split(os.pathsep))])]:
        with suppress(OSError):
            stamp.append(f"{path} {path.stat().st_mtime_ns}")
    return stamp
