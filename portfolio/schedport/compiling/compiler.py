"""Build a model in a child process, under the run's time limit."""

import json
import sys
from collections.abc import Callable
from dataclasses import asdict, replace
from importlib import import_module
from pathlib import Path

from schedport.compiling.problem import Problem
from schedport.compiling.source import ModelSource
from schedport.errors import InputError
from schedport.supervision.background import Background
from schedport.supervision.clock import Clock
from schedport.supervision.process import Supervised, wait_for
from schedport.textfiles import read_text
from schedport_xcsp.errors import FormatError
from schedport_xcsp.reader import read_instance


class OutOfTime(Exception):
    """The limit or an interruption came before the model was ready."""


def compile_model(source: ModelSource, encoding: str | None, scratch: Path, clock: Clock) -> Problem:
    """Raises `InputError`, `OutOfTime`, or `Unsupported` for an instance outside XCSP3-core."""
    if source.kind == "xcsp3":
        path = Path(source.name)
        return _read(lambda: Problem(path.resolve(), read_instance(path)), clock)
    if source.kind == "posted":
        _export_posted(encoding, scratch)
    else:
        _run_builder(source, encoding, scratch, clock)
    return _read(lambda: Problem.from_folder(scratch), clock)


def _read(load: Callable[[], Problem], clock: Clock) -> Problem:
    reading = Background(load)
    while not reading.done(wait=0.1):
        if clock.over:
            raise OutOfTime
    try:
        return reading.result()
    except FormatError as error:
        raise InputError(str(error)) from None


def _export_posted(encoding: str | None, scratch: Path) -> None:
    # By name, since only a process that has built a model should load PyCSP3.
    language = import_module("sched_core")
    try:
        if encoding:
            language.set_encoding(encoding)
        import_module("sched_core.export").export_model(scratch)
    except language.ModelError as error:
        raise InputError(str(error)) from None


def _run_builder(source: ModelSource, encoding: str | None, scratch: Path, clock: Clock) -> None:
    if source.kind == "script" and source.data and source.data.lower().endswith(".json"):
        source = replace(source, data=_plain_json(source.data, scratch))
    request = json.dumps({**asdict(source), "encoding": encoding, "folder": str(scratch)})
    builder = Supervised([sys.executable, "-P", "-m", "schedport_builder", request], scratch)
    try:
        while builder.exit is None:
            if clock.over:
                raise OutOfTime
            wait_for([builder], 0.1)
            for line in builder.poll():
                print(line, file=sys.stderr)  # stdout is for the result alone
    finally:
        builder.close()
    if (report := scratch / "error.txt").exists():
        raise InputError(report.read_text(encoding="utf-8"))
    if not (scratch / "manifest.json").exists():
        raise InputError(
            f"{source.name}: the model's process ended early, with exit code {builder.exit.code}"
        )


def _plain_json(data: str, scratch: Path) -> str:
    """Return the file, or a copy of it in the only form that PyCSP3 reads: plain UTF-8, named `.json`."""
    path = Path(data)
    text = read_text(path)
    try:
        json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}: line {error.lineno}: not valid JSON: {error.msg}") from None
    if path.read_bytes() == text.encode() and path.suffix == ".json" and not data.startswith("http"):
        return data
    copy = scratch / "data" / path.with_suffix(".json").name
    copy.parent.mkdir(exist_ok=True)
    copy.write_text(text, encoding="utf-8")
    return str(copy)
