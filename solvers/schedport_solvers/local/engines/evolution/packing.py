"""A problem as the arrays of schedule generation, forwards and backwards in time."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from schedport_solvers.local.engines.evolution.bounds import finishes
from schedport_solvers.local.engines.evolution.network import Network, machine_slots, table
from schedport_solvers.local.engines.evolution.problem import NEVER, TIME_LIMIT, Arc, Mode, Problem
from schedport_solvers.local.kernels import timelines
from schedport_solvers.local.kernels.generation import PROJECT_MODE, Project
from schedport_solvers.local.kernels.jit import Array

_DENSE_INSTANTS_PER_TASK = 40
_WORD_BITS = 63

_Use = tuple[int, int, int]


def mirrored(problem: Problem) -> Problem:
    """The problem with time reversed. It only suggests orders, so it has no calendars or deadlines."""

    def shifted(row: tuple[int, ...], task: int, sign: int) -> tuple[int, ...]:
        pairs = zip(row, problem.tasks[task], strict=True)
        return tuple(lag if lag == NEVER else lag + sign * mode.span for lag, mode in pairs)

    tasks = [
        [
            replace(mode, release=max(0, finish - mode.span), latest=4 * TIME_LIMIT, closed=())
            for mode, finish in zip(modes, ends, strict=True)
        ]
        for modes, ends in zip(problem.tasks, finishes(problem), strict=True)
    ]
    arcs = [
        Arc(b, a, shifted(entering, b, 1), shifted(leaving, a, -1))
        for a, b, leaving, entering in problem.arcs
    ]
    setups = [matrix.T for matrix in problem.setups]
    return Problem(tasks, arcs, setups, problem.capacities, problem.budgets)


class _Lines:
    """Lays out one timeline for each machine, each word of cumulative resources, and each calendar."""

    def __init__(self, problem: Problem) -> None:
        self.rows: list[dict[str, int]] = []
        self.bookings: list[tuple[int, int, int]] = []
        self.words: list[Array] = [np.zeros(0, np.int64)]
        self.setups: list[Array] = [np.zeros(0, np.int32)]
        self._fields: dict[int, tuple[int, int]] = {}
        self._calendars: dict[tuple[tuple[int, int], ...], int] = {}
        for setups, slots in zip(problem.setups, machine_slots(problem), strict=True):
            self._add_machine(setups, len(slots))
        self._add_profiles(problem)

    def _add_machine(self, matrix: Array, users: int) -> None:
        setups = {
            "margin": int(matrix.max(initial=0)),
            "setups": sum(map(len, self.setups)),
            "width": len(matrix),
        }
        self.rows.append({"kind": timelines.MACHINE, "base": len(self.bookings), **setups})
        self.bookings += [(0, 0, 0)] * users
        if matrix.size:
            self.setups.append(matrix.ravel())

    def _add_profiles(self, problem: Problem) -> None:
        modes = [mode for task in problem.tasks for mode in task]
        is_dense = problem.horizon <= _DENSE_INSTANTS_PER_TASK * len(problem.tasks)
        is_dense = is_dense and all(mode.release >= 0 for mode in modes)
        profiles: list[dict[str, int]] = []
        used = _WORD_BITS
        for resource in sorted({resource for mode in modes for resource in mode.loads}):
            capacity = problem.capacities[resource]
            if used + capacity.bit_length() + 1 > _WORD_BITS:
                profiles.append({"free": 0, "guards": 0})
                used = 0
            self._fields[resource] = len(self.rows) + len(profiles) - 1, used
            guard = 1 << (used + capacity.bit_length())
            profiles[-1]["guards"] |= guard
            profiles[-1]["free"] |= guard | capacity << used
            used = guard.bit_length()
        for profile in profiles:
            if is_dense:
                self.rows.append(profile | {"kind": timelines.DENSE, "base": sum(map(len, self.words))})
                self.words.append(np.full(2 * problem.horizon + 1, profile["free"], np.int64))
            else:
                self.rows.append(profile | {"kind": timelines.SPARSE, "base": len(self.bookings)})
                changes = sum(1 + max(len(mode.loads) for mode in task) for task in problem.tasks)
                self.bookings += [(0, 0, 0)] * (changes + 1)

    def uses(self, mode: Mode) -> list[_Use]:
        """Each use is a value, a line and a length."""
        packed: dict[int, int] = defaultdict(int)
        for resource, height in mode.loads.items():
            line, shift = self._fields[resource]
            packed[line] |= height << shift
        uses = [(heights, line, mode.span) for line, heights in packed.items()]
        uses += [(kind, machine, mode.span) for machine, kind in mode.machines.items()]
        return [*uses, (0, self._calendar(mode.closed), 1)] if mode.closed else uses

    def _calendar(self, ranges: tuple[tuple[int, int], ...]) -> int:
        if ranges not in self._calendars:
            self._calendars[ranges] = len(self.rows)
            self.rows.append({"kind": timelines.CALENDAR, "base": len(self.bookings), "count": len(ranges)})
            self.bookings += [(0, max(first, NEVER), max(last + 1, NEVER)) for first, last in ranges]
        return self._calendars[ranges]


def pack(problem: Problem, network: Network, left: Array) -> Project:
    lines = _Lines(problem)
    uses: list[_Use] = []
    rows = []
    for task, modes in enumerate(problem.tasks):
        needs = [lines.uses(mode) for mode in modes]
        common = [use for use in needs[0] if all(use in need for need in needs)]
        for mode, need in zip(modes, needs, strict=True):
            row = {
                "first_use": len(uses),
                "first_own": len(uses) + len(common),
                "end_use": len(uses) + len(need),
            }
            row |= {"release": mode.release, "latest": mode.latest, "span": mode.span, "cost": mode.cost}
            rows.append(row | {"is_pinned": problem.is_pinned(task)})
            uses += common + [use for use in need if use not in common]
    spending = [
        [mode.spending.get(budget, 0) for budget in range(len(left))]
        for task in problem.tasks
        for mode in task
    ]
    return Project(
        network.tasks,
        table(PROJECT_MODE, rows),
        network.links,
        network.lags,
        np.array(uses, timelines.USE),
        table(timelines.LINE, lines.rows),
        np.concatenate(lines.setups),
        np.array(lines.bookings, timelines.BOOKING),
        np.concatenate(lines.words),
        pinned=np.array([task for task in range(len(problem.tasks)) if problem.is_pinned(task)], np.uint32),
        spending=np.array(spending, np.int64),
        budgets=np.array(problem.budgets, np.int64),
        left=left,
    )
