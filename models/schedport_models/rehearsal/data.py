"""The `.dzn` files of CSPLib problem 39."""

from dataclasses import dataclass
from pathlib import Path

from schedport_models.reading.dzn import parse_dzn
from schedport_models.reading.text import read_lines


@dataclass(frozen=True)
class Rehearsal:
    """`parts[player]` lists the pieces that need the player. Both count from 0; idle players are left out."""

    durations: list[int]
    parts: dict[int, list[int]]


def read(path: Path) -> Rehearsal:
    fields = parse_dzn(read_lines(path)).fields("num_pieces", "num_players", "duration", "rehearsal")
    pieces, players = fields["num_pieces"].integer(1), fields["num_players"].integer(1)
    flags = fields["rehearsal"].matrix(players, pieces, 0, 1)
    parts = {player: [p for p in range(pieces) if row[p]] for player, row in enumerate(flags) if any(row)}
    if not parts:
        raise fields["rehearsal"].error("no piece needs a player")
    return Rehearsal(fields["duration"].integers(pieces, lo=1), parts)
