from itertools import combinations, permutations
from typing import Any, NamedTuple

from pycsp3 import Circuit, Maximum, VarArray, disjunction, minimize, satisfy

from schedport_models.flexible_jobshop.classical import choose_machines, schedule
from schedport_models.jobshop_setup.data import SetupShop


class _Host(NamedTuple):
    """A machine, with the start and machine variables of the operations that can use it."""

    number: int
    start: list[Any]
    machine: list[Any]
    gaps: list[list[int]]


def build(shop: SetupShop) -> None:
    durations: list[dict[int, int]] = [{} for _ in range(shop.machines)]
    longest_setup = [0 for _ in shop.operations]
    for o, options in enumerate(shop.operations):
        for m, duration in options:
            longest_setup[o] = max(longest_setup[o], *shop.setups[m][len(durations[m])])
            durations[m][o] = duration

    machine = choose_machines(shop)
    start, job_ends = schedule(shop, machine, shop.longest_work + sum(longest_setup))
    for m, (users, setups) in enumerate(zip(durations, shop.setups, strict=True)):
        gaps = [[d + setup for setup in row] for d, row in zip(users.values(), setups, strict=True)]
        host = _Host(m, [start[o] for o in users], [machine[o] for o in users], gaps)
        (_separate_neighbours if _has_shortcut(gaps) else _separate_pairs)(host)
    minimize(Maximum(job_ends))


def _has_shortcut(gaps: list[list[int]]) -> bool:
    """Can an operation in between bring two others closer, or let them start together?"""
    tasks = range(len(gaps))
    return any(
        gaps[a][b] == 0 or any(gaps[a][k] + gaps[k][b] < gaps[a][b] for k in tasks)
        for a in tasks
        for b in tasks
        if a != b
    )


def _separate_pairs(host: _Host) -> None:
    m, start, machine, gaps = host
    satisfy(
        disjunction(
            machine[a] != m,
            machine[b] != m,
            start[a] + gaps[a][b] <= start[b],
            start[b] + gaps[b][a] <= start[a],
        )
        for a, b in combinations(range(len(gaps)), 2)
    )


def _separate_neighbours(host: _Host) -> None:
    m, start, machine, gaps = host
    n = len(gaps)
    # Nodes n and n + 1 close the tour, so that an idle machine has one too.
    successor = VarArray(size=n + 2, dom=lambda a: {n + 1} if a == n else range(n + 1), id=f"successor{m}")
    satisfy(
        Circuit(successor),
        [(machine[a] == m) == (successor[a] != a) for a in range(n)],
        [(successor[a] != b) | (start[a] + gaps[a][b] <= start[b]) for a, b in permutations(range(n), 2)],
    )
