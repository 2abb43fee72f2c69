from pycsp3 import minimize, satisfy

from sched_core import IntervalVar, SeqCumulative, end_before_start, makespan
from schedport_models.rcpsp.data import Project


def build(project: Project) -> None:
    tasks = [IntervalVar(f"activity{i}", size=duration) for i, duration in enumerate(project.durations, 1)]

    satisfy(
        [end_before_start(tasks[i], tasks[j]) for i, later in enumerate(project.successors) for j in later],
        [
            SeqCumulative(tasks, [demands[r] for demands in project.demands], capacity)
            for r, capacity in enumerate(project.capacities)
        ],
    )
    minimize(makespan(tasks[i] for i, later in enumerate(project.successors) if not later))
