"""The OR-Library `airland` files. Penalties are kept in hundredths, so that costs are whole."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from schedport_models.reading.numbers import Numbers, number_lines
from schedport_models.reading.text import read_lines


class Plane(NamedTuple):
    earliest: int
    target: int
    latest: int
    early_penalty: int
    late_penalty: int


@dataclass(frozen=True)
class Runway:
    """`separations[i][j]` is the least time from the landing of `i` to a later one of `j`."""

    planes: list[Plane]
    separations: list[list[int]]


def read(path: Path) -> Runway:
    numbers = Numbers(number_lines(read_lines(path)))
    count = numbers.take("the number of planes", 1)
    numbers.skip("the freeze time")
    planes, separations = [], []
    for i in range(count):
        of_plane = f"of plane {i + 1}"
        numbers.skip(f"the appearance time {of_plane}")
        earliest = numbers.take(f"the earliest time {of_plane}")
        target = numbers.take(f"the target time {of_plane}", earliest)
        latest = numbers.take(f"the latest time {of_plane}", target)
        early, late = (numbers.take(f"a penalty {of_plane}", scale=100) for _ in range(2))
        planes.append(Plane(earliest, target, latest, early, late))
        row = [numbers.take(f"a separation {of_plane}", lo=int(i != j)) for j in range(count)]
        row[i] = 1
        separations.append(row)
    numbers.finish(f"{count} planes")
    return Runway(planes, separations)
