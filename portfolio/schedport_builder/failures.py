"""An exception in a model, as a few lines that point into the user's own code."""

import re
import sys
import sysconfig
import traceback
from pathlib import Path

from sched_model.errors import Origin
from schedport.errors import InputError
from schedport_models.errors import DataError
from schedport_xcsp.errors import FormatError, Unsupported

# A function of PyCSP3's that `sched_core` has redirected runs code from our files, wherever they lie.
_LIBRARIES = {"pycsp3", "sched_core", "sched_model", "sched_tables"}
_LIBRARIES |= {"schedport", "schedport_builder", "schedport_models"}
_READ_BY_INPUT = "EOF when reading a line"


def describe(error: BaseException, model: str, has_data: bool) -> str:
    if isinstance(error, DataError | InputError | FormatError | Unsupported):
        return str(error)
    if isinstance(error, SyntaxError) and error.lineno:
        return f"{error.filename or model}:{error.lineno}: {type(error).__name__}: {error.msg}"
    exited = isinstance(error, SystemExit)
    cause = (
        f"the script exited with {error}" if exited else f"{type(error).__name__}: {error}".removesuffix(": ")
    )
    if isinstance(error, EOFError) and _READ_BY_INPUT in cause:
        cause += ". Nobody can be asked during a run: give a parser its answers after `--`"
    frames = [
        summary
        for (frame, _), summary in zip(
            traceback.walk_tb(error.__traceback__), traceback.extract_tb(error.__traceback__), strict=True
        )
        if summary.filename == model or _is_users(summary.filename, frame.f_globals.get("__package__") or "")
    ]
    if not frames:
        return f"{model}: {cause}"
    callers = [f"  called from {frame.filename}:{frame.lineno}" for frame in reversed(frames[-4:-1])]
    origin = Origin(frames[-1].filename, frames[-1].lineno or 0)
    lines = [f"{origin.file}:{origin.line}: {cause}", f"    {frames[-1].line}", *callers]
    if not has_data and "NoneType" in cause and re.search(r"\bdata\b", frames[-1].line or ""):
        lines.append("  the script reads `data`, but no --data was given")
    return "\n".join([*lines, *_cells_behind(error, origin)])


def _cells_behind(error: BaseException, origin: Origin) -> list[str]:
    """Python's own errors, such as a `KeyError`, do not say which row of a table they came from."""
    rows = sys.modules.get("sched_core.bridge.table_rows")
    if rows is None or isinstance(error, rows.TableError):
        return []
    return [f"  {cell}" for cell in rows.cells_behind(error, origin)]


def _is_users(file: str, package: str) -> bool:
    libraries = [sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")]
    installed = file.startswith("<") or any(Path(file).is_relative_to(folder) for folder in libraries)
    return not installed and package.partition(".")[0] not in _LIBRARIES
