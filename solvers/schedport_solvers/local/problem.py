"""The scheduling problem that the search sees, free of XCSP3.

A task is a start time and a choice among modes. It has no duration of its own: each resource that it
holds, and each precedence that it takes part in, says for how long.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from heapq import heapify, heappop, heappush
from typing import NamedTuple, TypeAlias

TIME_LIMIT = 2**27
"""All times stay within plus or minus this, so that sums of a few fit the kernels' 32 bits."""
NEVER = -(2**29)
"""A lag or an offset that never binds."""

ByMode: TypeAlias = tuple[int, ...]


class Load(NamedTuple):
    length: int
    height: int


@dataclass
class Mode:
    """One way to carry out a task. It starts from `release` to `latest`, outside the `closed` ranges."""

    release: int
    latest: int
    closed: list[tuple[int, int]] = field(default_factory=list)
    machines: dict[int, int] = field(default_factory=dict)
    """For how long it holds each machine."""
    loads: dict[int, Load] = field(default_factory=dict)
    spending: dict[int, int] = field(default_factory=dict)
    cost: int = 0

    @cached_property
    def span(self) -> int:
        """Its longest use of anything. Read it only once the mode is complete."""
        return max([0, *self.machines.values(), *(load.length for load in self.loads.values())])

    def forbid(self) -> None:
        self.latest = NEVER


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
    """`max(start[task] + offsets[mode], floors[mode])`"""

    task: int
    offsets: ByMode
    floors: ByMode


class Goal(NamedTuple):
    """`weight * max(floor, *reaches)`: a makespan, a completion time or a tardiness."""

    weight: int
    floor: int
    reaches: tuple[Reach, ...]


class Schedule(NamedTuple):
    """`violation` adds up missed deadlines and overspent budgets. Modes are numbered within their task."""

    violation: int
    cost: int
    starts: Sequence[int]
    modes: Sequence[int]


@dataclass
class Problem:
    """Minimise `constant`, plus the goals, plus the costs of the chosen modes. The arcs form no cycle."""

    tasks: list[list[Mode]]
    arcs: list[Arc] = field(default_factory=list)
    setups: list[dict[tuple[int, int], int]] = field(default_factory=list)
    """For each machine, the idle time between a task and any later one. Its length counts the machines."""
    capacities: list[int] = field(default_factory=list)
    budgets: list[int] = field(default_factory=list)
    goals: list[Goal] = field(default_factory=list)
    constant: int = 0
    direct_machines: set[int] = field(default_factory=set)
    """Those whose setups need hold only between neighbours."""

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
        opening = max(max([mode.release, *(last + 1 for _, last in mode.closed)]) for mode in modes)
        setup = max((max(setups.values(), default=0) for setups in self.setups), default=0)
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
        waiting = [len(arcs) for arcs in self.incoming]
        ready = [(keys[task], task) for task, count in enumerate(waiting) if not count]
        heapify(ready)
        order = []
        while ready:
            order.append(heappop(ready)[1])
            for arc in self.outgoing[order[-1]]:
                waiting[arc.after] -= 1
                if not waiting[arc.after]:
                    heappush(ready, (keys[arc.after], arc.after))
        return order

    def overspending(self, modes: Sequence[int]) -> int:
        left = list(self.budgets)
        for task, mode in zip(self.tasks, modes, strict=True):
            for budget, amount in task[mode].spending.items():
                left[budget] -= amount
        return -sum(amount for amount in left if amount < 0)

    def priced(self, starts: Sequence[int], modes: Sequence[int]) -> Schedule:
        chosen = [task[mode] for task, mode in zip(self.tasks, modes, strict=True)]
        lateness = sum(max(0, start - mode.latest) for start, mode in zip(starts, chosen, strict=True))
        cost = self.constant + sum(mode.cost for mode in chosen)
        for weight, floor, reaches in self.goals:
            ends = [max(starts[t] + offsets[modes[t]], floors[modes[t]]) for t, offsets, floors in reaches]
            cost += weight * max([floor, *ends])
        return Schedule(lateness + self.overspending(modes), cost, starts, modes)
