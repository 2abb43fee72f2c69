"""Flow shops, where a good order of whole jobs is a far better start than the tabu search finds alone."""

import numpy as np

from schedport_solvers.local.engines.evolution.improver import Candidate
from schedport_solvers.local.engines.evolution.problem import Problem
from schedport_solvers.local.engines.evolution.shop import ShopImprover
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.kernels.permutation import iterated_greedy

_WORK_PER_START = 5 * 10**7
"""Insertions times operations."""


def flow_routes(problem: Problem) -> list[list[int]]:
    """The tasks of each job, if all jobs are chains that visit the same machines in turn."""
    if any(len(task) > 1 for task in problem.tasks) or any(each.size for each in problem.setups):
        return []
    working = {task for task, (mode,) in enumerate(problem.tasks) if mode.machines}
    arcs = {(arc.before, arc.after) for arc in problem.arcs if arc.before in working and arc.after in working}
    following = dict(arcs)
    if not len(arcs) == len(following) == len(set(following.values())):
        return []
    routes = [[task] for task in sorted(working.difference(following.values()))]
    for route in routes:
        while route[-1] in following:
            route.append(following[route[-1]])
    visits = {
        tuple(machine for task in route for machine in problem.tasks[task][0].machines) for route in routes
    }
    return routes if len(visits) == 1 and len(set(*visits)) == len(routes[0]) > 1 else []


class FlowImprover(ShopImprover):
    starts_well = True

    def __init__(self, problem: Problem, seed: int, stop: Array) -> None:
        super().__init__(problem, seed, stop)
        routes = flow_routes(problem)
        self._routes = np.array(routes)
        self._job_lengths = np.array(
            [[problem.tasks[t][0].span for t in route] for route in routes], np.int32
        )

    def fresh(self) -> Candidate:
        lengths = self._job_lengths
        jobs, machines = lengths.shape
        orders = np.zeros((3, jobs), np.uint32)
        orders[0] = np.argsort(-lengths.sum(axis=1) * self.random.uniform(0.9, 1.1, jobs))
        tables = np.zeros((2, jobs + 1, machines), np.int32)
        insertions = min(_WORK_PER_START // self.size, 20 * jobs**2)
        iterated_greedy(lengths, orders, tables, jobs, insertions, 0.04 * float(lengths.mean()), self.seed)
        ends = np.zeros(machines, np.int64)
        keys = np.zeros(self.size)
        for job in orders[0]:
            work = np.cumsum(lengths[job])
            ends = np.maximum.accumulate(ends - work + lengths[job]) + work
            keys[self._routes[job]] = ends - lengths[job] / 2
        return Candidate(np.array(self.problem.order_by(keys.tolist()), np.uint32), self.random_modes())
