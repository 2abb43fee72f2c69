"""The `.dzn` files of CSPLib problem 68."""

from dataclasses import dataclass
from pathlib import Path

from schedport_models.reading.dzn import parse_dzn
from schedport_models.reading.text import read_lines

LONGEST_STREAK = 3


@dataclass(frozen=True)
class Tournament:
    """Teams count from 0. `venues[i][j]` is the team that hosts the game of `i` and `j`."""

    venues: list[list[int]]

    @property
    def distances(self) -> list[list[int]]:
        """The homes lie on a circle."""
        n = len(self.venues)
        return [[min(abs(i - j), n - abs(i - j)) for j in range(n)] for i in range(n)]


def read(path: Path) -> Tournament:
    fields = parse_dzn(read_lines(path)).fields("nbTeams", "pv")
    n = fields["nbTeams"].integer(4)
    if n % 2:
        raise fields["nbTeams"].error(f"the number of teams must be even, not {n}")
    rows = fields["pv"].items(n)
    flags = [
        [cell.integer(*((0, 2) if i == j else (1, 2))) for j, cell in enumerate(row.items(n))]
        for i, row in enumerate(rows)
    ]
    for i in range(n):
        for j in range(i):
            if flags[i][j] == flags[j][i]:
                raise rows[i].error(f"exactly one of the teams {j + 1} and {i + 1} must host their game")
    return Tournament([[i if flags[i][j] == 1 else j for j in range(n)] for i in range(n)])
