"""The rows of a plan as a table: for a file, for the terminal, or as a DataFrame."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from sched_model.timescale import Timescale
from sched_tables.cells import Value
from sched_tables.writing import csv_bytes, workbook_bytes
from schedport.errors import InputError
from schedport.outputs import check_writable, write_file
from schedport.tasks.rows import PlannedTask

_TIMES, _DURATIONS = ("start", "end", "setup_start"), ("setup", "lateness")


def columns_of(tasks: Sequence[PlannedTask]) -> list[str]:
    """Setup and lateness are only there if some task has them."""
    optional = (*_DURATIONS, "setup_start")
    extras = [name for name in optional if any(getattr(task, name) is not None for task in tasks)]
    return ["task", "resource", "start", "end", *extras]


def _value(task: PlannedTask, column: str, timescale: Timescale | None) -> Any:
    value = getattr(task, column)
    if value is None or timescale is None or column not in (*_TIMES, *_DURATIONS):
        return value
    return timescale.moment(value) if column in _TIMES else timescale.duration(value)


def table_rows(tasks: Sequence[PlannedTask], timescale: Timescale | None) -> list[list[Value]]:
    """Return the header and the rows, with the times that the clock on the wall shows."""
    columns = columns_of(tasks)
    rows = [[_on_the_wall(_value(task, column, timescale)) for column in columns] for task in tasks]
    return [list(columns), *rows]


def _on_the_wall(value: Value) -> Value:
    """Spreadsheets know no time zones. Only the hour that repeats as summer time ends keeps its offset."""
    if isinstance(value, datetime) and value.replace(fold=0).utcoffset() == value.replace(fold=1).utcoffset():
        return value.replace(tzinfo=None)
    return value


def check_table_path(path: Path) -> None:
    """Raise `InputError` now if the table could not be written later."""
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"{path}: a table is a .csv or an .xlsx file")
    check_writable(path)


def write_table(tasks: Sequence[PlannedTask], timescale: Timescale | None, path: Path) -> None:
    """Raises `InputError`."""
    rows = table_rows(tasks, timescale)
    write_file(path, workbook_bytes({"Plan": rows}) if path.suffix.lower() == ".xlsx" else csv_bytes(rows))


def data_frame(tasks: Sequence[PlannedTask], timescale: Timescale | None) -> Any:
    """Times keep their zone here. A column has its type even where no task has a value for it."""
    try:
        import pandas
    except ModuleNotFoundError:
        raise ModuleNotFoundError("a DataFrame needs pandas: pip install 'schedport[pandas]'") from None
    kinds: dict[str, Any] = dict.fromkeys((*_TIMES, *_DURATIONS), "Int64")
    if timescale:
        zone = timescale.moment(0).tzinfo
        kinds |= dict.fromkeys(_TIMES, pandas.DatetimeTZDtype("us", zone) if zone else "datetime64[us]")
        kinds |= dict.fromkeys(_DURATIONS, "timedelta64[us]")
    columns = {
        name: pandas.Series([_value(task, name, timescale) for task in tasks], dtype=kinds.get(name))
        for name in columns_of(tasks)
    }
    return pandas.DataFrame(columns)
