"""PSPLIB `.sm` files."""

from dataclasses import dataclass
from pathlib import Path

from schedport_models.reading.psplib import parse_psplib
from schedport_models.reading.text import read_lines


@dataclass(frozen=True)
class Project:
    """`demands[i][r]` is what activity `i` takes of resource `r` while it runs."""

    durations: list[int]
    demands: list[list[int]]
    successors: list[list[int]]
    capacities: list[int]


def read(path: Path) -> Project:
    project = parse_psplib(read_lines(path), single_mode=True)
    modes = [only for (only,) in project.modes]
    durations, demands = [mode.duration for mode in modes], [mode.demands for mode in modes]
    return Project(durations, demands, project.successors, project.capacities)
