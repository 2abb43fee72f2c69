"""A chart as a file, whose suffix chooses the format."""

from io import BytesIO
from pathlib import Path

from schedport.errors import InputError
from schedport.gantt.chart import Chart
from schedport.gantt.page import chart_page
from schedport.outputs import check_writable, write_file

# Without a date, the same chart gives the same bytes.
_PICTURE_METADATA: dict[str, dict[str, None]] = {
    ".png": {"Software": None},
    ".svg": {"Date": None, "Creator": None, "Type": None, "Format": None},
    ".pdf": {"CreationDate": None},
}


def check_chart_path(path: str | Path) -> None:
    """Raise `InputError` if `save_chart` could not write this file. Call it before solving."""
    if Path(path).suffix.lower() not in (*_PICTURE_METADATA, ".html", ".htm"):
        raise InputError(f"{path}: a chart's file name must end in .png, .svg, .pdf or .html")
    check_writable(path)


def save_chart(chart: Chart, path: str | Path) -> None:
    """Write a PNG, SVG, PDF or HTML file. Raises `InputError`, also for a chart without rows."""
    check_chart_path(path)
    if not chart.rows:
        raise InputError(f"{path}: no chart was written, since {chart.why_empty}")
    suffix = Path(path).suffix.lower()
    write_file(
        path, picture_bytes(chart, suffix) if suffix in _PICTURE_METADATA else chart_page(chart).encode()
    )


def picture_bytes(chart: Chart, suffix: str, dpi: int = 150) -> bytes:
    from sched_draw.pictures import save_picture  # matplotlib is slow to load

    content = BytesIO()
    save_picture(chart, content, format=suffix[1:], dpi=dpi, metadata=_PICTURE_METADATA[suffix])
    return content.getvalue()
