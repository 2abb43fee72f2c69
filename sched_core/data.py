"""Tables that a script opens itself."""

from os import PathLike
from typing import Any


def load_table(path: str | PathLike[str]) -> Any:
    """Return a CSV file or a workbook as `--data` gives it: a list of records, or one for each sheet."""
    from sched_core.bridge.table_files import TableFile  # most scripts read no table

    return TableFile(path)
