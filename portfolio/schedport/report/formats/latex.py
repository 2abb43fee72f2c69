"""A report as LaTeX to `\\input`, for the packages booktabs and longtable."""

import re
from collections.abc import Iterable, Iterator

from schedport.report.table import Cell, Report, Table, cell_text, is_best

_ESCAPES = str.maketrans(
    {
        **{sign: f"\\{sign}" for sign in "&%$#_{}"},
        # After a line break, a bracket or a star would be its argument. The others form ligatures.
        **{sign: f"{{{sign}}}" for sign in "[]*`'"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",
        "\N{MULTIPLICATION SIGN}": r"$\times$",
    }
)
_LONGEST_LINE = 40


def latex_text(report: Report) -> str:
    lines = [
        r"% Needs \usepackage{booktabs,longtable}",
        rf"\section*{{{_text(report.title)}}}",
        *(line for table in report.tables if table.alert for line in _table(table)),
        *(f"\n{_text(line)}" for line in report.summary),
        *(line for table in report.tables if not table.alert for line in _table(table)),
    ]
    return "\n".join(lines) + "\n"


def _text(cell: Cell) -> str:
    text = re.sub("-(?=-)", "-{}", cell_text(cell).translate(_ESCAPES))
    return rf"\textbf{{{text}}}" if is_best(cell) else text


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _heading(text: str, numeric: bool) -> str:
    """Stack the words of a heading, which is often far wider than its numbers."""
    words = re.findall(r"\S+(?: \S{1,3}(?!\S))*", text)
    stacked = r"\\".join(map(_text, words))
    return rf"\shortstack[{'r' if numeric else 'l'}]{{{stacked}}}" if len(words) > 1 else stacked


def _table(table: Table) -> Iterator[str]:
    numeric = table.numeric_columns()
    wrapped = [any(len(cell_text(row[i])) > _LONGEST_LINE for row in table.rows) for i in range(len(numeric))]
    columns = (
        r"p{0.4\linewidth}" if wrap else "r" if right else "l"
        for wrap, right in zip(wrapped, numeric, strict=True)
    )
    head = [r"\toprule", _row(map(_heading, table.header, numeric)), r"\midrule"]
    yield "\n" + r"{\scriptsize\setlength{\tabcolsep}{2.5pt}"
    yield rf"\begin{{longtable}}{{@{{}}{''.join(columns)}@{{}}}}"
    yield rf"\caption{{{_text(table.title)}. {_text(table.note)}}} \\"
    yield from (*head, r"\endfirsthead", *head, r"\endhead")
    yield from (_row(map(_text, row)) for row in table.rows)
    yield from (r"\bottomrule", r"\end{longtable}}")
