"""A flexible job shop `.fjs` file, followed by a matrix of setup times for each machine."""

from dataclasses import dataclass
from pathlib import Path

from schedport_models.flexible_jobshop.data import FlexibleShop, shop_from_rows
from schedport_models.reading.numbers import Rows, number_lines
from schedport_models.reading.text import read_lines


@dataclass(frozen=True)
class SetupShop(FlexibleShop):
    """`setups[m][a][b]` lies between neighbours on machine `m`, numbered among those that can use it."""

    setups: list[list[list[int]]]


def read(path: Path) -> SetupShop:
    rows = Rows(number_lines(read_lines(path)))
    shop = shop_from_rows(rows)
    count, setups = len(shop.operations), []
    for m in range(shop.machines):
        matrix = [rows.integers(f"the setup times of machine {m + 1}", count) for _ in range(count)]
        users = [o for o, options in enumerate(shop.operations) for machine, _ in options if machine == m]
        setups.append([[matrix[a][b] if a != b else 0 for b in users] for a in users])
    rows.finish(f"the setup times of {shop.machines} machines")
    return SetupShop(shop.machines, shop.jobs, setups)
