"""Replace PyCSP3's reading of the user's source, from which it takes variables' names, comments and tags.

Its own walks and reads every frame of the stack at each call, and fails without a source file.
"""

import dis
import linecache
from typing import Any

from pycsp3.classes.main.variables import Variable
from pycsp3.tools import inspector

from sched_core.bridge.redirect import Function, redirect
from sched_core.errors import user_frame
from sched_core.recording import current

_LINES_READ = 1000


def install() -> None:
    @redirect(inspector._extract_code)
    def _code(_: Function, function_name: str) -> Any:
        frame = user_frame()
        lines, here = linecache.getlines(frame.f_code.co_filename, frame.f_globals), frame.f_lineno
        if function_name.startswith("Var"):
            return inspector.browse_code_bottom_to_top(
                lines[max(here - _LINES_READ, 0) : here][::-1], function_name
            )
        return inspector.browse_code_top_to_bottom(lines[here - 1 : here + _LINES_READ], function_name)

    @redirect(inspector.comments_and_tags_of_parameters_of)
    def _comments(native: Function, *, function_name: str, args: Any, no_extraction: bool = False) -> Any:
        def read() -> Any:
            try:
                return native(function_name=function_name, args=args, no_extraction=no_extraction)
            except (
                AssertionError,
                IndexError,
                RecursionError,
            ):  # a layout that it cannot parse has no comments
                return native(function_name=function_name, args=args, no_extraction=True)

        # Parsing takes milliseconds, and a `satisfy` in a loop would have its line parsed in each round.
        frame = user_frame()
        place = frame.f_code.co_filename, frame.f_code, frame.f_lineno
        found = current().once(("comments", place, function_name, len(args), no_extraction), read)
        return [[list(each) if isinstance(each, list) else each for each in part] for part in found]

    @redirect(inspector.extract_declaration_for)
    def _name(native: Function, function_name: str) -> Any:
        frame = user_frame()
        has_source = bool(linecache.getlines(frame.f_code.co_filename, frame.f_globals))
        try:
            name = native(function_name) if has_source else None
        except AssertionError:
            name = None
        names = name if isinstance(name, list) else [name]
        return name if all(str(each).isidentifier() and each for each in names) else _assigned_name()


def _assigned_name() -> str:
    """Return the name to which the user's code assigns the current call, or else a new one."""
    frame = user_frame()
    following = next(
        (step for step in dis.get_instructions(frame.f_code) if step.offset > frame.f_lasti), None
    )
    if following and following.opname.startswith("STORE_") and str(following.argval).isidentifier():
        return str(following.argval)
    number = len(Variable.name2obj)
    while f"x{number}" in Variable.name2obj:
        number += 1
    return f"x{number}"
