"""Open shops, where dispatching by the work left is a far better start than an order at random."""

import numpy as np

from schedport_solvers.local.engines.evolution.improver import Candidate, Member
from schedport_solvers.local.engines.evolution.network import table
from schedport_solvers.local.engines.evolution.problem import Problem
from schedport_solvers.local.engines.evolution.project import ProjectImprover
from schedport_solvers.local.kernels.dispatch import OPEN_MACHINE, OPEN_TASK, OpenShop, search_biases
from schedport_solvers.local.kernels.jit import Array

_WORK_PER_START = 5 * 10**7
"""Steps times the square of the number of tasks."""


def is_open_shop(problem: Problem) -> bool:
    """Whether each task that uses anything holds two machines, and waits for no other such task."""
    working = {index for index, task in enumerate(problem.tasks) if any(mode.span for mode in task)}
    return (
        problem.is_makespan
        and 0 < len(working) ** 2 <= _WORK_PER_START
        and all(
            len(problem.tasks[task]) == 1 and len(problem.tasks[task][0].machines) == 2 for task in working
        )
        and not any(arc.before in working and arc.after in working for arc in problem.arcs)
    )


class OpenImprover(ProjectImprover):
    def __init__(self, problem: Problem, seed: int, stop: Array) -> None:
        super().__init__(problem, seed, stop)
        modes = {index: task[0] for index, task in enumerate(problem.tasks) if task[0].span}
        rows = [
            {"first": min(m.machines), "second": max(m.machines), "length": m.span} for m in modes.values()
        ]
        machines = np.zeros(len(problem.setups), OPEN_MACHINE)
        for row in rows:
            machines["work"][[row["first"], row["second"]]] += row["length"]
        self._working = list(modes)
        self._shop = OpenShop(table(OPEN_TASK, rows), machines, np.zeros(len(rows), np.uint32))

    def combine(self, first: Member, second: Member) -> Candidate:
        """Crossover leaves idle time that a large shop does not recover from, so dispatching goes on."""
        return self.fresh() if self.random.random() < 0.6 else super().combine(first, second)

    def fresh(self) -> Candidate:
        tasks = self._shop.tasks
        spread = 1 + int(tasks["length"].mean() * self.random.uniform(0.5, 4))
        tasks["bias"] = self.random.integers(spread, size=len(tasks))
        steps = min(_WORK_PER_START // len(tasks) ** 2, 3 * len(tasks))
        search_biases(self._shop, steps, spread, int(self._shop.machines["work"].max()), self.seed)
        keys = np.full(self.size, -1)
        keys[self._working] = tasks["start"]
        return Candidate(np.array(self.problem.order_by(keys.tolist()), np.uint32), self.random_modes())
