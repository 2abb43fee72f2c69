"""CSV files that a spreadsheet opens as they were meant."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from sched_tables.writing import quoted_csv
from schedport.outputs import write_file
from schedport.result import Result, Solution

_MISREAD = re.compile(
    r"""
      [\s\x00]* [=+\-@\uff1d\uff0b\uff0d\uff20] | [\t\r\n]      # run as a formula
    | \d{1,2} [-/:] \d{1,2} ([-/:] \d{1,4})? \Z                 # turned into a date or a time
    | (0\d+ | \d+[eE]\d+ | \d{16,}) \Z                          # turned into a number that reads differently
    """,
    re.VERBOSE,
)


def write_csv(path: str | Path, rows: Iterable[Sequence[object]]) -> None:
    """Write the rows, the header among them. Raises `InputError`.

    Numbers stay numbers and None is an empty cell. Text that a spreadsheet would run or alter gets a
    leading apostrophe.
    """
    write_file(path, quoted_csv([[_cell(each) for each in row] for row in rows]))


def _cell(value: object) -> object:
    if value is None or isinstance(value, int | float):
        return value
    text = str(value)
    return f"'{text}" if _MISREAD.match(text) else text


def write_schedule(result: Result, path: str | Path) -> None:
    """Write one line for each interval, or for each variable of a model that has no intervals.

    A run without a solution leaves the header alone, so that no earlier schedule passes for its answer.
    """
    solutions = result.solutions or [Solution(result.intervals, result.values)]
    by_variable = bool(solutions[0].values) and not solutions[0].intervals
    header = ["variable", "value"] if by_variable else ["interval", "start", "end", "length", "present"]
    tables = [list(each.values.items() if by_variable else _interval_rows(each)) for each in solutions]
    if result.solutions is None:
        write_csv(path, [header, *tables[0]])
    else:
        numbered = [[number, *row] for number, table in enumerate(tables, start=1) for row in table]
        write_csv(path, [["solution", *header], *numbered])


def _interval_rows(solution: Solution) -> Iterator[Sequence[object]]:
    for name, span in solution.intervals.items():
        yield (name, span.start, span.end, span.end - span.start, 1) if span else (name, None, None, None, 0)
