from itertools import combinations
from typing import Any

from pycsp3 import Circuit, Maximum, VarArray, disjunction, minimize, satisfy

from schedport_models.flexible_jobshop.classical import choose_options, schedule
from schedport_models.jobshop_setup.data import SetupShop


def build(shop: SetupShop) -> None:
    users: list[list[tuple[int, int, int]]] = [[] for _ in range(shop.machines)]
    longest_setup = [0 for _ in shop.operations]
    for o, options in enumerate(shop.operations):
        for i, (machine, duration) in enumerate(options):
            longest_setup[o] = max(longest_setup[o], *shop.setups[machine][len(users[machine])])
            users[machine].append((o, i, duration))

    chosen = choose_options(shop)
    start, _, finish = schedule(shop, chosen, shop.longest_work + sum(longest_setup))
    for m, (tasks, setups) in enumerate(zip(users, shop.setups, strict=True)):
        starts, used = [start[o] for o, _, _ in tasks], [chosen[o][i] for o, i, _ in tasks]
        gaps = [
            [duration + setup for setup in row] for (_, _, duration), row in zip(tasks, setups, strict=True)
        ]
        if _has_shortcut(gaps):
            _separate_neighbours(starts, used, gaps, f"successor{m + 1}")
        else:
            _separate_pairs(starts, used, gaps)
    minimize(Maximum(finish))


def _has_shortcut(gaps: list[list[int]]) -> bool:
    """Can an operation in between bring two others closer, or let them start together?"""
    tasks = range(len(gaps))
    return any(
        gaps[a][b] == 0 or any(gaps[a][k] + gaps[k][b] < gaps[a][b] for k in tasks)
        for a in tasks
        for b in tasks
        if a != b
    )


def _separate_pairs(start: list[Any], used: list[Any], gaps: list[list[int]]) -> None:
    satisfy(
        disjunction(
            used[a] == 0, used[b] == 0, start[a] + gaps[a][b] <= start[b], start[b] + gaps[b][a] <= start[a]
        )
        for a, b in combinations(range(len(gaps)), 2)
    )


def _separate_neighbours(start: list[Any], used: list[Any], gaps: list[list[int]], name: str) -> None:
    # Nodes n and n + 1 close the tour, so that an idle machine has one too.
    n = len(gaps)
    successor = VarArray(size=n + 2, dom=lambda a: {n + 1} if a == n else range(n + 1), id=name)
    satisfy(
        Circuit(successor),
        [used[a] == (successor[a] != a) for a in range(n)],
        [
            (successor[a] != b) | (start[a] + gaps[a][b] <= start[b])
            for a in range(n)
            for b in range(n)
            if a != b
        ],
    )
