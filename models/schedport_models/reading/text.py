"""A data file as numbered lines, however an editor saved it."""

import codecs
import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from schedport_models.errors import DataError

# Quoted text is matched first, so that a comment sign inside it is kept.
_QUOTED_OR_COMMENT = re.compile(r"""("(?:[^"\\\n]|\\.)*"|'[^'\n]*')|/\*(?s:.*?)\*/|(?:[#%]|//).*""")
_PADDING = " \t\f\v\xa0\x1a\ufeff"


class Line(NamedTuple):
    path: Path
    number: int
    text: str

    def error(self, cause: str) -> DataError:
        return DataError(f"{self.path}: line {self.number}: {cause}")


def read_lines(path: Path) -> list[Line]:
    """Return the lines that hold something besides comments. There is at least one."""
    text = _QUOTED_OR_COMMENT.sub(lambda found: found[1] or " " + "\n" * found[0].count("\n"), _decode(path))
    rows = (row.strip(_PADDING).strip() for row in text.split("\n"))
    lines = [Line(path, number, row) for number, row in enumerate(rows, 1) if row]
    if not lines:
        raise Line(path, 1, "").error("the file holds no data")
    return lines


def read_comments(path: Path) -> list[Line]:
    """Return the lines that begin with a comment."""
    lines = (Line(path, number, row.strip()) for number, row in enumerate(_decode(path).split("\n"), 1))
    return [line for line in lines if line.text.startswith(("#", "%", "//"))]


def skip_title(lines: list[Line], is_data: Callable[[str], object], expected: str) -> list[Line]:
    """Return the lines from the first one that looks like data."""
    for position, line in enumerate(lines):
        if is_data(line.text):
            return lines[position:]
    raise lines[0].error(f"expected {expected}, but found {quote(lines[0].text)}")


def quote(text: str) -> str:
    """Return a piece of the file in a form that is short and safe to print."""
    return repr(text if len(text) <= 40 else f"{text[:37]}...")


def _decode(path: Path) -> str:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise DataError(f"{path}: {error.strerror}") from None
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif 0 in content[:2]:
        encoding = "utf-16-le" if content[0] else "utf-16-be"
    else:
        encoding = "utf-8-sig"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        # An older editor's accents, in a comment or a name. Latin-1 keeps different names different.
        text = content.removeprefix(codecs.BOM_UTF8).decode("latin-1")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = Line(path, text.count("\n", 0, text.index("\0")) + 1, "")
        raise line.error("not UTF-8 or UTF-16 text; unpack the file, or save it as plain text")
    return text
