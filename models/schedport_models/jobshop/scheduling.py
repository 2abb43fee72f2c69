from itertools import pairwise

from pycsp3 import minimize, satisfy

from sched_core import IntervalVar, SeqNoOverlap, SequenceVar, end_before_start, makespan
from schedport_models.jobshop.data import JobShop


def build(shop: JobShop) -> None:
    on_machine: list[list[IntervalVar]] = [[] for _ in range(shop.machines)]
    jobs = []
    for j, job in enumerate(shop.jobs):
        jobs.append([IntervalVar(f"job{j}_op{k}", size=duration) for k, (_, duration) in enumerate(job)])
        for operation, (machine, _) in zip(jobs[-1], job, strict=True):
            on_machine[machine].append(operation)

    satisfy(
        [end_before_start(a, b) for job in jobs for a, b in pairwise(job)],
        [SeqNoOverlap(SequenceVar(tasks, name=f"machine{m}")) for m, tasks in enumerate(on_machine)],
    )
    minimize(makespan(job[-1] for job in jobs))
