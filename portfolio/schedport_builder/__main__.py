"""Build the model of one JSON request, and reach its goal.

That is to `export` the model, to `trace` it, which exports it with the line of every statement, or to
`explain` its infeasibility.

The products are left in the request's folder, or else `error.txt` for the user.
"""

import json
import os
import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

from schedport.disk import HELPER_EXIT_CODE, is_disk_full
from schedport_builder.failures import describe
from schedport_builder.script import run_script
from schedport_models import example_file
from schedport_xcsp.collector import collect_rarely


def main(request: dict[str, Any]) -> NoReturn:
    def load_language() -> None:
        import_module("sched_core")
        if request["goal"] != "export":
            import_module("sched_core.export").record_origins()

    def finish() -> NoReturn:
        _last_step(request, lambda: _reach_goal(request))

    def build() -> None:
        name, data, variant = request["name"], request["data"], request["variant"]
        if request["kind"] == "family":
            _build_family(name, data, variant, load_language)
        elif request["kind"] == "script":
            run_script(name, data, variant, request["arguments"], load_language, finish)
        finish()

    _last_step(request, build)


def _last_step(request: dict[str, Any], step: Callable[[], None]) -> NoReturn:
    """Take the step, and exit without PyCSP3's exit hook, which writes into the working directory."""
    code = 0
    try:
        step()
    except BaseException as error:
        code = _report(error, request)
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(code)


def _report(error: BaseException, request: dict[str, Any]) -> int:
    """Leave the error for the user. Return the exit code, which tells of a full disk when no file can."""
    report = Path(request["folder"]) / "error.txt"
    try:
        text = describe(error, request["name"], has_data=bool(request["data"]))
        report.write_text(text, encoding="utf-8", errors="replace")
    except OSError as failure:
        if not is_disk_full(failure):
            raise
        return HELPER_EXIT_CODE
    return HELPER_EXIT_CODE if is_disk_full(error) else 0


def _build_family(family: str, data: str | None, variant: str, load_language: Callable[[], None]) -> None:
    # Read first: once PyCSP3 has patched the built-in types, plain Python is much slower.
    instance = import_module(f"schedport_models.{family}.data").read(Path(data or example_file(family)))
    sys.argv = [""]
    load_language()
    import_module(f"schedport_models.{family}.{variant}").build(instance)


def _reach_goal(request: dict[str, Any]) -> None:
    folder = Path(request["folder"])
    if request["encoding"] and request["kind"] != "xcsp3":  # the flag overrides the script's own choice
        import_module("sched_core").set_encoding(request["encoding"])
    if request["goal"] == "export":
        import_module("sched_core.export").export_model(folder)
        return
    from sched_model.storage import load_model, save_model

    if request["goal"] == "trace":
        model = import_module("sched_core.export").current_model(grouped=False)
        with import_module("sched_core.bridge.membership").plain_operators():
            save_model(model, folder / "model.json")
        return
    from schedport.explaining.premises import Premises
    from schedport_builder.conflicts import search_conflict

    if request["kind"] == "xcsp3":
        search_conflict(Premises(load_model(Path(request["name"])), request["name"]), folder)
        return
    model = import_module("sched_core.export").current_model(grouped=False)
    with import_module("sched_core.bridge.membership").plain_operators():
        search_conflict(Premises(model), folder)


collect_rarely()
main(json.loads(sys.argv[1]))
