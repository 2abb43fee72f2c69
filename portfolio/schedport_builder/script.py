"""Run a user's script as Python would, up to its end or its first call to `solve`."""

import linecache
import re
import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any, NoReturn

import schedport
from schedport.textfiles import read_text

_PYCSP3_OPTION = re.compile(r"-[a-z_]{3,}(=.+)?")


def run_script(
    script: str,
    data: str | None,
    variant: str | None,
    arguments: Sequence[str],
    load_language: Callable[[], None],
    on_solve: Callable[[], NoReturn],
) -> None:
    code = compile(_source(script), script, "exec")
    options = [
        f"-{key}={value}" for key, value in (("data", data), ("variant", variant)) if value is not None
    ]
    # PyCSP3 reads its options when it is imported, and stumbles over those meant for the script.
    sys.argv = [str(Path(script).with_suffix(".py")), *options, *filter(_PYCSP3_OPTION.fullmatch, arguments)]
    load_language()
    _intercept_solving(on_solve)
    sys.argv = [script, *options, *arguments]
    sys.path.insert(0, str(Path(script).resolve().parent))
    module = sys.modules["__main__"] = ModuleType("__main__")
    module.__file__ = script
    try:
        exec(code, vars(module))
    except SystemExit as stop:
        if stop.code:
            raise


def _source(script: str) -> str:
    try:
        text = decode_source(Path(script).read_bytes())
    except (SyntaxError, UnicodeDecodeError):
        text = read_text(Path(script))
    # PyCSP3 finds variables' names in the source, which it could not decode from UTF-16 itself.
    linecache.cache[script] = (len(text), None, text.splitlines(keepends=True), script)
    return text


def _intercept_solving(on_solve: Callable[[], NoReturn]) -> None:
    solve_named_model = schedport.solve

    def solve(model: Any = None, **options: Any) -> schedport.Result:
        return on_solve() if model is None else solve_named_model(model, **options)

    vars(schedport)["solve"] = solve
    vars(import_module("pycsp3"))["solve"] = lambda **_: on_solve()
