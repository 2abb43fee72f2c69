from itertools import pairwise
from typing import NamedTuple

from pycsp3 import minimize, satisfy

from sched_core import IntervalVar, SeqNoOverlap, SequenceVar, alternative, end_before_start, makespan
from schedport_models.flexible_jobshop.data import FlexibleShop


class Routing(NamedTuple):
    machines: list[SequenceVar]
    last_operations: list[IntervalVar]


def build(shop: FlexibleShop) -> None:
    routing = route(shop)
    satisfy(SeqNoOverlap(machine, zero_ignored=True) for machine in routing.machines)
    minimize(makespan(routing.last_operations))


def route(shop: FlexibleShop, prefix: str = "") -> Routing:
    """Put the operations of each job in order, and give each of them one of its machines."""
    chains: list[list[IntervalVar]] = [[] for _ in shop.jobs]
    on_machine: list[list[IntervalVar]] = [[] for _ in range(shop.machines)]
    ways: dict[IntervalVar, list[IntervalVar]] = {}
    for j, job in enumerate(shop.jobs):
        for k, options in enumerate(job):
            operation = IntervalVar(f"{prefix}job{j}_op{k}")
            chains[j].append(operation)
            ways[operation] = []
            for machine, duration in options:
                way = IntervalVar(f"{operation.name}_on{machine + 1}", size=duration, optional=True)
                ways[operation].append(way)
                on_machine[machine].append(way)

    satisfy(
        [alternative(operation, options) for operation, options in ways.items()],
        [end_before_start(a, b) for steps in chains for a, b in pairwise(steps)],
    )
    machines = [SequenceVar(tasks, name=f"{prefix}machine{m}") for m, tasks in enumerate(on_machine, 1)]
    return Routing(machines, [steps[-1] for steps in chains])
