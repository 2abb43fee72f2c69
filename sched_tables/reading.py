"""Open a file of tables, whichever kind it is."""

from pathlib import Path

from sched_tables.cells import Grid, TableError
from sched_tables.csv_files import read_csv

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_grids(path: Path) -> list[Grid]:
    """Return the sheets of a workbook that have cells, or the one grid of a CSV file. Raises `TableError`."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise TableError(f"{path}: {error.strerror}") from None
    if content.startswith(_OLD_OFFICE) or path.suffix.lower() == ".ods":
        raise TableError(f"{path}: this kind of workbook is not read; save it as .xlsx, without a password")
    if not (content.startswith(_ZIP) or path.suffix.lower() in (".xlsx", ".xlsm")):
        return [read_csv(path, content)]
    from sched_tables.workbooks import read_workbook

    if grids := read_workbook(path, content):
        return grids
    raise TableError(f"{path}: there is no table in it")
