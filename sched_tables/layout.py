"""Find the table in a grid: its header below any title, and its rows without empty lines or a total."""

import math
import re
from collections.abc import Collection

from sched_tables import numerals
from sched_tables.cells import Cell, Grid, Line, TableError, Unreadable, column_key, folded, text_of
from sched_tables.columns import read_cell

_SEARCHED_LINES = 30
_TOTAL = re.compile(r"(grand )?(totals?|totale|totaal|sum|summe|gesamt|somme|итого|合计|合計)\b.{0,12}")


def split_grid(grid: Grid, expected: Collection[str] = ()) -> tuple[Line, list[Line], list[str]]:
    """Return the header, the rows and any warnings. `expected` has keys of columns that mark the header."""
    lines = [line for line in grid.lines if any(cell is not None for cell in line.cells)]
    if not lines:
        raise TableError(f"{grid.place}: there is no table in it")
    top = lines[:_SEARCHED_LINES]
    matches = [len({column_key(text_of(cell)) for cell in line.cells} & set(expected)) for line in top]
    if max(matches) > 1:
        position = matches.index(max(matches))
    else:
        position = next((at for at in range(len(top)) if _is_header(top, at)), 0)
    header = lines[position]
    # An export of several pages repeats its header on each.
    rows = [line for line in lines[position + 1 :] if line.cells != header.cells]
    if grid.separator:
        _check_widths(grid, header, rows)
    if len(rows) > 1 and _is_total(rows[-1], rows[:-1]):
        return header, rows[:-1], [f"{grid.place}: row {rows[-1].number} is a total, and was left out"]
    return header, rows, []


def _contents(line: Line) -> list[Cell]:
    return [cell for cell in line.cells if not (cell is None or isinstance(cell, Unreadable))]


def _width(line: Line) -> int:
    return len(_contents(line))


def _is_all_words(line: Line) -> bool:
    return all(isinstance(read_cell(cell), str) for cell in _contents(line))


def _is_header(lines: list[Line], at: int) -> bool:
    """Tell a header from what may stand above one: a title, details of an export, or names of groups."""
    line, below = lines[at], lines[at + 1 :]
    width, widest = _width(line), max(map(_width, lines))
    if 2 * width <= widest or text_of(_contents(line)[0]).rstrip().endswith(":"):
        return False
    if not below:
        return True
    if widest == 1:
        return at > 0 or below[0].number == line.number + 1 or len(below) == 1
    inner = line.cells[1 : max(i for i, cell in enumerate(line.cells) if cell is not None)]
    has_groups = len(set(_contents(line))) < width or len(_contents(Line(0, inner))) < len(inner)
    if has_groups and _is_all_words(below[0]) and len(set(_contents(below[0]))) > len(set(_contents(line))):
        return False
    # A wider block of its own further down is the table, and this block only describes it.
    for previous, later in zip(lines[at:], below, strict=False):
        if _width(later) > width:
            return not (later.number > previous.number + 1 and _is_all_words(later))
    return True


def _check_widths(grid: Grid, header: Line, rows: list[Line]) -> None:
    """A separator inside an unquoted cell, such as a decimal comma, shifts the cells after it."""
    for row in rows:
        if any(cell is not None for cell in row.cells[len(header.cells) :]):
            raise TableError(
                f"{grid.place}: row {row.number} has {len(row.cells)} cells, but the header in row "
                f"{header.number} has {len(header.cells)}. Quote any cell that holds {grid.separator!r}"
            )


def _is_total(last: Line, rows: list[Line]) -> bool:
    """It says so, and has the sum of a column or nothing but numbers. An order may be called Total too."""
    words = [folded(text_of(cell)) for cell in _contents(last) if isinstance(read_cell(cell), str)]
    if not any(_TOTAL.fullmatch(word) for word in words):
        return False
    if any(isinstance(cell, Unreadable) for cell in last.cells) or _width(last) < min(map(_width, rows)):
        return True
    for column, cell in enumerate(last.cells):
        above = [_amount(row.cells[column]) for row in rows if column < len(row.cells)]
        if _amount(cell) and math.isclose(_amount(cell), sum(above), rel_tol=1e-3):
            return True
    return False


def _amount(cell: Cell) -> float:
    reading = read_cell(cell)
    if isinstance(reading, numerals.Readings):
        return reading.with_point or reading.with_comma or 0
    return reading if isinstance(reading, int | float) else 0
