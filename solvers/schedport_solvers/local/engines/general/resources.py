"""The lines of an outline, and what each mode uses of them: machines, then state functions, then profiles."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from sched_model.constructs.base import FORBIDDEN, Matrix
from schedport_solvers.local.engines.catalogue import Unfit
from schedport_solvers.local.engines.general.numbers import Numbers, Row
from schedport_solvers.local.engines.general.orders import ordered_machines
from schedport_solvers.local.kernels.general.layout import (
    DISTANT_MACHINE,
    ENDLESS,
    LINE,
    MACHINE,
    NOTHING,
    PROFILE,
    STATE_FUNCTION,
    STAY,
)
from schedport_solvers.local.kernels.jit import Array, Record
from schedport_solvers.local.outline.graphs import components
from schedport_solvers.local.outline.parts import NO_LIMIT, NONE, Machine, Mode, Outline, StateNeed

_MOST_CELLS = 2**24
_MOST_STATE_CHOICES = 64


def _use(line: int, kind: int, own_type: int, fixed_start: bool = False, fixed_end: bool = False) -> Row:
    return {
        "line": line,
        "kind": kind,
        "type": own_type,
        "has_fixed_start": fixed_start,
        "has_fixed_end": fixed_end,
    }


def _loaded_together(outline: Outline) -> list[list[int]]:
    partners: list[set[int]] = [set() for _ in outline.levels]
    for mode in (mode for task in outline.tasks for mode in task):
        for load in mode.loads[1:]:
            partners[load.level].add(mode.loads[0].level)
            partners[mode.loads[0].level].add(load.level)
    return components([list(others) for others in partners])


class Resources:
    def __init__(self, outline: Outline, numbers: Numbers) -> None:
        self._outline, self._numbers = outline, numbers
        self._groups = _loaded_together(outline)
        self._first_profile = len(outline.machines) + len(outline.timelines)
        self._profile_of = {
            level: line for line, group in enumerate(self._groups, self._first_profile) for level in group
        }
        self.lines = np.zeros(self._first_profile + len(self._groups), LINE)
        self.lines["setups"] = self.lines["costs"] = NOTHING
        self.ordered = ordered_machines(outline)
        self.lines["keeps_order"][list(self.ordered)] = 1
        self._columns: dict[int, list[tuple[int, int]]] = {}
        """For each level, its columns with their signs."""
        self._capacities = [max(1, *(limit.most for limit in level.limits)) for level in outline.levels]
        users = self._count_users()
        self._stays = self._lay_out_stays(users)
        self._longest_gaps: list[int] = self.lines["longest_gap"].tolist()
        self._cells = self._lay_out_cells(users)

    def empty_lines(self) -> tuple[Array, Array, Array]:
        """Return the lines, the stays and the cells of a board."""
        return self.lines.copy(), self._stays.copy(), self._cells.copy()

    def uses_of(self, mode: Mode) -> Iterator[list[Row]]:
        """Yield what the mode uses, once for each choice of states."""
        if len({need.timeline for need in mode.needs}) < len(mode.needs):
            raise Unfit("a mode has two needs on one state function")
        machines = self._outline.machines
        seats = [
            _use(machine, MACHINE if machines[machine].is_direct else DISTANT_MACHINE, kind)
            for machine, kind in mode.seats
        ]
        profile = [_use(self._profile_of[load.level], PROFILE, 0) for load in mode.loads[:1]]
        for count, needs in enumerate(product(*map(self._ways_to_meet, mode.needs))):
            if count == _MOST_STATE_CHOICES:
                raise Unfit("a mode leaves too many states open")
            yield [*needs, *seats, *profile]

    def demands_of(self, mode: Mode) -> list[Row]:
        return [
            {"column": column, "during": sign * during, "after": sign * after}
            for level, during, after in mode.loads
            for column, sign in self._columns[level]
        ]

    def aftermath_of(self, mode: Mode) -> int:
        """Return for how long after its end the mode can bear on the other users of its lines."""
        machines = [seat.machine for seat in mode.seats]
        has_costs = any(self._outline.machines[machine].costs != NONE for machine in machines)
        has_stock = not all(self._outline.levels[load.level].is_renewable for load in mode.loads)
        if has_costs or has_stock or not self.ordered.isdisjoint(machines):
            return ENDLESS
        lines = machines + [len(self._outline.machines) + need.timeline for need in mode.needs]
        return max((self._longest_gaps[line] for line in lines), default=0)

    def share_of(self, mode: Mode) -> float:
        """Return how many whole resources the mode takes while it runs."""
        levels = self._outline.levels
        shares = (x.during / self._capacities[x.level] for x in mode.loads if levels[x.level].is_renewable)
        return len(mode.seats) + sum(shares)

    def _ways_to_meet(self, need: StateNeed) -> list[Row]:
        known = self._outline.timelines[need.timeline].states
        if need.when != "during":
            raise Unfit("a mode needs a state before or after it")
        if need.lo == NONE:
            states = [NOTHING]
        elif known is None:
            # The lowest state of some need is as good as any other.
            states = sorted(
                state for state in self._lowest_states[need.timeline] if need.lo <= state <= need.hi
            )
        elif not (states := [state for state in known if need.lo <= state <= need.hi]):
            raise Unfit("a mode needs a state that does not exist")
        line = len(self._outline.machines) + need.timeline
        return [_use(line, STATE_FUNCTION, state, need.start_aligned, need.end_aligned) for state in states]

    def _count_users(self) -> Counter[int]:
        """Return how many tasks can use each line, and note the lowest states of the needs."""
        users: Counter[int] = Counter()
        self._lowest_states: list[set[int]] = [set() for _ in self._outline.timelines]
        for task in self._outline.tasks:
            lines = {seat.machine for mode in task for seat in mode.seats}
            lines |= {self._profile_of[load.level] for mode in task for load in mode.loads[:1]}
            for need in (need for mode in task for need in mode.needs):
                lines.add(len(self._outline.machines) + need.timeline)
                self._lowest_states[need.timeline].add(need.lo)
            users.update(lines)
        return users

    def _lay_out_stays(self, users: Counter[int]) -> Array:
        sizes = np.array([users[line] + 1 for line in range(self._first_profile)], np.int64)
        self.lines["first"][: len(sizes)] = np.cumsum(sizes) - sizes
        stays = np.zeros(sizes.sum(), STAY)
        for line, machine in zip(self.lines, self._outline.machines, strict=False):
            if machine.setups != NONE:
                self._set_gaps(line, self._outline.matrices[machine.setups])
            if machine.costs != NONE:
                self._set_costs(line, machine)
        for number, timeline in enumerate(self._outline.timelines):
            line = self.lines[len(self._outline.machines) + number]
            line.has_voids = NONE in self._lowest_states[number]
            if timeline.transitions:
                self._set_gaps(line, timeline.transitions)
            if timeline.initial_state is not None:
                line.count, line.lookback = 1, 1 + line.longest_gap
                stays[line.first].start, stays[line.first].type = -1, timeline.initial_state
        return stays

    def _set_gaps(self, line: Record, matrix: Matrix) -> None:
        gaps = np.array(matrix, np.int64)
        gaps[gaps == FORBIDDEN] = ENDLESS
        line.width, line.longest_gap = len(matrix), gaps.max()
        line.setups = self._numbers.add(("gaps", id(matrix)), gaps.ravel().tolist())

    def _set_costs(self, line: Record, machine: Machine) -> None:
        matrix = self._outline.matrices[machine.costs]
        line.width = line.width or len(matrix)
        # The matrix of setups may have another size. All the types that occur are in both.
        size, costs = min(line.width, len(matrix)), np.zeros((line.width + 1,) * 2, np.int64)
        costs[:size, :size] = np.array(matrix)[:size, :size]
        costs[-1, :size], costs[:size, -1] = machine.first_costs[:size], machine.last_costs[:size]
        line.costs = self._numbers.add(("costs", id(machine)), costs.ravel().tolist())

    def _lay_out_cells(self, users: Counter[int]) -> Array:
        parts, size = [np.zeros(0, np.int64)], 0
        for number, group in enumerate(self._groups, self._first_profile):
            line, rows = self.lines[number], self._first_rows(group)
            line.first, line.count, line.width = size, *rows.shape
            line.has_stock = not all(self._outline.levels[level].is_renewable for level in group)
            line.begins_short = rows.min() < 0
            spare = 2 * users[number] * line.width
            size += rows.size + spare
            if size > _MOST_CELLS:
                raise Unfit("the profiles are too large")
            parts += [rows.ravel(), np.zeros(spare, np.int64)]
        return np.concatenate(parts)

    def _first_rows(self, group: Sequence[int]) -> Array:
        """Return the rows of an empty profile, and give its levels their columns."""
        levels = self._outline.levels
        times = sorted({limit.time for level in group for limit in levels[level].limits})
        columns = [np.array(times, np.int64)]
        for level in group:
            since, least, most, _ = np.array(levels[level].limits, np.int64).T
            current = np.searchsorted(since, times, side="right") - 1
            self._columns[level] = []
            for sign, rooms in ((1, most), (-1, -least)):
                if rooms.min() < NO_LIMIT // 2:
                    self._columns[level].append((len(columns), sign))
                    columns.append(rooms[current])
        return np.column_stack(columns)
