"""The text of a CSV file. Unicode marks itself, but a legacy code page is only known by its looks."""

import codecs
import re
from contextlib import suppress

from sched_tables.cells import TableError

_MARKED = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# What spreadsheets write outside Western Europe and the Americas.
_OTHER_PAGES = [
    *("cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "cp949", "cp950", "gbk", "cp850", "mac_roman"),
]
# Text in another code page, read as Western, has runs of accents and symbols, or symbols inside words.
_SYMBOL = r"[\xa1-\xa6\xa8\xaa-\xac\xaf\xb1\xb3\xb6\xb8\xb9\xbc-\xbf\u0192\u2020\u2021\u02c6\u2030\u02dc]"
_NOT_WESTERN = re.compile(rf"[^\x00-\x7f\xa0]{{3}}|[A-Za-z]{_SYMBOL}[A-Za-z]")
_CYRILLIC_WORD = re.compile(r"[\u0400-\u042f]?[\u0430-\u045f]+|[\u0400-\u042f]{1,3}")
_FOREIGN_WORD = re.compile(r"\w*[^\x00-\x7f]+\w*")


def decode(content: bytes, place: str) -> tuple[str, list[str]]:
    """Return the text, and a warning if its code page had to be guessed. Raises `TableError`."""
    encoding = next((name for mark, name in _MARKED if content.startswith(mark)), None)
    if encoding is None and content[:200].count(0) > len(content[:200]) / 3:  # UTF-16 without its mark
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        return content.decode(encoding or "utf-8"), []
    except UnicodeDecodeError as error:
        row = content.count(b"\n", 0, error.start) + 1
    page = None if encoding or _is_mostly_utf8(content) else _code_page(content)
    if page is None:
        raise TableError(f"{place}: row {row}: a letter is in an unknown encoding; save the file as UTF-8")
    text = content.decode(page)
    sample = next(iter(_FOREIGN_WORD.findall(text)), "")
    return text, [
        f"{place}: row {row}: the file is not Unicode, and was read as {page}, which gives {sample!r}. "
        "If that is wrong, save it as UTF-8"
    ]


def _is_mostly_utf8(content: bytes) -> bool:
    text = content.decode("utf-8", errors="replace")
    damaged = text.count("\ufffd")
    return sum(not letter.isascii() for letter in text) - damaged >= damaged


def _code_page(content: bytes) -> str | None:
    with suppress(UnicodeDecodeError):
        if not _NOT_WESTERN.search(content.decode("cp1252")):
            return "cp1252"
    from charset_normalizer import from_bytes

    # Numbers and ASCII names say nothing of the code page, and would drown the few cells that do.
    telling = b" ".join(cell for cell in re.split(rb'[,;\t\r\n"]', content) if not cell.isascii())
    matches = list(from_bytes(telling, cp_isolation=["cp1252", *_OTHER_PAGES]))
    pages = [match.encoding for match in matches]
    # The library needs a sentence or so to recognise a language. A few Cyrillic words show by their capitals.
    words = _FOREIGN_WORD.findall(telling.decode("cp1251", errors="replace"))
    if not (matches and matches[0].coherence) and all(map(_CYRILLIC_WORD.fullmatch, words)):
        pages.insert(0, "cp1251")
    for page in pages:
        with suppress(UnicodeDecodeError):
            content.decode(page)
            return page
    return None
