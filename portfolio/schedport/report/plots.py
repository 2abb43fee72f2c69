"""The plots of the HTML page, as SVG whose labels stay text."""

import io
import warnings
from collections.abc import Callable, Mapping, Sequence
from math import ceil
from statistics import fmean
from typing import Literal

import matplotlib
import numpy as np
from lxml import etree
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from schedport.campaign.record import Record
from schedport.report.formulation_tables import ALL
from schedport.report.measures import gap_steps, solve_time
from schedport.report.pairs import Pair, find_pairs
from schedport.report.study import Study, group, instance_of
from schedport.report.table import Plot, cell_text

_STYLE = {
    "svg.fonttype": "none",
    "text.parse_math": False,
    "text.usetex": False,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "grid.color": "#e6e6e6",
}
_COLORS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333")
_DASHES = ("solid", "dashed", "dashdot", "dotted")
_MARKERS = "os^Dv"
_LONGEST_LABEL = 40

_Place = Literal["outside right upper", "outside upper center"]
Curve = tuple[Sequence[float], Sequence[float]]


def draw_plots(study: Study, variants: tuple[str, str]) -> list[Plot]:
    if not study.runs:
        return []
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser's fonts draw the text
        scatters = [
            _scatter(solver, pairs, variants) for solver, pairs in find_pairs(study, variants).items()
        ]
        cactus = _panels(study, cactus_curve, "solve time (s)", "instances proved", counting=True)
        gaps = _panels(study, lambda runs: convergence_curve(study, runs), "time (s)", "mean primal gap")
    return [
        *scatters,
        Plot("Cactus plots", "Instances proved within each solve time, as a mean over seeds.", cactus),
        Plot(
            "Convergence",
            "The gap from the best solution on the whole command's clock; 1 is no solution.",
            gaps,
        ),
    ]


def _weighted(runs: Sequence[Record]) -> list[tuple[Record, float]]:
    return [(run, 1 / len(seeds)) for seeds in group(runs, instance_of).values() for run in seeds]


def cactus_curve(runs: Sequence[Record]) -> Curve:
    """Return the times of the proofs, and the count from each on."""
    proofs = sorted((solve_time(run), weight) for run, weight in _weighted(runs) if run.proved)
    times, counts = [0.0, *(time for time, _ in proofs)], np.cumsum([0.0, *(weight for _, weight in proofs)])
    return [*times, max(run.time_limit for run in runs)], [*counts, counts[-1]]


def convergence_curve(study: Study, runs: Sequence[Record]) -> Curve:
    """Return the mean primal gap at 150 times up to the limit, spaced evenly on a log scale."""
    limit = max(run.time_limit for run in runs)
    times = np.geomspace(min(0.1, limit / 10), limit, 150)
    curves, weights = [], []
    for run, weight in _weighted(runs):
        starts, gaps = zip(*gap_steps(study, run), strict=True)
        curves.append(np.array(gaps)[np.searchsorted(starts, times, side="right") - 1])
        weights.append(weight)
    return list(times), list(np.average(curves, axis=0, weights=weights))


def _label(text: str) -> str:
    text = cell_text(text).replace("\ufffe", "?").replace("\uffff", "?")  # which XML cannot hold
    return text if len(text) <= _LONGEST_LABEL else f"{text[:24]}\N{HORIZONTAL ELLIPSIS}{text[-15:]}"


def _log_time(axes: Axes, both: bool = False) -> None:
    axes.set(xscale="log", **({"yscale": "log"} if both else {}))
    for axis in (axes.xaxis, axes.yaxis)[: 1 + both]:
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_locator(NullLocator())


