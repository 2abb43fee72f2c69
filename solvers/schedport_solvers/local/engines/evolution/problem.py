"""An outline of rigid tasks, restated on starts alone for the tabu search and the serial generation.

A task is a start time and a choice among modes. A lag from its end becomes an arc from its start, whose
length depends on its mode.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeAlias

from sched_model.graphs import listed_by
from schedport_solvers.local.kernels.jit import Array

TIME_LIMIT = 2**27
"""All times stay within plus or minus this, so that sums of a few fit the kernels' 32 bits."""
NEVER = -(2**29)
"""A lag or an offset that never binds."""

ByMode: TypeAlias = tuple[int, ...]


@dataclass
class Mode:
    """One way to carry out a task. It starts from `release` to `latest`, outside the `closed` ranges."""

    release: int
    latest: int
    span: int
    """Its length."""
    closed: tuple[tuple[int, int], ...] = ()
    machines: dict[int, int] = field(default_factory=dict)
    """Its type on each machine that it holds."""
    loads: dict[int, int] = field(default_factory=dict)
    """Its height on each cumulative resource."""
    spending: dict[int, int] = field(default_factory=dict)
    cost: int = 0


class Arc(NamedTuple):
    """`start[before] + leaving[mode of before] + entering[mode of after] <= start[after]`"""

    before: int
    after: int
    leaving: ByMode
    entering: ByMode

    @property
    def least_lag(self) -> int:
        return min(self.leaving) + min(self.entering)


class Reach(NamedTuple):
    """`start[task] + offsets[mode]`"""

    task: int
    offsets: ByMode


class Goal(NamedTuple):
    """`weight * max(floor, *reaches)`: a makespan, a completion time or a tardiness."""

    weight: int
    floor: int
    reaches: tuple[Reach, ...]


@dataclass
class Problem:
    """Minimise `constant`, plus the goals, plus the costs of the chosen modes. The arcs form no cycle."""

    tasks: list[list[Mode]]
    arcs: list[Arc] = field(default_factory=list)
    setups: list[Array] = field(default_factory=list)
    """For each machine, the idle time from one type to another. It is empty without setups."""
    capacities: list[int] = field(default_factory=list)
    budgets: list[int] = field(default_factory=list)
    goals: list[Goal] = field(default_factory=list)
    constant: int = 0

    @cached_property
    def incoming(self) -> list[list[Arc]]:
        arcs: list[list[Arc]] = [[] for _ in self.tasks]
        for arc in self.arcs:
            arcs[arc.after].append(arc)
        return arcs

    @cached_property
    def outgoing(self) -> list[list[Arc]]:
        arcs: list[list[Arc]] = [[] for _ in self.tasks]
        for arc in self.arcs:
            arcs[arc.before].append(arc)
        return arcs

    @cached_property
    def horizon(self) -> int:
        """No task ends later, in whatever order they are placed as early as possible."""
        modes = [mode for task in self.tasks for mode in task]
        opening = max(max(mode.release, mode.closed[-1][1] + 1 if mode.closed else 0) for mode in modes)
        setup = max((int(setups.max(initial=0)) for setups in self.setups), default=0)
        return max(opening, 0) + sum(
            max([setup + max(mode.span for mode in task), *(max(a.leaving) + max(a.entering) for a in arcs)])
            for task, arcs in zip(self.tasks, self.outgoing, strict=True)
        )

    @property
    def is_makespan(self) -> bool:
        """Whether the latest of some ends is all that counts."""
        return len(self.goals) == 1 and not any(mode.cost for task in self.tasks for mode in task)

    def is_pinned(self, task: int) -> bool:
        first, *others = self.tasks[task]
        return not others and first.release == first.latest

    def order_by(self, keys: Sequence[float] | Sequence[tuple[int, int]]) -> list[int]:
        """List the tasks by rising key, as far as the arcs allow."""
        return listed_by(keys, ((task, arc.after) for task, arcs in enumerate(self.outgoing) for arc in arcs))
