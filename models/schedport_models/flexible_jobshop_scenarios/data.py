"""The flexible job shop `.dzn`, with a row of durations a scenario."""

from pathlib import Path
from typing import NamedTuple

from schedport_models.flexible_jobshop.data import DZN_FIELDS, FlexibleShop, shop_from_fields
from schedport_models.reading.dzn import parse_dzn
from schedport_models.reading.text import read_lines


class Scenario(NamedTuple):
    """The shops of one file differ in their durations only. `number` counts from 1."""

    number: int
    weight: int
    shop: FlexibleShop


def read(path: Path) -> list[Scenario]:
    """Return the scenarios that the file selects."""
    fields = parse_dzn(read_lines(path)).fields(
        *DZN_FIELDS, "first_scen", "last_scen", "nbScenarios", "weights"
    )
    count = fields["nbScenarios"].integer(1)
    first = fields["first_scen"].integer(1, count)
    last = fields["last_scen"].integer(first, count)
    weights = fields["weights"].integers(count)
    shops = [shop_from_fields(fields, durations) for durations in fields["optt_dur"].items(count)]
    return [Scenario(s + 1, weights[s], shops[s]) for s in range(first - 1, last)]
