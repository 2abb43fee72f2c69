"""Build the model of one JSON request.

This leaves `instance.xml` and `manifest.json` in the request's folder, or else `error.txt` for the user.
"""

import json
import os
import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

from schedport_builder.failures import describe
from schedport_builder.script import run_script
from schedport_models import example_file


def main(request: dict[str, Any]) -> NoReturn:
    def finish() -> NoReturn:
        _last_step(request, lambda: _export(request))

    def build() -> None:
        if request["kind"] == "family":
            _build_family(request["name"], request["variant"], request["data"])
        else:
            run_script(request["name"], request["data"], request["variant"], request["arguments"], finish)
        finish()

    _last_step(request, build)


def _last_step(request: dict[str, Any], step: Callable[[], None]) -> NoReturn:
    """Take the step, and exit without PyCSP3's exit hook, which writes into the working directory."""
    try:
        step()
    except BaseException as error:
        report = Path(request["folder"]) / "error.txt"
        report.write_text(describe(error, request["name"]), encoding="utf-8", errors="replace")
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(0)


def _build_family(family: str, variant: str, data: str | None) -> None:
    # Read first: once PyCSP3 has patched the built-in types, plain Python is much slower.
    instance = import_module(f"schedport_models.{family}.data").read(Path(data or example_file(family)))
    sys.argv = [""]
    import_module("sched_core")
    import_module(f"schedport_models.{family}.{variant}").build(instance)


def _export(request: dict[str, Any]) -> None:
    from sched_core import set_encoding
    from sched_core.export import export_model

    if request["encoding"]:
        set_encoding(request["encoding"])
    export_model(Path(request["folder"]))


main(json.loads(sys.argv[1]))
