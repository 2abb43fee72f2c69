from pycsp3 import Maximum, VarArray, minimize, satisfy

from schedport_models.rcpsp.data import Project
from schedport_models.resources import limited_use


def build(project: Project) -> None:
    d, horizon = project.durations, sum(project.durations)

    start = VarArray(size=len(d), dom=lambda i: range(horizon - d[i] + 1))

    satisfy(
        [start[i] + d[i] <= start[j] for i, later in enumerate(project.successors) for j in later],
        [
            limited_use(start, d, [demands[r] for demands in project.demands], capacity)
            for r, capacity in enumerate(project.capacities)
        ],
    )
    minimize(Maximum(start[i] + d[i] for i, later in enumerate(project.successors) if not later))
