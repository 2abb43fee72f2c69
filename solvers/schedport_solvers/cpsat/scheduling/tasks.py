"""Tasks, and the native constraints that take them."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from schedport_solvers.cpsat.affine import FALSE, TRUE, Affine, Literal, texts
from schedport_solvers.cpsat.model import SatModel


class Task(NamedTuple):
    """`start` and `length` have at most one variable each. A present task's length is never negative.

    `finish`, if given, equals the end when the task is present, and is the variable that precedences use.
    """

    start: Affine
    length: Affine
    present: Literal = TRUE
    finish: Affine | None = None


Demand: TypeAlias = tuple[Task, Affine]
"""A task, and its height."""


class Pool(NamedTuple):
    """Machines that share out the tasks with these starts, with their total work and the time they have."""

    starts: set[Affine]
    work: Affine
    room: Affine


class Timeline:
    """Makes one native interval for each task, and remembers the resources that use them.

    `floors` holds a lower bound for each variable of the cost that may be a makespan.
    """

    def __init__(self, model: SatModel) -> None:
        self.model = model
        self.machines: list[list[Task]] = []
        self.cumulatives: list[tuple[list[Demand], Affine]] = []
        self.has_makespan = False
        self.pools: list[Pool] = []
        self.floors: dict[int, int] = {}
        self._intervals: dict[Task, int] = {}
        self._modes: dict[Demand, list[Demand]] = {}
        self._other_machines: list[list[Task]] = []
        self._other_cumulatives: list[tuple[list[Demand], Affine]] = []

    @property
    def has_resources(self) -> bool:
        return bool(self.machines or self.cumulatives or self._other_cumulatives)

    def start_variables(self) -> list[int]:
        """Return those of the resources' tasks, or without any, all that are known to be starts."""
        tasks = [task for machine in self.machines for task in machine]
        tasks += [task for demands, _ in self.cumulatives for task, _ in demands]
        return sorted({task.start.pairs[0][0] for task in tasks if task.start.pairs} or self.model.starts)

    def least(self, cost: Affine) -> int:
        lows = {index: self.model.domains[index][0][0] for index in self.floors}
        gains = [w * max(self.floors[x] - lows[x], 0) for x, w in cost.pairs if w > 0 and x in self.floors]
        return self.model.bounds(cost)[0] + sum(gains)

    def end(self, task: Task) -> Affine:
        return self.model.simple(task.start + task.length)

    def interval(self, task: Task) -> int:
        if task not in self._intervals:
            body = f"start{task.start.text()} size{task.length.text()} end{self.end(task).text()}"
            guards = () if task.present == TRUE else (task.present,)
            self._intervals[task] = self.model.add("interval", body, guards)
        return self._intervals[task]

    def merge(self, whole: Demand, modes: list[Demand]) -> None:
        """Note that a demand stands for several, of which at most one is present."""
        self._modes[whole] = modes

    def modes_of(self, demand: Demand) -> list[Demand]:
        """Return the demands that this one stands for, which may be just itself."""
        return self._modes.get(demand, [demand])

    def no_overlap(self, tasks: Sequence[Task], is_resource: bool = True) -> None:
        """Of each two present tasks, one ends before the other starts, even when a length is 0.

        A constraint that only serves an encoding is no resource: the bounds pass it over.
        """
        tasks = [task for task in tasks if task.present != FALSE]
        if len(tasks) > 1:
            (self.machines if is_resource else self._other_machines).append(tasks)

    def cumulative(self, demands: Sequence[Demand], capacity: Affine, is_resource: bool = True) -> None:
        """Neither the heights nor the capacity can be negative, and a present task has a positive length.

        Tasks of which no two fit together are a machine.
        """
        if not capacity.pairs and all(
            not height.pairs and height.constant <= capacity.constant < 2 * height.constant
            for _, height in demands
        ):
            self.no_overlap([task for task, _ in demands], is_resource)
        elif demands:
            (self.cumulatives if is_resource else self._other_cumulatives).append((list(demands), capacity))

    def post_resources(self) -> None:
        """Write the native constraints, with the intervals that they need."""
        for tasks in self.machines + self._other_machines:
            self.model.add("no_overlap", f"intervals:{list(map(self.interval, tasks))}")
        for demands, capacity in self.cumulatives + self._other_cumulatives:
            intervals = [self.interval(task) for task, _ in demands]
            heights = texts(height for _, height in demands)
            self.model.add("cumulative", f"capacity{capacity.text()} intervals:{intervals} demands:{heights}")
