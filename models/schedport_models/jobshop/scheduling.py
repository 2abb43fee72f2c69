from itertools import pairwise

from pycsp3 import minimize, satisfy

from sched_core import IntervalVar, SeqNoOverlap, SequenceVar, end_before_start, end_of, makespan, start_of
from schedport_models.jobshop.data import JobShop


def build(shop: JobShop) -> None:
    chains: list[list[IntervalVar]] = [[] for _ in shop.jobs]
    on_machine: list[list[IntervalVar]] = [[] for _ in range(shop.machines)]
    for j, job in enumerate(shop.jobs):
        for k, (machine, duration) in enumerate(job.operations):
            operation = IntervalVar(f"job{j}_op{k}", size=duration)
            chains[j].append(operation)
            on_machine[machine].append(operation)
    machines = [SequenceVar(tasks, name=f"machine{m}") for m, tasks in enumerate(on_machine)]
    finish = makespan(steps[-1] for steps in chains)

    satisfy(
        [end_before_start(a, b) for steps in chains for a, b in pairwise(steps)],
        [SeqNoOverlap(machine, zero_ignored=True) for machine in machines],
        [start_of(chains[j][0]) >= job.release for j, job in enumerate(shop.jobs) if job.release],
        [end_of(chains[j][-1]) <= job.due for j, job in enumerate(shop.jobs) if job.due is not None],
        # tag(redundant)
        finish >= shop.machine_bound,
    )
    minimize(finish)
