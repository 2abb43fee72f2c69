"""The grids of an Excel workbook, with the values that its user sees."""

import io
import re
import warnings
import zipfile
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Any

import openpyxl

from sched_tables.cells import Cell, Grid, Line, TableError, Unreadable, text_of

_NOT_CALCULATED = Unreadable(
    "its formula has no stored value; open the workbook in a spreadsheet and save it"
)
_ESCAPED_LETTER = re.compile(r"_x(00[01][0-9A-Fa-f]|005[Ff])_")


def read_workbook(path: Path, content: bytes) -> list[Grid]:
    """Return a grid for each sheet that has cells, with the hidden ones last. Raises `TableError`."""
    # A cell holds a formula and its last value, and openpyxl shows only one of the two at a time.
    book = _load(path, content, values_only=False)
    formulas = [
        (sheet.title, position)
        for sheet in book.worksheets
        for position, cell in sheet._cells.items()
        if cell.data_type == "f"
    ]
    if formulas:
        book = _load(path, content, values_only=True)
    uncalculated = _uncalculated(book, formulas, content)
    sheets = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
    grids = [_grid(sheet, f"{path}, sheet {sheet.title!r}", uncalculated) for sheet in sheets]
    return [grid for grid in grids if grid.lines]


def _load(path: Path, content: bytes, values_only: bool) -> Any:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # they are about styles and extensions, which hold no data
            return openpyxl.load_workbook(io.BytesIO(content), data_only=values_only, keep_links=False)
    except Exception as error:  # a damaged file fails in the zip, the XML or the reader, each in its own way
        raise TableError(f"{path}: not a readable .xlsx workbook ({error})") from None


Address = tuple[str, tuple[int, int]]


def _uncalculated(book: Any, formulas: list[Address], content: bytes) -> set[Address]:
    """Programs that write formulas cannot calculate them. They store no value, or 0 and a plea to do so."""
    cells = {(title, position): book[title].cell(*position) for title, position in formulas}
    if cells and not any(cell.value for cell in cells.values()):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            parts = [archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml")]
        if any(b'fullCalcOnLoad="1"' in part for part in parts):
            return set(cells)
    # A formula that gave empty text has the type "str".
    return {address for address, cell in cells.items() if cell.value is None and cell.data_type != "str"}


def _grid(sheet: Any, place: str, uncalculated: set[Address]) -> Grid:
    # Only the stored cells are visited: one stray format can stretch a sheet to a million rows.
    filled: dict[tuple[int, int], Cell] = {}
    for position, cell in sheet._cells.items():
        value = _NOT_CALCULATED if (sheet.title, position) in uncalculated else _value(cell)
        if value is not None:
            filled[position] = value
    notes = _spread_merged_cells(sheet, filled, place)
    rows: dict[int, list[Cell]] = {}
    for (row, column), value in sorted(filled.items()):
        cells = rows.setdefault(row, [])
        cells += [None] * (column - 1 - len(cells)) + [value]
    return Grid(sheet.title, place, [Line(*row) for row in rows.items()], warnings=notes)


def _spread_merged_cells(sheet: Any, filled: dict[tuple[int, int], Cell], place: str) -> list[str]:
    """A cell that spans rows belongs to each. One that spans columns cannot be the value of them all."""
    notes = []
    for merged in sorted(sheet.merged_cells.ranges, key=lambda merged: merged.bounds):
        value = filled.get((merged.min_row, merged.min_col))
        if value is None:
            continue
        covered = Unreadable(f"it is part of the merged cells {merged.coord}; unmerge them")
        for row, column in merged.cells:
            filled[row, column] = value if column == merged.min_col else covered
        if merged.max_row > merged.min_row and merged.max_col == merged.min_col:
            notes.append(
                f"{place}: row {merged.min_row}: merged cells count for each of their rows, "
                f"such as {text_of(value)!r} in {merged.coord}"
            )
    return notes[:1]


def _value(cell: Any) -> Cell:
    value, shape = cell.value, cell.number_format
    if value is None:
        return None
    if cell.data_type == "e":
        return Unreadable(f"it holds the error {value}")
    if isinstance(value, str):
        text = _ESCAPED_LETTER.sub(lambda match: chr(int(match[1], 16)), value)
        return text if text.strip() else None
    if isinstance(value, time):
        return datetime.combine(datetime.min, value) - datetime.min
    if isinstance(value, datetime):
        return value.date() if value.time() == time() and "h" not in shape.lower() else value
    if type(value) is int and re.fullmatch("00+", shape):  # an id such as 007, padded by its format
        return f"{value:0{len(shape)}}"
    return value if isinstance(value, int | float | timedelta) else str(value)
