from itertools import accumulate
from typing import Any

from pycsp3 import Cumulative, Maximum, Sum, VarArray, minimize, satisfy

from schedport_models.flexible_jobshop.data import FlexibleShop


def build(shop: FlexibleShop) -> None:
    chosen = choose_options(shop)
    _, _, finish = schedule(shop, chosen, shop.longest_work)
    minimize(Maximum(finish))


def choose_options(shop: FlexibleShop) -> Any:
    """Return `chosen[operation][option]`, flags of which each operation has exactly one set."""
    counts = [len(options) for options in shop.operations]
    chosen = VarArray(size=[len(counts), max(counts)], dom=lambda o, i: {0, 1} if i < counts[o] else None)
    satisfy(Sum(chosen[o][:count]) == 1 for o, count in enumerate(counts))
    return chosen


def schedule(shop: FlexibleShop, chosen: Any, horizon: int, suffix: str = "") -> tuple[Any, Any, list[Any]]:
    """Time the chosen options. Return the operations' starts and lengths, and the end of each job."""
    durations = [[option.duration for option in options] for options in shop.operations]
    count = len(durations)
    on_machine: list[list[tuple[int, int]]] = [[] for _ in range(shop.machines)]
    for o, options in enumerate(shop.operations):
        for i, (machine, duration) in enumerate(options):
            if duration:
                on_machine[machine].append((o, i))

    start = VarArray(size=count, dom=lambda o: range(horizon - min(durations[o]) + 1), id=f"start{suffix}")
    length = VarArray(size=count, dom=lambda o: set(durations[o]), id=f"length{suffix}")

    last = {total - 1 for total in accumulate(map(len, shop.jobs))}
    satisfy(
        [chosen[o][: len(d)] * d == length[o] for o, d in enumerate(durations) if min(d) < max(d)],
        [start[o] + length[o] <= start[o + 1] for o in sorted(set(range(count)) - last)],
        [
            Cumulative(
                origins=[start[o] for o, _ in tasks],
                lengths=[durations[o][i] for o, i in tasks],
                heights=[chosen[o][i] for o, i in tasks],
            )
            <= 1
            for tasks in on_machine
            if len(tasks) > 1
        ],
    )
    return start, length, [start[o] + length[o] for o in sorted(last)]
