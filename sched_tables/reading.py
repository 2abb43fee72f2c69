"""Open a file of tables, whichever kind it is."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from sched_tables.cells import Cell, Grid, Line, TableError
from sched_tables.csv_files import read_csv

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_GARBLED_MARK = "\ufeff".encode().decode("latin-1")


def read_grids(path: Path) -> list[Grid]:
    """Return the sheets of a workbook that have cells, or the one grid of a CSV file. Raises `TableError`."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise TableError(f"{path}: {error.strerror}") from None
    if content.startswith(_OLD_OFFICE) or path.suffix.lower() == ".ods":
        raise TableError(f"{path}: this kind of workbook is not read; save it as .xlsx, without a password")
    if not (content.startswith(_ZIP) or path.suffix.lower() in (".xlsx", ".xlsm")):
        return [_ungarbled(read_csv(path, content))]
    from sched_tables.workbooks import read_workbook

    if grids := read_workbook(path, content):
        return [_ungarbled(grid) for grid in grids]
    raise TableError(f"{path}: there is no table in it")


def _ungarbled(grid: Grid) -> Grid:
    """Undo the work of a spreadsheet that took a UTF-8 file for a Western one, and saved it again.

    The file's byte-order mark then shows as three letters in the first cell, which proves what happened.
    """
    first = next((cell for line in grid.lines for cell in line.cells if cell is not None), None)
    if not (isinstance(first, str) and first.startswith(_GARBLED_MARK)):
        return grid
    return replace(grid, lines=[Line(number, list(map(_as_utf8, cells))) for number, cells in grid.lines])


def _as_utf8(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return cell
    if cell.startswith(_GARBLED_MARK):  # behind the mark, the quotation marks were taken for text
        cell = cell.removeprefix(_GARBLED_MARK).strip('"')
    for code_page in ("cp1252", "latin-1"):
        with suppress(UnicodeError):
            return cell.encode(code_page).decode()
    return cell  # it was typed afterwards
