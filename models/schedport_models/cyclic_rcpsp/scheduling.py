from pycsp3 import satisfy

from sched_core import CumulFunction, IntervalVar, end_before_start, pulse, start_of
from schedport_models.cyclic_rcpsp.data import CyclicProject
from schedport_models.cyclic_rcpsp.iterations import minimize_period_then_span


def build(project: CyclicProject) -> None:
    source = IntervalVar("source", start=0, size=0)
    demands = {
        IntervalVar(f"task{i}", end=(1, project.horizon), size=1): needs
        for i, needs in enumerate(project.demands[1:-1], 2)
    }
    sink = IntervalVar("sink", start=(0, project.horizon), size=0)

    satisfy(
        [end_before_start(task, sink) for task in demands],
        [
            CumulFunction([pulse(task, needs[r]) for task, needs in demands.items()], name=f"R{r + 1}")
            <= capacity
            for r, capacity in enumerate(project.capacities)
        ],
    )
    minimize_period_then_span(project, [start_of(task) for task in (source, *demands, sink)])
