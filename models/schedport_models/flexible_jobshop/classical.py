from itertools import accumulate
from typing import Any

from pycsp3 import Maximum, NoOverlap, Table, VarArray, minimize, satisfy

from schedport_models.flexible_jobshop.data import FlexibleShop


def build(shop: FlexibleShop) -> None:
    _, job_ends = schedule(shop, choose_machines(shop), shop.longest_work)
    minimize(Maximum(job_ends))


def choose_machines(shop: FlexibleShop) -> Any:
    hosts = [{option.machine for option in options} for options in shop.operations]
    return VarArray(size=len(hosts), dom=lambda o: hosts[o], id="machine")


def schedule(shop: FlexibleShop, machine: Any, horizon: int, suffix: str = "") -> tuple[Any, list[Any]]:
    """Time the operations on their machines. Return the start of each, and the end of each job."""
    rows = [[(option.machine, option.duration) for option in options] for options in shop.operations]
    durations = [{duration for _, duration in options} for options in rows]
    n = len(rows)
    last = {total - 1 for total in accumulate(map(len, shop.jobs))}

    start = VarArray(size=n, dom=lambda o: range(horizon - min(durations[o]) + 1), id=f"start{suffix}")
    length = VarArray(size=n, dom=lambda o: durations[o], id=f"length{suffix}")

    # One argument a table, or PyCSP3 tries to group them and prints that it gave up.
    satisfy(
        *(Table(scope=[machine[o], length[o]], supports=rows[o]) for o in range(n) if len(durations[o]) > 1)
    )
    satisfy(start[o] + length[o] <= start[o + 1] for o in sorted(set(range(n)) - last))
    if n > 1:
        satisfy(NoOverlap(origins=list(zip(start, machine, strict=True)), lengths=[(d, 1) for d in length]))
    return start, [start[o] + length[o] for o in sorted(last)]
