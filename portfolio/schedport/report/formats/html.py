"""A report as one HTML page, with no script and nothing to fetch."""

from collections.abc import Iterator, Sequence
from html import escape

from schedport.report.table import Cell, Plot, Report, Table, cell_text, is_best

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1c1c1c; background: #fff; max-width: 1320px;
  margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word; }
h1 { font-size: 1.6rem; } h2 { font-size: 1.15rem; margin: 0 0 .2rem; }
p { margin: .3rem 0; max-width: 85ch; } section { margin: 2.2rem 0; } section p { color: #555; }
nav { margin-top: .8rem; display: flex; flex-wrap: wrap; gap: .2rem 1.2rem; } a { color: #0b5fa5; }
.scroll { overflow-x: auto; } svg { max-width: 100%; height: auto; }
table { border-collapse: collapse; margin-top: .5rem; font-size: .9rem; font-variant-numeric: tabular-nums; }
th, td { padding: .22rem .5rem; text-align: left; } td { vertical-align: top; }
th { vertical-align: bottom; border-bottom: 1.5px solid #444; font-size: .78rem; }
tbody tr:hover { background: #f1f5f9; }
tr.first td { border-top: 1px solid #ddd; } .number { text-align: right; } td.number { white-space: nowrap; }
.alert { border-left: 5px solid #c62828; background: #fdf0f0; padding: .8rem 1rem; margin: 1rem 0; }
.alert h2 { color: #b71c1c; }
"""


def html_text(report: Report, plots: Sequence[Plot]) -> str:
    links = [(table.name, table.title) for table in report.tables if not table.alert]
    links += [(f"plot-{i}", plot.title) for i, plot in enumerate(plots)]
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{_text(report.title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>",
        f"<h1>{_text(report.title)}</h1>",
        *(line for table in report.tables if table.alert for line in _table(table)),
        *(f"<p>{_text(line)}</p>" for line in report.summary),
        "<nav>",
        *(f'<a href="#{name}">{_text(title)}</a>' for name, title in links),
        "</nav>",
        *(line for table in report.tables if not table.alert for line in _table(table)),
        *(f'<section id="plot-{i}">{_heading(plot)}{plot.svg}</section>' for i, plot in enumerate(plots)),
        "</body>\n</html>\n",
    ]
    return "\n".join(lines)


def _text(cell: Cell) -> str:
    text = escape(cell_text(cell))
    return f"<strong>{text}</strong>" if is_best(cell) else text


def _heading(part: Table | Plot) -> str:
    return f"<h2>{_text(part.title)}</h2><p>{_text(part.note)}</p>"


def _table(table: Table) -> Iterator[str]:
    classes = [' class="number"' if numeric else "" for numeric in table.numeric_columns()]

    def cells(tag: str, row: Sequence[Cell]) -> str:
        return "".join(
            f"<{tag}{style}>{_text(cell)}</{tag}>" for cell, style in zip(row, classes, strict=True)
        )

    yield f'<section id="{table.name}"' + (' class="alert">' if table.alert else ">")
    yield _heading(table)
    yield f'<div class="scroll"><table><thead><tr>{cells("th", table.header)}</tr></thead><tbody>'
    for i, row in enumerate(table.rows):
        starts_group = i and row[0] != table.rows[i - 1][0]
        yield ('<tr class="first">' if starts_group else "<tr>") + cells("td", row) + "</tr>"
    yield "</tbody></table></div></section>"
