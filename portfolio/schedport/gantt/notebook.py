"""A result as a notebook shows it."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from sched_draw.text import printable
from sched_tables.writing import Rows, shown
from schedport.gantt.chart import Chart
from schedport.gantt.files import picture_bytes

_LONGEST_TABLE = 50


def result_html(result: Mapping[str, Any], chart: Chart, plan: Rows) -> str:
    """Return the verdict, the chart and folded tables, for a result in its JSON form and its plan's table.

    The chart is an image, because notebook viewers strip the scripts and styles of a saved output.
    """
    details = [f"{name} {result[name]}" for name in ("objective", "bound") if result[name] is not None]
    if result.get("solutions"):
        details.append(f"{len(result['solutions'])} solutions")
    details.append(f"{result['seconds']:.1f} s")
    parts = [f"<p><b>{result['status']}</b> {', '.join(details)}</p>"]
    parts += [f"<p>{_text(name)}: {value}</p>" for name, value in result["kpis"].items()]
    parts += [f"<p>warning: {_text(warning)}</p>" for warning in [*result["warnings"], *result["conflicts"]]]
    if chart.rows:
        picture = b64encode(picture_bytes(chart, ".png", dpi=100)).decode()
        parts.append(f'<img alt="Gantt chart" style="max-width:100%" src="data:image/png;base64,{picture}">')
    header, *tasks = ([shown(cell) for cell in row] for row in plan)
    solvers = [
        (each["name"], each["status"], each["objective"], each["message"]) for each in result["solvers"]
    ]
    parts += [
        _table(header, tasks),
        _table(["variable", "value"], list(result["values"].items())),
        _table(["solver", "state", "best", "message"], solvers),
    ]
    return f"<div>{''.join(parts)}</div>"


def _text(value: object) -> str:
    # The span keeps MathJax from reading what lies between two dollar signs as a formula.
    return "" if value is None else escape(printable(str(value))).replace("$", "<span>$</span>")


def _table(headers: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    if not rows:
        return ""
    head = "".join(f"<th>{header}</th>" for header in headers)
    body = "".join(
        f"<tr>{''.join(f'<td>{_text(cell)}</td>' for cell in row)}</tr>" for row in rows[:_LONGEST_TABLE]
    )
    count = len(rows) if len(rows) <= _LONGEST_TABLE else f"the first {_LONGEST_TABLE} of {len(rows)}"
    return (
        f"<details><summary>{headers[0]}s ({count})</summary>"
        f'<table class="tex2jax_ignore mathjax_ignore"><tr>{head}</tr>{body}</table></details>'
    )
