from pycsp3 import minimize, satisfy

from sched_core import (
    CumulFunction,
    IntervalVar,
    SeqNoOverlap,
    SequenceVar,
    at_least_k_present,
    end_before_start,
    makespan,
    pulse,
    synchronize,
)
from schedport_models.mspsp.data import SkilledProject


def build(project: SkilledProject) -> None:
    tasks = [IntervalVar(f"task{t}", size=duration) for t, duration in enumerate(project.durations, 1)]
    duties: list[list[IntervalVar]] = [[] for _ in range(project.workers)]
    for t, task in enumerate(tasks):
        team = {
            w: IntervalVar(f"{task.name}_worker{w + 1}", size=project.durations[t], optional=True)
            for w in project.candidates(t)
        }
        for w, duty in team.items():
            duties[w].append(duty)
        if team:
            satisfy(synchronize(task, list(team.values())))
        satisfy(
            at_least_k_present([team[w] for w in masters], needs[t])
            for masters, needs in zip(project.masters, project.needs, strict=True)
            if needs[t]
        )

    satisfy(
        [end_before_start(tasks[t], tasks[u]) for t, later in enumerate(project.successors) for u in later],
        [
            SeqNoOverlap(SequenceVar(own, name=f"worker{w}"), zero_ignored=True)
            for w, own in enumerate(duties, 1)
        ],
        # The workers with a skill as one pool  tag(redundant)
        [
            CumulFunction(list(map(pulse, tasks, needs)), name=f"skill{k + 1}") <= len(project.masters[k])
            for k, needs in enumerate(project.needs)
        ],
    )
    minimize(makespan(tasks[t] for t, later in enumerate(project.successors) if not later))
