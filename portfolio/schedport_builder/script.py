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

# An option of PyCSP3's, in any letter case, or a word without a dash, which a parser may ask for. PyCSP3
# would warn of the other words, such as `--from` and `-n`, though they are meant for the script.
_FOR_PYCSP3 = re.compile(r"-[A-Za-z_]{2,}(=.+)?|[^-].*", re.DOTALL)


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
    words = [*options, *arguments]
    # The language loads before the script's folder is searched, where a `calendar.py` would hide Python's.
    sys.argv = [""]
    load_language()
    _intercept_solving(script, on_solve)
    sys.path.insert(0, str(Path(script).resolve().parent))
    sys.argv = [str(Path(script).with_suffix(".py")), *words]  # PyCSP3 refuses the ending `.PY`
    import_module("sched_core.bridge.loading").load_command_line([*filter(_FOR_PYCSP3.fullmatch, words)])
    sys.argv = [script, *words]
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


def _intercept_solving(script: str, on_solve: Callable[[], NoReturn]) -> None:
    solve_named_model = schedport.solve

    def stop() -> NoReturn:
        caller_of_solve = sys._getframe(2)
        import_module("sched_core.slips.stopping").note_stop(caller_of_solve, script)
        on_solve()

    def solve(model: Any = None, **options: Any) -> schedport.Result:
        return stop() if model is None else solve_named_model(model, **options)

    vars(schedport)["solve"] = solve
    vars(import_module("pycsp3"))["solve"] = lambda **_: stop()
