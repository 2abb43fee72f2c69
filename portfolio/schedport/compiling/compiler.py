"""Build a model in a child process, under the run's time limit."""

import json
import sys
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from schedport.compiling.source import ModelSource
from schedport.disk import HELPER_EXIT_CODE, DiskFull
from schedport.errors import InputError
from schedport.supervision.background import Background
from schedport.supervision.clock import Clock
from schedport.supervision.step import run_step
from schedport.textfiles import read_text
from schedport_xcsp.errors import FormatError

if TYPE_CHECKING:
    from schedport.compiling.problem import Problem

# The builder leaves one of these when it has exported a model.
_EXPORTS = ("model.json", "notes.json")


def compile_model(
    source: ModelSource,
    encoding: str | None,
    scratch: Path,
    clock: Clock,
    meanwhile: Callable[[], object] = lambda: None,
) -> "Problem":
    """`meanwhile` is work to do while a child process builds the model. Without one, it comes first.

    Raises `InputError`, `OutOfTime`, or `Unsupported` for an instance outside XCSP3-core.
    """
    if source.kind in ("posted", "xcsp3"):
        meanwhile()
    else:
        run_builder(source, encoding, scratch, clock, "export", _EXPORTS, meanwhile)
    if source.kind == "posted":
        _export_posted(encoding, scratch)
    from schedport.compiling.problem import Problem  # only now, so that the builder starts sooner

    def load() -> Problem:
        return (
            Problem.from_file(Path(source.name)) if source.kind == "xcsp3" else Problem.from_folder(scratch)
        )

    try:
        return Background(load).wait(clock)
    except FormatError as error:
        raise InputError(str(error)) from None


def _export_posted(encoding: str | None, scratch: Path) -> None:
    # By name, since only a process that has built a model should load PyCSP3.
    language = import_module("sched_core")
    own_encoding = import_module("sched_core.recording").current().encoding
    try:
        language.set_encoding(encoding or own_encoding)
        import_module("sched_core.export").export_model(scratch, warn=True)
    except language.ModelError as error:
        raise InputError(str(error)) from None
    finally:
        language.set_encoding(own_encoding)  # the option is for this call alone


def run_builder(
    source: ModelSource,
    encoding: str | None,
    scratch: Path,
    clock: Clock,
    goal: str,
    products: tuple[str, ...],
    meanwhile: Callable[[], object] = lambda: None,
) -> None:
    """Have the builder leave one of the `products` in `scratch`. Raises `InputError` or `OutOfTime`."""
    if source.kind == "script" and source.data and source.data.lower().endswith(".json"):
        source = replace(source, data=_plain_json(source.data, scratch, _has_parser(source)))
    request = json.dumps({**asdict(source), "encoding": encoding, "folder": str(scratch), "goal": goal})
    command = [sys.executable, "-P", "-m", "schedport_builder", request]
    # Our stdout is for the result alone.
    code = run_step(command, scratch, clock, partial(print, file=sys.stderr), meanwhile)
    report = scratch / "error.txt"
    if code == HELPER_EXIT_CODE:
        told = report.read_text(encoding="utf-8", errors="replace") if report.exists() else ""
        raise DiskFull.at(f"building the model in {scratch}", told or "no room is left")
    if report.exists():
        raise InputError(report.read_text(encoding="utf-8"))
    if not any((scratch / name).exists() for name in products):
        raise InputError(f"{source.name}: the model's process ended early, with exit code {code}")


def _has_parser(source: ModelSource) -> bool:
    return any(word.lower().startswith(("-parser=", "-dataparser=")) for word in source.arguments)


def _plain_json(data: str, scratch: Path, has_parser: bool) -> str:
    """Return the file, or a copy of it in the only form that PyCSP3 reads: plain UTF-8, named `.json`."""
    path = Path(data)
    text = read_text(path)
    try:
        json.loads(text)
    except json.JSONDecodeError as error:
        if not has_parser:  # which may well read a dialect of JSON
            raise InputError(f"{path}: line {error.lineno}: not valid JSON: {error.msg}") from None
    if path.read_bytes() == text.encode() and path.suffix == ".json" and not data.startswith("http"):
        return data
    copy = scratch / "data" / path.with_suffix(".json").name
    copy.parent.mkdir(exist_ok=True)
    copy.write_text(text, encoding="utf-8")
    return str(copy)
