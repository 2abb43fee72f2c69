from pycsp3 import VarArray, satisfy

from schedport_models.cyclic_rcpsp.data import CyclicProject
from schedport_models.cyclic_rcpsp.iterations import minimize_period_then_span
from schedport_models.resources import limited_use


def build(project: CyclicProject) -> None:
    n = len(project.demands)
    durations = [int(0 < i < n - 1) for i in range(n)]

    start = VarArray(size=n, dom=lambda i: range(project.horizon - durations[i] + 1) if i else {0})

    satisfy(
        [start[i] < start[-1] for i in range(1, n - 1)],
        [
            limited_use(start, durations, [needs[r] for needs in project.demands], capacity)
            for r, capacity in enumerate(project.capacities)
        ],
    )
    minimize_period_then_span(project, list(start))
