"""The `.psp` and `.dzn` files of CSPLib problem 58."""

from dataclasses import dataclass
from pathlib import Path

from schedport_models.reading.dzn import is_dzn, parse_dzn
from schedport_models.reading.numbers import Rows, number_lines
from schedport_models.reading.text import Line, read_lines
from schedport_models.reading.values import Value


@dataclass(frozen=True)
class Production:
    """`due[item]` lists the due periods of the item's orders, from 0 and increasing."""

    periods: int
    due: list[list[int]]
    stocking_costs: list[int]
    change_costs: list[list[int]]


def read(path: Path) -> Production:
    lines = read_lines(path)
    production = _from_dzn(parse_dzn(lines)) if is_dzn(lines) else _from_rows(Rows(number_lines(lines)))
    if not any(production.due):
        raise lines[0].error("the file holds no order")
    return production


def _from_dzn(record: Value) -> Production:
    fields = record.fields("Periods", "Items", "Demands", "StockingCosts", "SetupCosts")
    periods, items = fields["Periods"].integer(1), fields["Items"].integer(1)
    due = [_due(flags) for flags in fields["Demands"].matrix(items, periods, 0, 1)]
    changes = [
        _changes(row.integers(items), i, row.line) for i, row in enumerate(fields["SetupCosts"].items(items))
    ]
    return Production(periods, due, fields["StockingCosts"].integers(items), changes)


def _from_rows(rows: Rows) -> Production:
    (periods,), (items,) = (rows.integers(f"the number of {what}", 1, lo=1) for what in ("periods", "items"))
    due = [_due(rows.integers(f"the order flags of item {i + 1}", periods, 0, 1)) for i in range(items)]
    (stocking,) = rows.integers("the stocking cost", 1)
    # One public file has a square matrix for more items than it uses.
    first = rows.take("the change costs")
    width = max(items, len(first))
    changes = [_changes(first.take_many(width, "a change cost"), 0, rows.line)]
    changes += [_changes(rows.integers("the change costs", width), i, rows.line) for i in range(1, width)]
    if rows:
        bounds = rows.take("the optimum")
        bounds.take_many(min(2, len(bounds)), "a bound on the optimum")
        bounds.finish("the optimum or its two bounds")
    rows.finish("the optimum")
    return Production(periods, due, [stocking] * items, [row[:items] for row in changes[:items]])


def _due(flags: list[int]) -> list[int]:
    return [period for period, flag in enumerate(flags) if flag]


def _changes(costs: list[int], item: int, line: Line) -> list[int]:
    if costs[item]:
        raise line.error(f"the change cost from item {item + 1} to itself must be 0, not {costs[item]}")
    return costs
