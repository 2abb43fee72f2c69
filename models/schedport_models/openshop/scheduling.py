from pycsp3 import minimize, satisfy

from sched_core import IntervalVar, SeqNoOverlap, SequenceVar, makespan
from schedport_models.openshop.data import OpenShop


def build(shop: OpenShop) -> None:
    jobs = [
        [IntervalVar(f"job{j}_on{m}", size=duration) for m, duration in enumerate(durations)]
        for j, durations in enumerate(shop.durations)
    ]
    machines = [SequenceVar(tasks, name=f"machine{m}") for m, tasks in enumerate(zip(*jobs, strict=True))]
    finish = makespan(task for job in jobs for task in job)

    satisfy(
        [SeqNoOverlap(machine, zero_ignored=True) for machine in machines],
        [SeqNoOverlap(SequenceVar(job, name=f"job{j}"), zero_ignored=True) for j, job in enumerate(jobs)],
        # tag(redundant)
        finish >= shop.heaviest_load,
    )
    minimize(finish)
