"""Tables as bytes, which a spreadsheet opens as they were meant. Text never becomes a formula."""

import csv
import io
import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

from sched_tables.cells import Value
from sched_tables.columns import needs_guard

Rows = Sequence[Sequence[Value]]

# XML cannot hold these, so a workbook spells them out. Text that looks like that spelling is spelled out too.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f]|_(?=x[0-9A-Fa-f]{4}_)")
_NOT_UNICODE = re.compile("[\ud800-\udfff\ufffe\uffff]")
_WIDEST_COLUMN = 60


def shown(value: Value) -> str:
    """Return a value as text that spreadsheets read in every locale, such as `2027-01-04 08:00`."""
    if isinstance(value, datetime):
        return value.isoformat(" ", "auto" if value.second or value.microsecond else "minutes")
    if isinstance(value, timedelta):
        minutes, rest = divmod(abs(value), timedelta(minutes=1))
        seconds = f":{rest.total_seconds():09.6f}".rstrip("0").rstrip(".") if rest else ""
        return f"{'-' if value < timedelta() else ''}{minutes // 60}:{minutes % 60:02}{seconds}"
    return "" if value is None else str(value)


def csv_bytes(rows: Rows) -> bytes:
    """Text that a spreadsheet would run or alter gets a leading apostrophe, which reading takes off again."""

    def field(value: Value) -> Value:
        if isinstance(value, str):
            return f"'{value}" if needs_guard(value) else value
        return value if value is None or isinstance(value, int | float) else shown(value)

    return quoted_csv([[field(value) for value in row] for row in rows])


def quoted_csv(rows: Sequence[Sequence[object]]) -> bytes:
    """Return the rows as they are, so the caller must have guarded their text."""
    text = io.StringIO()
    # Quoting all text keeps it in one cell also where a semicolon or a tab separates cells.
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
    # Without the byte-order mark, Excel reads UTF-8 in the local code page.
    return text.getvalue().encode("utf-8-sig", errors="replace")


def workbook_bytes(sheets: dict[str, Rows]) -> bytes:
    """Return an `.xlsx` file with real dates and durations. The first row of each sheet is its header."""
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook()
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for column, values in enumerate(zip(*rows, strict=True), start=1):
            for row, value in enumerate(values, start=1):
                _fill(sheet.cell(row, column), value)
            sheet.cell(1, column).font = Font(bold=True)
            longest = max(len(shown(value)) for value in values)
            sheet.column_dimensions[get_column_letter(column)].width = min(longest + 4, _WIDEST_COLUMN)
        sheet.freeze_panes, sheet.auto_filter.ref = "A2", sheet.dimensions
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _fill(cell: Any, value: Value) -> None:
    if isinstance(value, datetime) and value.tzinfo:  # a date cell cannot hold an offset
        value = shown(value)
    if isinstance(value, str):
        cell.value = _UNWRITABLE.sub(
            lambda match: f"_x{ord(match[0]):04X}_", _NOT_UNICODE.sub("\ufffd", value)
        )
        # The type keeps `=A1` from being a formula now, and the format when the user edits the cell.
        cell.data_type, cell.number_format = "s", "@"
        return
    cell.value = value
    if isinstance(value, datetime):
        cell.number_format = "yyyy-mm-dd hh:mm:ss" if value.second else "yyyy-mm-dd hh:mm"
    elif isinstance(value, timedelta):
        cell.number_format = "[h]:mm:ss" if value.seconds % 60 else "[h]:mm"
