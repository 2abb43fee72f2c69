"""A first order for jobs that pass several machines in one order.

This is the insertion rule of Nawaz, Enscore and Ham (1983): the longest job first, each to the place that
gives the least makespan. Heads and tails price all places of a job in one pass (Taillard, 1990).
"""

from collections.abc import Sequence
from itertools import pairwise
from operator import add

from schedport_solvers.cpsat.affine import Literal
from schedport_solvers.cpsat.constructs.shared_orders import Column


def preferred_orders(table: Sequence[Column], wanted: set[Literal]) -> list[Literal]:
    """Return the literals that put the rows whose presence is `wanted` in order."""
    first = table[0]
    lengths = {
        i: [order.members[positions[row]].window.length[0] for order, positions in table]
        for row, i in enumerate(first.positions)
        if first.order.members[i].present in wanted
    }
    jobs: list[int] = []
    for job in sorted(lengths, key=lambda i: -sum(lengths[i])):
        jobs.insert(_best_place([lengths[i] for i in jobs], lengths[job]), job)
    return [first.order.before(i, j) for i, j in pairwise(jobs)]


def _best_place(placed: list[list[int]], new: list[int]) -> int:
    heads = _ends(placed, len(new))
    tails = [ends[::-1] for ends in _ends([job[::-1] for job in reversed(placed)], len(new))][::-1]
    spans = [max(map(add, _after(head, new), tail)) for head, tail in zip(heads, tails, strict=True)]
    return spans.index(min(spans))


def _ends(jobs: list[list[int]], machines: int) -> list[list[int]]:
    """Return when each machine is free: at first, and after each job."""
    ends = [[0] * machines]
    for job in jobs:
        ends.append(_after(ends[-1], job))
    return ends


def _after(free: list[int], job: list[int]) -> list[int]:
    ends, time = [], 0
    for machine_free, length in zip(free, job, strict=True):
        time = max(time, machine_free) + length
        ends.append(time)
    return ends
