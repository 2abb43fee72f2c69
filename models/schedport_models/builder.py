"""The child process that builds a family's model or runs a user's script, and exports the result.

It takes one JSON request. It leaves `instance.xml` and `manifest.json` in the request's folder, or else
`error.txt` with a few lines for the user.
"""

import codecs
import json
import os
import sys
import traceback
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any, NoReturn

from schedport_models import example_file
from schedport_models.errors import DataError


def main() -> NoReturn:
    request = json.loads(sys.argv[1])
    folder = Path(request["folder"])

    def finish(*_: object, **__: object) -> NoReturn:
        _leave(folder, request["name"], lambda: _export(folder, request["encoding"]))

    def build() -> None:
        if request["kind"] == "family":
            _build_family(request["name"], request["variant"], request["data"])
        else:
            _run_script(request, finish)
        finish()

    _leave(folder, request["name"], build)


def _leave(folder: Path, model: str, step: Callable[[], None]) -> NoReturn:
    """Take the last step, and exit without PyCSP3's exit hook, which writes into the working directory."""
    try:
        step()
    except BaseException as error:
        (folder / "error.txt").write_text(_describe(error, model), encoding="utf-8", errors="replace")
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(0)


def _export(folder: Path, encoding: str | None) -> None:
    from sched_core import export, set_encoding

    if encoding:
        set_encoding(encoding)
    _original_export.get("export", export.export_model)(folder)


_original_export: dict[str, Callable[[Path], None]] = {}


def _build_family(family: str, variant: str, data: str | None) -> None:
    # Read first: once PyCSP3 has patched the built-in types, plain Python is much slower.
    instance = import_module(f"schedport_models.{family}.data").read(Path(data or example_file(family)))
    sys.argv = [""]
    import_module("sched_core")
    import_module(f"schedport_models.{family}.{variant}").build(instance)


def _run_script(request: dict[str, Any], on_solve: Callable[..., NoReturn]) -> None:
    script = request["name"]
    options = [f"-{key}={request[key]}" for key in ("data", "variant") if request[key] is not None]
    sys.argv = [str(Path(script).with_suffix(".py")), *options]
    import pycsp3

    from sched_core import export

    # A script that solves is taken as it stands at that call, be it to PyCSP3's solve or to ours.
    _original_export["export"] = export.export_model
    pycsp3.solve = export.export_model = on_solve
    sys.argv = [script, *options, *request["arguments"]]
    sys.path.insert(0, str(Path(script).resolve().parent))
    content = Path(script).read_bytes()
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    module = sys.modules["__main__"] = ModuleType("__main__")
    module.__file__ = script
    try:
        exec(compile(content.decode("utf-16") if wide else content, script, "exec"), vars(module))
    except SystemExit as stop:
        if stop.code:
            raise


def _describe(error: BaseException, model: str) -> str:
    if isinstance(error, DataError):
        return str(error)
    if isinstance(error, SyntaxError):
        return f"{error.filename or model}:{error.lineno}: {type(error).__name__}: {error.msg}"
    cause = f"{type(error).__name__}: {error}"
    home = Path(model).resolve().parent
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if frame.filename == model or Path(frame.filename).parent == home
    ]
    if not frames:
        return f"{model}: {cause}"
    return f"{frames[-1].filename}:{frames[-1].lineno}: {cause}\n    {frames[-1].line}"


if __name__ == "__main__":
    main()
