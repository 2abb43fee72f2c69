"""An outline as the arrays that `kernels.general.layout` describes."""

from collections import defaultdict
from functools import lru_cache

import numpy as np

from schedport_solvers.local.engines.catalogue import Unfit
from schedport_solvers.local.engines.general.budgets import budget_tables, tied_rings
from schedport_solvers.local.engines.general.links import Links
from schedport_solvers.local.engines.general.modes import LARGEST_NUMBER, timing_row
from schedport_solvers.local.engines.general.numbers import Numbers, Row, ranges_by_owner, table
from schedport_solvers.local.engines.general.orders import bond_rows, part_rows, sized_modes
from schedport_solvers.local.engines.general.resources import Resources
from schedport_solvers.local.engines.general.restating import only_follows, restated
from schedport_solvers.local.kernels.general import layout
from schedport_solvers.local.kernels.general.layout import ENDLESS, LAST_TIME, NOTHING, Board, Tables
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.outline.parts import NONE, Choice, Mode, Outline, Point, Solution, TimeCost

_MOST_SIZED_MODES = 300_000
_BULK_UNIT = 256


class Compiled:
    """Raises `Unfit` for an outline that the kernels cannot express."""

    def __init__(self, outline: Outline) -> None:
        self.outline, self._plain, self._numbers = outline, restated(outline), Numbers()
        _check_costs(self._plain)
        self.resources, self.links = Resources(self._plain, self._numbers), Links(self._plain)
        self._tasks = np.zeros(len(outline.tasks), layout.TASK)
        self._modes: list[Row] = []
        self._uses: list[Row] = []
        self._demands: list[Row] = []
        self._origins: list[int] = []
        self._add_modes()
        # This keeps `_mode_set` from returning a negative place, which could be taken for `NOTHING`.
        self._numbers.add("padding", [0] * len(self._modes))
        self.origins = np.array(self._origins)
        """The number that each mode has within its task in the outline."""
        modes = table(self._modes, layout.MODE)
        spending, self.budgets = budget_tables(outline, modes, self._origins)
        modes["next_tied"] = tied_rings(outline, modes, self._origins)
        links, (prices, peaks) = self._link_table(), self._price_tables()
        bonds, parts = self._order_tables()
        self._describe_tasks()
        modes["aftermath"] = np.maximum(modes["aftermath"], self._longest_delays(bonds)[modes["task"]])
        uses, demands = table(self._uses, layout.USE), table(self._demands, layout.DEMAND)
        self.tables = Tables(
            self._tasks,
            modes,
            links,
            prices,
            peaks,
            uses,
            demands,
            spending,
            bonds,
            parts,
            self._numbers.array(),
        )

    def empty_board(self) -> Board:
        """Return a board with no task on it."""
        bookings, turns = np.zeros(len(self._tasks), layout.BOOKING), np.zeros(self._turn_count, np.int64)
        return Board(*self.resources.empty_lines(), bookings, turns)

    def budgets_left(self, modes: Array) -> Array:
        """Return the budgets, less what these modes spend."""
        budgets, spending = self.budgets.copy(), self.tables.spending
        by_mode = spending[: len(spending) // 2]
        spent = by_mode[np.isin(by_mode["mode"], modes)]
        np.subtract.at(budgets["left"], spent["budget"], spent["amount"])
        return budgets

    def solution_of(self, nodes: Array) -> Solution:
        """Return the solution that records with a mode, a start, an end and a place in the list stand for."""
        modes = self.origins[nodes["mode"]].tolist()
        return Solution(nodes["start"].tolist(), nodes["end"].tolist(), modes, nodes["place"].tolist())

    def _add_modes(self) -> None:
        variants = sized_modes(self._plain)
        for number, task in enumerate(self._plain.tasks):
            self._tasks[number].first_mode = len(self._modes)
            for origin, mode in enumerate(task):
                for size, variant in variants.get(mode, {NOTHING: mode}).items():
                    self._add_mode(variant, origin, {"task": number, "size": size})
            self._tasks[number].end_mode = len(self._modes)
            if variants and len(self._modes) > _MOST_SIZED_MODES:
                raise Unfit("the neighbours ask for too many sizes")

    def _add_mode(self, mode: Mode, origin: int, row: Row) -> None:
        row |= timing_row(self._plain, self._numbers, mode) | {
            "is_absent": mode.is_absent,
            "is_in_order": any(seat.machine in self.resources.ordered for seat in mode.seats),
            "cost": mode.cost,
            "aftermath": self.resources.aftermath_of(mode),
            "bulk": round(_BULK_UNIT * mode.length[0] * self.resources.share_of(mode)),
            "first_demand": len(self._demands),
        }
        self._demands += self.resources.demands_of(mode)
        row["end_demand"] = len(self._demands)
        for uses in self.resources.uses_of(mode):
            self._modes.append(row | {"first_use": len(self._uses), "end_use": len(self._uses) + len(uses)})
            self._uses += uses
            self._origins.append(origin)

    def _modes_of(self, task: int) -> range:
        return range(self._tasks[task].first_mode, self._tasks[task].end_mode)

    def _mode_set(self, point: Choice | Point) -> int:
        """Return the place to which a mode's number is added to find its flag."""
        if len(point.modes) == len(self.outline.tasks[point.task]):
            return NOTHING
        own = self._modes_of(point.task)
        flags = (self._origins[mode] in point.modes for mode in own)
        return self._numbers.add((point.task, point.modes), flags) - own.start

    def _order_tables(self) -> tuple[Array, Array]:
        tasks = self._tasks
        bonds = table(bond_rows(self._plain, self._numbers, self._mode_set), layout.BOND)
        tasks["first_bond"], tasks["end_bond"] = ranges_by_owner(bonds["anchor"], len(tasks))
        parts, self._turn_count = part_rows(self._plain)
        owners = np.array([task for task, _ in parts], np.int64)
        tasks["first_part"], tasks["end_part"] = ranges_by_owner(owners, len(tasks))
        return bonds, table([row for _, row in parts], layout.PART)

    def _link_table(self) -> Array:
        into: dict[int, list[Row]] = defaultdict(list)
        back: dict[int, list[Row]] = defaultdict(list)
        for lag, is_forward in zip(self._plain.lags, self.links.is_forward, strict=True):
            before, after, delay, _ = lag
            kind = {"delay": delay, "is_forward": is_forward, "is_member": lag in self.links.member_lags}
            into[after.task].append(self._link(after, before) | kind)
            if not is_forward:
                back[before.task].append(self._link(before, after) | kind)
                self._tasks[after.task].can_be_pushed = 1
        rows: list[Row] = []
        for number, task in enumerate(self._tasks):
            task.first_link, task.first_back_link = len(rows), len(rows) + len(into[number])
            rows += into[number] + back[number]
            task.end_link = len(rows)
        return table(rows, layout.LINK)

    def _link(self, own: Point, other: Point) -> Row:
        return {
            "other": other.task,
            "own_side": own.side,
            "other_side": other.side,
            "own_modes": self._mode_set(own),
            "other_modes": self._mode_set(other),
        }

    def _price_tables(self) -> tuple[Array, Array]:
        costs = sorted(self.outline.time_costs, key=lambda cost: cost.point.task)
        owners = np.array([cost.point.task for cost in costs], np.int64)
        self._tasks["first_price"], self._tasks["end_price"] = ranges_by_owner(owners, len(self._tasks))
        peaks = []
        for weight, floor, reaches in self.outline.peaks:
            ends = {"first_price": len(costs), "end_price": len(costs) + len(reaches)}
            peaks.append({"weight": weight, "floor": floor, **ends})
            costs += [TimeCost(point, -offset) for point, offset in reaches]
        rows = [
            {"task": point.task, "side": point.side, "modes": self._mode_set(point)}
            | {"due": due, "early": early, "tardy": tardy, "late": late}
            for point, due, early, tardy, late in costs
        ]
        return table(rows, layout.PRICE), table(peaks, layout.PEAK)

    def _longest_delays(self, bonds: Array) -> Array:
        """Return for how long after its end each task can bear on others, by lags, spans and bonds."""
        delays = np.zeros(len(self._tasks), np.int64)
        lags = self._plain.lags
        if lags:
            np.maximum.at(delays, [lag.before.task for lag in lags], [lag.delay for lag in lags])
        delays[[member.task for span in self._plain.spans for member in span.members]] = ENDLESS
        delays[bonds["subject"]] = ENDLESS
        return delays

    def _describe_tasks(self) -> None:
        tasks, links, numbers = self._tasks, self.links, range(len(self._tasks))
        tasks["tail"] = links.tails()
        tasks["next_in_bundle"] = [links.next_in_bundle[task] for task in numbers]
        tasks["next_in_job"] = [links.next_in_job[task] for task in numbers]
        # A task can gain by starting late if it is then less early, or if others can then join its batch.
        tasks["may_wait"] = [
            any(need.start_aligned or need.end_aligned for mode in task for need in mode.needs)
            for task in self.outline.tasks
        ]
        for cost in self.outline.time_costs:
            if cost.early > 0 or min(cost.tardy, cost.late) < 0:
                tasks[cost.point.task].may_wait = 1
        for rule in self.outline.neighbour_lengths:
            tasks[rule.subject.task].is_passive = len(self.outline.tasks[rule.subject.task]) == 1
        for span in self.outline.spans:
            main = tasks[span.main.task]
            main.is_spanning, pushes = 1, not only_follows(self.outline, span)
            for member in span.members:
                tasks[member.task].may_wait |= main.may_wait
                tasks[member.task].can_be_pushed |= pushes


@lru_cache(maxsize=2)
def compiled_or_none(outline: Outline) -> Compiled | None:
    """Return the outline's tables, or None if the kernels cannot express it."""
    try:
        return Compiled(outline)
    except Unfit:
        return None


def _check_costs(outline: Outline) -> None:
    """Raise `Unfit` unless every sum that the kernels form fits in 64 bits."""
    most = sum(max(abs(mode.cost) for mode in task) for task in outline.tasks)
    for weight, floor, reaches in outline.peaks:
        most += weight * (abs(floor) + 4 * LAST_TIME + max((abs(offset) for _, offset in reaches), default=0))
    for _, due, early, tardy, late in outline.time_costs:
        most += (abs(early) + abs(tardy)) * (LAST_TIME + abs(due)) + abs(late)
    for machine in (machine for machine in outline.machines if machine.costs != NONE):
        rows = [*outline.matrices[machine.costs], machine.first_costs, machine.last_costs]
        most += 3 * len(outline.tasks) * max(max(map(abs, row)) for row in rows)
    modes = [mode for task in outline.tasks for mode in task]
    most += sum(amount for mode in modes for _, amount in mode.spending) + sum(map(abs, outline.budgets))
    most += sum(abs(during) + abs(after) for mode in modes for _, during, after in mode.loads)
    if most > LARGEST_NUMBER:
        raise Unfit("the numbers are too large")