def _scatter(solver: str, pairs: Sequence[Pair], variants: tuple[str, str]) -> Plot:
    figure = Figure(figsize=(8.5, 5.2), layout="compressed")
    axes = figure.subplots()
    times = [time for pair in pairs for time in pair.times]
    ends = min(min(times), max(times) / 10) / 1.5, max(times) * 1.5
    axes.plot(ends, ends, color="#888888", linewidth=0.8)
    handles = {}
    for i, (family, members) in enumerate(group(pairs, lambda pair: pair.family).items()):
        xs, ys = zip(*(pair.times for pair in members), strict=True)
        color, marker = _COLORS[i % len(_COLORS)], _MARKERS[i % len(_MARKERS)]
        axes.plot(xs, ys, marker, color=color, markersize=3.5, alpha=0.45)
        (handles[family],) = axes.plot(fmean(xs), fmean(ys), marker, color=color, markersize=9, mec="white")
    _log_time(axes, both=True)
    axes.set(xlim=ends, ylim=ends, aspect="equal")
    axes.set(xlabel=_label(f"{variants[0]} (s)"), ylabel=_label(f"{variants[1]} (s)"))
    _legend(figure, handles, "outside right upper", ceil(len(handles) / 24))
    note = f"Large marks are family means, small ones instances. Below the line, {variants[1]} is faster."
    return Plot(f"Solve times with {solver}", note, _svg(figure, f"scatter {solver}"))


def _panels(
    study: Study,
    curve: Callable[[Sequence[Record]], Curve],
    x_label: str,
    y_label: str,
    counting: bool = False,
) -> str:
    families = list(group(study.runs, lambda run: run.family).items())
    panels = [(ALL, study.runs), *families] if len(families) > 1 else families
    labels = sorted({study.series_label(run) for run in study.runs})
    columns = min(len(panels), 4)
    rows = ceil(len(panels) / columns)
    height = (2.1 * rows if rows > 1 else 3) + 0.5 + 0.2 * ceil(len(labels) / 3)
    figure = Figure(figsize=(max(2.7 * columns, 7.5), height), layout="constrained")
    limit = max(run.time_limit for run in study.runs)
    earliest = min(0.1, limit / 10, *(solve_time(run) / 1.2 for run in study.runs if counting), limit)
    handles = {}
    for place, (family, runs) in enumerate(panels, start=1):
        axes = figure.add_subplot(rows, columns, place)
        for label, members in group(runs, study.series_label).items():
            i = labels.index(label)
            xs, ys = curve(members)
            (handles[label],) = axes.step(
                np.maximum(xs, earliest),
                ys,
                where="post",
                color=_COLORS[i % len(_COLORS)],
                linestyle=_DASHES[i % len(_DASHES)],  # so that curves which coincide both show
            )
        _log_time(axes)
        top = len(group(runs, instance_of)) if counting else 1
        axes.set(title=_label(family), xlim=(earliest, limit), ylim=(-0.04 * top, 1.04 * top))
        axes.yaxis.set_major_locator(MaxNLocator(4, integer=counting, steps=[1, 2, 5, 10]))
        axes.set_xlabel(x_label if place > len(panels) - columns else "")
        axes.set_ylabel(y_label if (place - 1) % columns == 0 else "")
    _legend(figure, dict(sorted(handles.items())), "outside upper center", min(len(labels), 3))
    return _svg(figure, y_label)


def _legend(figure: Figure, handles: Mapping[str, Line2D], place: _Place, columns: int) -> None:
    # The names go in afterwards, since Matplotlib hides an entry whose name starts with an underscore.
    legend = figure.legend(
        handles.values(), ["x"] * len(handles), loc=place, ncols=columns, frameon=False, handlelength=3
    )
    for text, name in zip(legend.get_texts(), handles, strict=True):
        text.set_text(_label(name))


def _svg(figure: Figure, name: str) -> str:
    """`name` must differ among the plots of a page, since their elements' ids derive from it."""
    drawing = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": name}):
        figure.savefig(drawing, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"]))
    root = etree.fromstring(drawing.getvalue(), etree.XMLParser(remove_comments=True, resolve_entities=False))
    for element in root.iter("{*}g"):
        element.attrib.pop("id", "")  # they would repeat among the plots of a page
    return etree.tostring(root, encoding="unicode")
