"""An exception in a model, as a few lines that point into the user's own code."""

import sysconfig
import traceback
from pathlib import Path

from schedport.errors import InputError
from schedport_models.errors import DataError
from schedport_xcsp.errors import FormatError, Unsupported

# A function of PyCSP3's that `sched_core` has redirected runs code from our files, wherever they lie.
_LIBRARIES = {"pycsp3", "sched_core", "sched_model", "schedport", "schedport_builder", "schedport_models"}
_READ_BY_INPUT = "EOF when reading a line"


def describe(error: BaseException, model: str) -> str:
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
    return "\n".join(
        [f"{frames[-1].filename}:{frames[-1].lineno}: {cause}", f"    {frames[-1].line}", *callers]
    )


def _is_users(file: str, package: str) -> bool:
    libraries = [sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")]
    installed = file.startswith("<") or any(Path(file).is_relative_to(folder) for folder in libraries)
    return not installed and package.partition(".")[0] not in _LIBRARIES
