"""A report in the terminal."""

from rich import box
from rich.console import Console
from rich.table import Table as RichTable

from schedport.display.console import make_console, plain
from schedport.report.table import Report, Table, cell_text, is_best

_WIDEST_TEXT = 60


def print_report(report: Report) -> None:
    console = make_console()
    console.print(plain(report.title, "bold"))
    for table in report.tables:
        if table.alert:
            _print_table(console, table)
            console.print()
    for line in report.summary:
        console.print(plain(line))
    for table in report.tables:
        if not table.alert:
            _print_table(console, table)


def _print_table(console: Console, table: Table) -> None:
    console.print()
    console.print(plain(table.title, "bold red" if table.alert else "bold"))
    console.print(plain(table.note, "dim"))
    for columns in _fitting(table, console.width):
        grid = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
        for i in columns:
            grid.add_column(
                plain(table.header[i]),
                justify="right" if table.numeric_columns()[i] else "left",
                max_width=_width(table, i) if console.is_terminal else None,
                overflow="fold",
            )
        for row in table.rows:
            grid.add_row(*(plain(cell_text(row[i]), "bold" if is_best(row[i]) else "") for i in columns))
        console.print(grid, new_line_start=True)


def _width(table: Table, column: int) -> int:
    """Headings wrap, and so does long text. Numbers and names stay whole."""
    texts = [*table.header[column].split(), *(cell_text(row[column]) for row in table.rows)]
    return min(max(plain(text).cell_len for text in ["-", *texts]), _WIDEST_TEXT)


def _fitting(table: Table, width: int) -> list[list[int]]:
    """Split a table that is too wide into parts, each of which repeats the leading names."""
    numeric = table.numeric_columns()
    names = list(range(numeric.index(True) if any(numeric) and table.rows else len(numeric)))
    parts = [list(names)]
    for column in range(len(names), len(numeric)):
        if parts[-1] != names and sum(_width(table, i) + 2 for i in [*parts[-1], column]) > width:
            parts.append(list(names))
        parts[-1].append(column)
    return parts
