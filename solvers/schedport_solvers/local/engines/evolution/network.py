"""The tasks, arcs and goals of a problem as arrays. Modes are numbered through all tasks."""

from collections.abc import Iterable
from itertools import accumulate
from typing import Any

import numpy as np

from schedport_solvers.local.engines.evolution.problem import ByMode, Problem
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.kernels.layout import LINK, TASK
from schedport_solvers.local.kernels.pricing import GOAL, REACH, Prices


def table(kind: np.dtype[Any], rows: Iterable[dict[str, int]]) -> Array:
    """An array of records. A field that a row leaves out is 0."""
    names = kind.names or ()
    return np.array([tuple([row.get(name, 0) for name in names]) for row in rows], kind)


class Network:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.first_modes = list(accumulate(map(len, problem.tasks), initial=0))
        self._numbers: list[int] = []
        incoming: list[list[tuple[int, int, int]]] = [[] for _ in problem.tasks]
        outgoing: list[list[tuple[int, int, int]]] = [[] for _ in problem.tasks]
        for before, after, leaving, entering in problem.arcs:
            at_before, at_after = self._store(before, leaving), self._store(after, entering)
            incoming[after].append((before, at_after, at_before))
            outgoing[before].append((after, at_before, at_after))
        tasks = []
        links: list[tuple[int, int, int]] = []
        for task, (ins, outs) in enumerate(zip(incoming, outgoing, strict=True)):
            bounds = accumulate([len(ins), len(outs)], initial=len(links))
            tasks.append((self.first_modes[task], self.first_modes[task + 1], *bounds))
            links += ins + outs
        self.tasks, self.links = np.array(tasks, TASK), np.array(links, LINK)
        reaches = [
            (task, self._store(task, offsets)) for goal in problem.goals for task, offsets in goal.reaches
        ]
        ends = accumulate(len(goal.reaches) for goal in problem.goals)
        goals = [
            (g.weight, end - len(g.reaches), end, g.floor) for g, end in zip(problem.goals, ends, strict=True)
        ]
        costs = [mode.cost for task in problem.tasks for mode in task]
        self.lags = np.array(self._numbers, np.int32)
        self.prices = Prices(
            np.array(goals, GOAL),
            np.array(reaches, REACH),
            self.lags,
            np.array(costs if any(costs) else [], np.int64),
        )

    def _store(self, task: int, row: ByMode) -> int:
        """Return the position from which the number of one of the task's modes leads to its entry."""
        self._numbers += row
        return len(self._numbers) - len(row) - self.first_modes[task]


def machine_slots(problem: Problem) -> list[dict[int, int]]:
    """For each machine, a number for each task that may use it."""
    slots: list[dict[int, int]] = [{} for _ in problem.setups]
    for task, modes in enumerate(problem.tasks):
        for mode in modes:
            for machine in mode.machines:
                slots[machine].setdefault(task, len(slots[machine]))
    return slots
