from itertools import pairwise

from pycsp3 import minimize, satisfy

from sched_core import IntervalVar, SeqNoOverlap, SequenceVar, alternative, end_before_start, makespan
from schedport_models.flexible_jobshop.data import FlexibleShop


def build(shop: FlexibleShop) -> None:
    chains: list[list[IntervalVar]] = [[] for _ in shop.jobs]
    on_machine: list[list[IntervalVar]] = [[] for _ in range(shop.machines)]
    ways: dict[IntervalVar, list[IntervalVar]] = {}
    for j, job in enumerate(shop.jobs):
        for k, options in enumerate(job):
            operation = IntervalVar(f"job{j}_op{k}")
            chains[j].append(operation)
            ways[operation] = []
            for machine, duration in options:
                way = IntervalVar(f"{operation.name}_on{machine + 1}", size=duration, optional=True)
                ways[operation].append(way)
                on_machine[machine].append(way)

    satisfy(
        [alternative(operation, options) for operation, options in ways.items()],
        [end_before_start(a, b) for steps in chains for a, b in pairwise(steps)],
        [SeqNoOverlap(SequenceVar(tasks, name=f"machine{m}")) for m, tasks in enumerate(on_machine, 1)],
    )
    minimize(makespan(steps[-1] for steps in chains))
