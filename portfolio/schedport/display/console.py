"""Consoles and tables in which users' text stays text."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from sched_draw.text import printable

_LONGEST_LISTING = 40


def make_console(stderr: bool = False) -> Console:
    console = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 10_000  # a file or a pipe gets whole lines
    return console


def plain(value: object, style: str = "") -> Text:
    """Return the value as text that holds neither markup nor control characters. None is a dash."""
    return Text("-" if value is None else printable(str(value)), style)


def make_table(headers: Sequence[str], rows: Iterable[Sequence[object]], left: int = 1) -> Table:
    """Return a table whose first `left` columns are aligned left, and the others right."""
    table = Table(
        box=box.SIMPLE_HEAD if make_console().is_terminal else None, show_edge=False, pad_edge=False
    )
    for position, header in enumerate(headers):
        table.add_column(plain(header), justify="left" if position < left else "right", overflow="fold")
    for row in rows:
        table.add_row(*(cell if isinstance(cell, Text) else plain(cell) for cell in row))
    return table


def print_listing(
    console: Console,
    headers: Sequence[str],
    rows: Sequence[Sequence[object]],
    hint: str,
    left: int = 1,
    longest: int = _LONGEST_LISTING,
) -> None:
    """A terminal gets the first rows, and a `hint` of where the others are. A pipe gets all, with tabs."""
    if not rows:
        return
    console.print()
    if not console.is_terminal:
        print("\n".join("\t".join(str(plain(cell)) for cell in row) for row in [headers, *rows]))
        return
    console.print(make_table(headers, rows[:longest], left))
    if len(rows) > longest:
        console.print(plain(f"and {len(rows) - longest} more: see {hint}", "dim"))


def gap_text(gap: float) -> str:
    """Return a gap as a percentage. One that is not closed never reads as 0."""
    return "below 0.1%" if 0 < gap < 0.001 else f"{gap:.1%}"
