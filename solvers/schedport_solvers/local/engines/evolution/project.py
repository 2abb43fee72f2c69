"""Any problem: annealing on orders and modes, and a two-point crossover between its results."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from schedport_solvers.local.engines.evolution.bounds import heads, latest_starts, tails
from schedport_solvers.local.engines.evolution.improver import Candidate, Improver, Member
from schedport_solvers.local.engines.evolution.network import Network, table
from schedport_solvers.local.engines.evolution.packing import mirrored, pack
from schedport_solvers.local.engines.evolution.problem import Problem
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.kernels.walk import WALK_RUN, Plan, Scratch, walk

_WORK_PER_CALL = 10**6
"""Steps times modes. A longer search reports in between."""


def _pressures(problem: Problem) -> Array:
    """For each task, the work on the machines that it cannot avoid, weighted mildly by its own length."""
    needs = [set(task[0].machines).intersection(*(mode.machines for mode in task)) for task in problem.tasks]
    work: Counter[int] = Counter()
    for task, machines in zip(problem.tasks, needs, strict=True):
        work.update(dict.fromkeys(machines, task[0].span))
    lengths = np.array([task[0].span for task in problem.tasks])
    pressures: Array = (
        np.array([1 + sum(work[machine] for machine in machines) for machines in needs]) * lengths**0.25
    )
    return pressures


class ProjectImprover(Improver):
    children_per_member = 25
    largest_population = 120
    opening_distance = 0.15

    def __init__(self, problem: Problem, seed: int, stop: Array) -> None:
        super().__init__(problem, seed, stop)
        left = np.zeros(len(problem.budgets), np.int64)
        self._forward = self._backward = pack(problem, self.network, left)
        if problem.is_makespan:
            mirror = mirrored(problem)
            self._backward = pack(mirror, Network(mirror), left)
        flexible = np.array([task for task, modes in enumerate(problem.tasks) if len(modes) > 1], np.uint32)
        keys, marked = np.zeros(self.size, np.int32), np.zeros(self.size, np.uint8)
        self._scratch = Scratch(self._blank(), self._blank(), flexible, keys, marked, self.seed)
        run = {
            "patience": 2 + (self.size + 4 * len(flexible)) * (3 if problem.is_makespan else 10) // 4,
            "most_steps": max(20, _WORK_PER_CALL // len(self._forward.modes)),
            "enough": self.bound - problem.constant,
            "justifies": problem.is_makespan,
            "heat": 5 if problem.is_makespan else 3,
            "drags": 0 if problem.is_makespan else 60,
        }
        self._run = table(WALK_RUN, [run])
        latest = np.array(latest_starts(problem))
        rest = np.array([max(0, min(row)) for row in tails(problem)])
        self._urgency = np.minimum(latest, latest.max() - rest)
        self._heads = np.array(heads(problem))
        self._spread = 1 + int((self._heads + rest).max() - self._heads.min())
        self._roots = list(range(self.size))
        for task in problem.order_by(self._roots[:]):
            for arc in problem.incoming[task][:1]:
                self._roots[task] = self._roots[arc.before]
        self._pressure = _pressures(problem)
        self._unlinked_share = 0.8 * sum(not arcs for arcs in problem.incoming) / self.size

    def _blank(self) -> Plan:
        return Plan(
            np.zeros(self.size, np.uint32), np.zeros(self.size, np.uint32), np.zeros(self.size, np.int32)
        )

    def fresh(self) -> Candidate:
        """The most urgent tasks first, or those that are hardest to fit in, with a random amount of noise."""
        noise = self.random.random(self.size) * self.random.uniform(0.1, 1)
        if self.random.random() < self._unlinked_share:
            keys = -self._pressure * (1 + noise / 2)
        elif not self.problem.is_makespan and self.random.random() < 0.7:
            # With a goal for each job, what matters most is which jobs go first.
            keys = self._heads + noise[self._roots] * 2 * self._spread
        else:
            keys = self._urgency + noise * self._spread
        return Candidate(np.array(self.problem.order_by(keys.tolist()), np.uint32), self.random_modes())

    def combine(self, first: Member, second: Member) -> Candidate:
        """Keep a stretch of one parent, and let the other order the tasks before it and after it."""
        begin, end = np.sort(self.random.integers(self.size + 1, size=2))
        parts = np.zeros(self.size, np.int8)
        parts[first.order[begin:]] += 1
        parts[first.order[end:]] += 1
        others = parts[second.order]
        order = np.concatenate([second.order[others == 0], first.order[begin:end], second.order[others == 2]])
        return Candidate(order, np.where(parts == 1, first.modes, second.modes))

    def improve(self, candidate: Candidate) -> Iterator[Member]:
        order, modes = candidate
        while True:
            plan = Plan(order.copy(), modes.copy(), np.zeros(self.size, np.int32))
            walk(
                self._forward, self._backward, self.network.prices, self._scratch, self._run, plan, self.stop
            )
            run = self._run[0]
            yield Member(int(run["violation"]), int(run["cost"]) + self.problem.constant, *plan)
            if run["steps"] < run["most_steps"] or run["idle"] >= min(run["steps"], run["patience"]):
                return
            order, modes = plan.order, plan.modes
