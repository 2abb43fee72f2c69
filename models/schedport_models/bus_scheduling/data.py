"""The set partitioning files of CSPLib problem 22."""

from dataclasses import dataclass
from pathlib import Path

from schedport_models.reading.numbers import Rows, number_lines
from schedport_models.reading.text import read_lines


@dataclass(frozen=True)
class Roster:
    """`covers[piece]` lists the shifts that hold this piece of work."""

    shifts: int
    covers: list[list[int]]


def read(path: Path) -> Roster:
    rows = Rows(number_lines(read_lines(path)))
    head = rows.take("the counts of pieces and shifts and the least number of shifts", 3)
    pieces, shifts = head.take("the number of pieces", 1), head.take("the number of shifts", 1)
    head.take("the least number of shifts")  # an answer, which the models must not use
    covers: dict[int, list[int]] = {}
    for shift in range(shifts):
        row = rows.take(f"shift {shift + 1} of {shifts}")
        row.take("the cost of a shift", 1, 1)
        held = row.take_many(row.take("the number of pieces of a shift", 1), "a piece", 0, pieces - 1)
        row.finish(f"{len(held)} pieces")
        if len(set(held)) < len(held):
            raise row.error("the shift holds a piece twice")
        for piece in held:
            covers.setdefault(piece, []).append(shift)
    rows.finish(f"{shifts} shifts")
    for piece in range(pieces):
        if piece not in covers:
            raise head.error(f"there are {pieces} pieces, but no shift holds piece {piece}")
    return Roster(shifts, [covers[piece] for piece in range(pieces)])
