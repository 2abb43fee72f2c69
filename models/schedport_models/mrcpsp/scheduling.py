from pycsp3 import Sum, minimize, satisfy

from sched_core import CumulFunction, IntervalVar, alternative, end_before_start, makespan, presence_of, pulse
from schedport_models.mrcpsp.data import MultiModeProject


def build(project: MultiModeProject) -> None:
    tasks, modes = [], {}
    for i, choices in enumerate(project.modes, 1):
        ways = {
            IntervalVar(f"activity{i}_mode{m}", size=mode.duration, optional=True): mode
            for m, mode in enumerate(choices, 1)
        }
        tasks.append(IntervalVar(f"activity{i}"))
        satisfy(alternative(tasks[-1], list(ways)))
        modes.update(ways)

    satisfy(
        [end_before_start(tasks[i], tasks[j]) for i, later in enumerate(project.successors) for j in later],
        [
            CumulFunction([pulse(way, mode.demands[r]) for way, mode in modes.items()], name=f"R{r + 1}")
            <= capacity
            for r, capacity in enumerate(project.capacities)
        ],
        [
            Sum(presence_of(way) * mode.consumptions[r] for way, mode in modes.items()) <= budget
            for r, budget in enumerate(project.budgets)
        ],
    )
    minimize(makespan(tasks[i] for i, later in enumerate(project.successors) if not later))
