"""Users' text on a matplotlib figure: literal, in a font that has its letters, and cut to its place."""

from collections.abc import Iterable
from functools import cache
from typing import Any

from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties, fontManager, get_font
from matplotlib.textpath import text_to_path

from sched_draw.palette import INK
from sched_draw.text import indices_of, printable

_FAMILY = "DejaVu Sans"  # ships with matplotlib
_SHORTEST_STUB = 10


def literal(text: str) -> dict[str, Any]:
    """Return the text properties that keep `$` and `_` from being read as mathematics."""
    return {"parse_math": False, "usetex": False, "fontfamily": _families(text)}


def write(axes: Axes, x: float, y: float, text: str, size: float, **properties: Any) -> None:
    defaults = {"color": INK, "ha": "center", "va": "center_baseline", "zorder": 6}
    axes.text(x, y, text, fontsize=size, **literal(text), **{**defaults, **properties})


def width_of(text: str, size: float) -> float:
    """In inches."""
    return sum(map(_advance, text)) * size / 72


def shortened(text: str, size: float, room: float) -> str:
    """Cut the middle out of a text that is wider than `room`: names tend to differ at their ends."""
    text = printable(text)
    if width_of(text, size) <= room:
        return text
    for kept in range(min(len(text), 200) - 1, 1, -1):
        stub = f"{text[: kept - kept // 2]}…{text[-(kept // 2) :]}"
        if width_of(stub, size) <= room:
            return stub
    return ""


def fitted(text: str, sizes: Iterable[float], width: float, height: float) -> tuple[str, float] | None:
    """Return the form and size in which the text fits a box of so many inches, if any."""
    text = printable(text)
    usable = [size for size in sizes if size / 72 <= height]
    middle = min(
        (at for at, letter in enumerate(text) if letter == " "),
        key=lambda at: abs(2 * at - len(text)),
        default=0,
    )
    for size in usable:
        if width_of(text, size) <= width:
            return text, size
        lines = text[:middle], text[middle + 1 :]
        if middle and 2.4 * size / 72 <= height and all(width_of(line, size) <= width for line in lines):
            return "\n".join(lines), size
    if usable and (indices := indices_of(text)):
        return next(((indices, size) for size in usable[-2:] if width_of(indices, size) <= width), None)
    if usable and len(text) > _SHORTEST_STUB:
        stub = shortened(text, usable[-1], width)
        if len(stub) >= _SHORTEST_STUB:
            return stub, usable[-1]
    return None


@cache
def _advance(letter: str) -> float:
    """The letter's width in ems."""
    if not _has(_FAMILY, letter):
        return 1.1
    font = FontProperties(family=[_FAMILY], size=100)
    between, without = (
        text_to_path.get_text_width_height_descent(each, font, False)[0] for each in (f"|{letter}|", "||")
    )
    return (between - without) / 100


def _families(text: str) -> list[str]:
    """The generic family comes last, for the viewer of an SVG file who has none of the others."""
    needed = (_family_with(letter) for letter in text if not letter.isascii())
    return list(dict.fromkeys([_FAMILY, *needed, "sans-serif"]))


@cache
def _family_with(letter: str) -> str:
    return next((family for family in (_FAMILY, *_regular_fonts()) if _has(family, letter)), _FAMILY)


def _has(family: str, letter: str) -> bool:
    try:
        return bool(get_font(_regular_fonts()[family]).get_char_index(ord(letter)))
    except (OSError, RuntimeError):  # matplotlib's list of fonts can outlive their files
        return False


@cache
def _regular_fonts() -> dict[str, str]:
    """The file of each installed family, but for the one that draws every letter as a box."""
    regular = [font for font in fontManager.ttflist if (font.style, font.weight) == ("normal", 400)]
    return dict(
        sorted((font.name, font.fname) for font in regular if not font.name.startswith("Last Resort"))
    )
