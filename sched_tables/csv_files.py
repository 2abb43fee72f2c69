"""The grid of a CSV file, whichever separator and encoding it was saved with."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from sched_tables.cells import Cell, Grid, Line, TableError
from sched_tables.decoding import decode

# A comma comes last, since it also occurs inside numbers.
_SEPARATORS = "\t;|,"
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_FENCE = re.compile(r"^```\w*$", re.MULTILINE)
_SAMPLE_ROWS = 200


def read_csv(path: Path, content: bytes) -> Grid:
    """Raises `TableError`."""
    text, warnings = decode(content, str(path))
    text = _FENCE.sub("", text.replace("\r\n", "\n").replace("\r", "\n"))
    if declared := _SEPARATOR_LINE.match(text):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = max(_SEPARATORS, key=lambda each: _regularity(text, each))
        separator = separator if _regularity(text, separator) else ","
    lines: list[Line] = []
    try:
        for number, fields in enumerate(_rows(text, separator), start=1):
            cells: list[Cell] = [field if field.strip() else None for field in fields]
            lines.append(Line(number, cells))
    except csv.Error as error:
        raise TableError(f"{path}: row {len(lines) + 1}: check the quotation marks ({error})") from None
    return Grid(path.stem, str(path), lines, separator, warnings)


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    """Be strict, or an unclosed quotation mark would swallow the rows below it."""
    unpadded = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', text, flags=re.MULTILINE)
    return csv.reader(io.StringIO(unpadded), delimiter=separator, skipinitialspace=True, strict=True)


def _regularity(text: str, separator: str) -> int:
    """Count the first rows that this separator splits into one and the same number of cells."""
    widths: Counter[int] = Counter()
    with suppress(csv.Error):
        for row in islice(_rows(text, separator), _SAMPLE_ROWS):
            if any(cell.strip() for cell in row):
                widths[len(row)] += 1
    unsplit = widths.pop(1, 0)
    # In a table of one column, a few cells may hold the character by chance.
    return max(widths.values(), default=0) if widths.total() >= min(unsplit, 2) else 0
