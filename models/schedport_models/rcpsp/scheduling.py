from pycsp3 import minimize, satisfy

from sched_core import CumulFunction, IntervalVar, end_before_start, makespan, pulse
from schedport_models.rcpsp.data import Project


def build(project: Project) -> None:
    tasks = [IntervalVar(f"activity{i}", size=duration) for i, duration in enumerate(project.durations, 1)]
    usages = [
        CumulFunction([pulse(task, project.demands[i][r]) for i, task in enumerate(tasks)], name=f"R{r + 1}")
        for r in range(len(project.capacities))
    ]

    satisfy(
        [end_before_start(tasks[i], tasks[j]) for i, later in enumerate(project.successors) for j in later],
        [usage <= capacity for usage, capacity in zip(usages, project.capacities, strict=True)],
    )
    minimize(makespan(tasks[i] for i, later in enumerate(project.successors) if not later))
