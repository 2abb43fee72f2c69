"""The small notations inside elements: domains, tuples and lists of words."""

import re

from schedport_xcsp.domains import Domain
from schedport_xcsp.errors import FormatError
from schedport_xcsp.terms import parse_integer

_BETWEEN_TUPLES = re.compile(r"\)\s*\(")
_PUNCTUATION = re.compile(r"[(){},]")


def parse_domain(text: str) -> Domain:
    ranges = []
    for token in text.split():
        lo, dots, hi = token.partition("..")
        ranges.append((parse_integer(lo), parse_integer(hi if dots else lo)))
    return Domain.from_ranges(ranges)


def words(text: str) -> list[str]:
    """Split a list at its spaces, except for those inside an expression."""
    pieces = text.split()
    if "(" not in text:
        return pieces
    joined: list[list[str]] = []
    depth = 0
    for piece in pieces:
        if depth <= 0:
            joined.append([])
        joined[-1].append(piece)
        depth += piece.count("(") - piece.count(")")
    return [" ".join(word) for word in joined]


def tuple_bodies(text: str) -> list[str]:
    """Return what stands inside each pair of brackets of `(a,b)(c,d)`."""
    text = text.strip()
    if text and not (text[0] == "(" and text[-1] == ")"):
        raise FormatError(f"expected tuples such as (1,2)(3,4), found {text[:40]!r}")
    return _BETWEEN_TUPLES.split(text[1:-1]) if text else []


def tuples(text: str) -> list[list[str]]:
    """Return the cells of each tuple. A cell may be an expression, with commas of its own."""
    return [_cells(body) for body in tuple_bodies(text)]


def _cells(body: str) -> list[str]:
    cells, depth, start = [], 0, 0
    for mark in _PUNCTUATION.finditer(body):
        depth += (mark[0] in "({") - (mark[0] in ")}")
        if mark[0] == "," and depth == 0:
            cells.append(body[start : mark.start()].strip())
            start = mark.end()
    cells.append(body[start:].strip())
    if not all(cells):
        raise FormatError(f"the tuple {f'({body[:40]})'!r} has an empty cell")
    return cells
