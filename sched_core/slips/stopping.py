"""`schedport run` takes the model as it stands at the script's first `solve`. Say so if more was to come.

What follows that call never runs, so only the script's text can tell.
"""

import ast
import linecache
from collections.abc import Iterator
from types import FrameType

from sched_core.errors import Origin
from sched_core.recording import current

_CHANGES = dict.fromkeys(["satisfy", "minimize", "maximize", "unpost"])
_FUNCTIONS = ast.FunctionDef, ast.AsyncFunctionDef


def note_stop(solving: FrameType, script: str) -> None:
    """`solving` is the frame that called `solve`, and `script` the file that was run."""
    origin = Origin(solving.f_code.co_filename, solving.f_lineno)
    frame: FrameType | None = solving
    while frame:
        file = frame.f_code.co_filename
        if (file == script or file == origin.file) and (line := _next_change(file, frame.f_lineno)):
            current().journal.note(
                "stop",
                origin,
                f"the script was stopped at this first solve(), so the change to the model at "
                f"{Origin(file, line)} is left out. To run all its steps, start it with python, where "
                "schedport.solve() can solve each",
            )
            return
        frame = frame.f_back


def _next_change(file: str, line: int) -> int | None:
    """Return the line of a call that would change the model after this line."""
    try:
        tree = ast.parse("".join(linecache.getlines(file)))
    except SyntaxError:
        return None
    changers = dict(_CHANGES)
    for node in ast.walk(tree):
        if isinstance(node, _FUNCTIONS) and any(name in _CHANGES for name, _ in _calls(node.body)):
            changers[node.name] = None
    calls = _calls(list(_still_to_run(tree.body, line)))
    return min((at for name, at in calls if name in changers), default=None)


def _still_to_run(block: list[ast.stmt], line: int) -> Iterator[ast.stmt]:
    """Yield the statements that may run after the one at this line, before its function returns."""
    for position, statement in enumerate(block):
        if not statement.lineno <= line <= (statement.end_lineno or statement.lineno):
            continue
        function = _innermost_function(statement, line)
        if function:
            yield from _still_to_run(function.body, line)
            return
        inner = _blocks(statement)
        is_in_header = bool(inner) and line < inner[0][0].lineno
        repeats = isinstance(statement, ast.While) or (isinstance(statement, ast.For) and not is_in_header)
        for each in inner:
            yield from each if is_in_header or repeats else _still_to_run(each, line)
        yield from block[position + 1 :]


def _innermost_function(statement: ast.stmt, line: int) -> ast.FunctionDef | ast.AsyncFunctionDef | None:
    functions = [node for node in ast.walk(statement) if isinstance(node, _FUNCTIONS)]
    around = [node for node in functions if node.lineno <= line <= (node.end_lineno or node.lineno)]
    return max(around, key=lambda node: node.lineno, default=None)


def _blocks(statement: ast.stmt) -> list[list[ast.stmt]]:
    """Return the lists of statements directly inside this one, such as the branches of an `if`."""
    blocks = [getattr(statement, name, []) for name in ("body", "orelse", "finalbody")]
    blocks += [part.body for name in ("cases", "handlers") for part in getattr(statement, name, [])]
    return [block for block in blocks if block]


def _calls(statements: list[ast.stmt]) -> Iterator[tuple[str, int]]:
    """Yield the name and the line of each call, without those in functions that are only defined."""
    pending: list[ast.AST] = list(statements)
    while pending:
        node = pending.pop()
        if isinstance(node, ast.Call):
            yield getattr(node.func, "id", None) or getattr(node.func, "attr", ""), node.lineno
        if not isinstance(node, _FUNCTIONS):
            pending.extend(ast.iter_child_nodes(node))
