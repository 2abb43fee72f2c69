"""Have PyCSP3 read the command line and the data, with our records and with a parser's own errors.

PyCSP3 does both while it is imported, before anything can be patched. So when we are the first to import it,
it sees no command line, and `load_command_line` makes up for that later. When the script imported it first,
we read the data again, and hand the new records to whoever holds the old ones.
"""

import codecs
import io
import re
import sys
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import IO, Any

import pycsp3
from pycsp3 import compiler
from pycsp3.classes.entities import VarEntities
from pycsp3.compiler import Compilation
from pycsp3.dashboard import options
from pycsp3.problems.data import parsing
from pycsp3.tools import curser

from sched_core.bridge import LOADING_IS_PUT_OFF
from sched_core.bridge.membership import plain_operators
from sched_core.bridge.records import Record, is_misread_by_position, read_by_key
from sched_core.bridge.redirect import Function, redirect
from sched_core.errors import ModelError, user_frame
from sched_tables import is_table_file

_IMPORT_EARLIER = "import sched_core at the top of the script, so that the data is read by key"


def install() -> None:
    redirect(curser.convert_to_namedtuples)(_convert)
    redirect(curser.is_namedtuple)(lambda native, value: isinstance(value, Record) or native(value))
    redirect(compiler._load_dataparser)(_run_parser)
    compiler.open = parsing.open = _open
    if LOADING_IS_PUT_OFF:
        load_command_line(sys.argv[1:])
    elif isinstance(getattr(Compilation, "original_data", None), list | tuple | dict):
        _read_again(curser.convert_to_namedtuples.__wrapped__)


def load_command_line(words: Sequence[str]) -> None:
    """Take these words as PyCSP3's options, and set `pycsp3.data`. A parser still sees all of `sys.argv`."""
    parse = options.parse
    options.parse = lambda _: parse([word for word in words if word])  # it fails on an empty word
    try:
        Compilation.load()
    finally:
        del options.parse
    pycsp3.data = Compilation.data


def _open(file: str, mode: str = "r") -> IO[Any]:
    """PyCSP3 reads data in the locale's encoding, and takes a byte-order mark for text. Try Unicode first."""
    if mode != "r":
        return Path(file).open(mode)
    content = Path(file).read_bytes()
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return io.StringIO(content.decode("utf-16" if is_utf16 else "utf-8-sig"), newline=None)
    except UnicodeDecodeError:
        return io.TextIOWrapper(io.BytesIO(content))


def _convert(_: Function, data: Any) -> Any:
    return data if options.data_sober else read_by_key(_with_tables(data))


def _with_tables(data: Any) -> Any:
    """PyCSP3 leaves the words of `-data=` as text. Make tables of those that name one."""
    if options.dataparser or not options.data or not isinstance(data, dict):
        return data
    words = [options.data, *re.split(r"[\[\](),=]", options.data)]
    tables = [key for key, value in data.items() if isinstance(value, str) and is_table_file(value)]
    if not (named := [key for key in tables if data[key] in words]):
        return data
    from sched_core.bridge.table_files import TableFile  # most scripts read no table

    return data | {key: TableFile(data[key]) for key in named}


def _run_parser(native: Function, parser_file: str, data_value: str | None) -> Any:
    """PyCSP3 reports any failure as "not possible to correctly read the file". Raise the cause instead."""
    if not parser_file.endswith(".py"):
        raise ModelError(f"the parser {parser_file} must be a Python file that ends in .py")
    try:
        return native(parser_file, data_value)
    except ModelError as report:
        cause = report.__context__ or report
    raise cause


def _read_again(native_convert: Function) -> None:
    old = Compilation.original_data
    if options.data_sober or len(old) == 0:
        return
    try:
        # A parser may ask questions, so it must not run twice. What it read is still there.
        raw = parsing.data if options.dataparser else compiler._load_data()[0]
    except (AssertionError, OSError):  # the script has left the folder, or removed the file
        if _has_list_of_records(old):
            raise ModelError(f"{options.data} cannot be read again: {_IMPORT_EARLIER}") from None
        return
    by_position = not isinstance(old, dict)
    with plain_operators():
        is_untouched = old == (native_convert(raw) if by_position else raw)
    if is_untouched and not VarEntities.items:
        _replace(old, read_by_key(_with_tables(raw)))
    elif by_position and is_misread_by_position(raw):
        raise ModelError(
            "the script has used records whose keys differ, or come in different orders, and PyCSP3 has "
            f"read them by position: {_IMPORT_EARLIER}"
        )


def _has_list_of_records(value: Any) -> bool:
    if isinstance(value, list) and any(isinstance(each, tuple) for each in value):
        return True
    return isinstance(value, list | tuple) and any(map(_has_list_of_records, value))


def _replace(old: Any, new: Any) -> None:
    """Rebind each global name that holds the old data, or one of its lists, records or tables."""
    replacements = {id(old): new}
    for key in old if isinstance(old, dict) else range(len(old)):
        if isinstance(old[key], list | tuple | dict) or isinstance(new[key], PathLike):
            replacements[id(old[key])] = new[key]
    for namespace in _namespaces():
        for name, value in list(namespace.items()):
            if id(value) in replacements:
                namespace[name] = replacements[id(value)]
    Compilation.original_data = new
    Compilation.data = replacements.get(id(Compilation.data), Compilation.data)


def _namespaces() -> list[dict[str, Any]]:
    """Return the globals of each module that has imported `data`, and of the code that is importing us."""
    modules = [getattr(module, "__dict__", {}) for module in list(sys.modules.values())]
    found = [namespace for namespace in modules if isinstance(namespace, dict) and "data" in namespace]
    frame: Any = user_frame()
    while frame:
        found.append(frame.f_globals)
        frame = frame.f_back
    return found
