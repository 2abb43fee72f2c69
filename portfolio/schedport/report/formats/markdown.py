"""A report as Markdown, with GitHub's tables."""

import re
from collections.abc import Iterable, Iterator

from schedport.report.table import Cell, Report, Table, cell_text, is_best

# An underscore inside a word means nothing, and family names are full of them. The last three start links.
_MARKUP = re.compile(r"[\\`*\[\]<>&|~$#]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.|@")


def markdown_text(report: Report) -> str:
    blocks = [
        f"# {_text(report.title)}",
        *(block for table in report.tables if table.alert for block in _table(table)),
        *map(_text, report.summary),
        *(block for table in report.tables if not table.alert for block in _table(table)),
    ]
    return "\n\n".join(blocks) + "\n"


def _text(cell: Cell) -> str:
    text = _MARKUP.sub(r"\\\g<0>", cell_text(cell))
    return f"**{text}**" if is_best(cell) else text


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _table(table: Table) -> Iterator[str]:
    yield f"## {_text(table.title)}"
    yield _text(table.note)
    rule = _row("---:" if numeric else "---" for numeric in table.numeric_columns())
    yield "\n".join([_row(map(_text, table.header)), rule, *(_row(map(_text, row)) for row in table.rows)])
