"""An outline as the arrays that `kernels.general.layout` describes."""

from collections import defaultdict
from functools import lru_cache
from itertools import pairwise, permutations

import numpy as np

from schedport_solvers.local.engines.catalogue import Unfit
from schedport_solvers.local.engines.general.links import Links
from schedport_solvers.local.engines.general.numbers import Numbers, table
from schedport_solvers.local.engines.general.resources import Resources, Row
from schedport_solvers.local.kernels.general import layout
from schedport_solvers.local.kernels.general.layout import LAST_TIME, NOTHING, Tables
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.outline.parts import NONE, Mode, Outline, Point, Spending, TimeCost

_LARGEST_COST = 2**61
_BULK_UNIT = 256


class Compiled:
    """Raises `Unfit` for an outline that the kernels cannot express."""

    def __init__(self, outline: Outline) -> None:
        _check_costs(outline)
        self.outline, self._numbers = outline, Numbers()
        self.resources, self.links = Resources(outline, self._numbers), Links(outline)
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
        spending, self.budgets = self._spending(modes)
        links, (prices, peaks) = self._link_table(), self._price_tables()
        self._describe_tasks()
        uses, demands = table(self._uses, layout.USE), table(self._demands, layout.DEMAND)
        self.tables = Tables(
            self._tasks, modes, links, prices, peaks, uses, demands, spending, self._numbers.array()
        )

    def budgets_left(self, modes: Array) -> Array:
        """Return the budgets, less what these modes spend."""
        budgets, spending = self.budgets.copy(), self.tables.spending
        by_mode = spending[: len(spending) // 2]
        spent = by_mode[np.isin(by_mode["mode"], modes)]
        np.subtract.at(budgets["left"], spent["budget"], spent["amount"])
        return budgets

    def _add_modes(self) -> None:
        for number, task in enumerate(self.outline.tasks):
            self._tasks[number].first_mode = len(self._modes)
            for origin, mode in enumerate(task):
                row = {"task": number, "first_demand": len(self._demands), **self._mode_row(mode)}
                self._demands += self.resources.demands_of(mode)
                row["end_demand"] = len(self._demands)
                for uses in self.resources.uses_of(mode):
                    self._modes.append(
                        row | {"first_use": len(self._uses), "end_use": len(self._uses) + len(uses)}
                    )
                    self._uses += uses
                    self._origins.append(origin)
            self._tasks[number].end_mode = len(self._modes)

    def _mode_row(self, mode: Mode) -> Row:
        closed = {"closed_starts": mode.closed_starts, "closed_ends": mode.closed_ends, "breaks": mode.breaks}
        calendar, work = self._calendar_of(mode)
        return {
            name: NOTHING if ranges == NONE else self._numbers.add_closed(self.outline.closed[ranges])
            for name, ranges in closed.items()
        } | {
            "is_absent": mode.is_absent,
            "is_plain": mode.is_rigid and set(closed.values()) == {NONE},
            "cost": mode.cost,
            "bulk": round(_BULK_UNIT * mode.length[0] * self.resources.share_of(mode)),
            "earliest_start": mode.start[0],
            "latest_start": mode.start[1],
            "earliest_end": mode.end[0],
            "latest_end": mode.end[1],
            "shortest": mode.length[0],
            "longest": mode.length[1],
            "calendar": calendar,
            "work": work,
        }

    def _calendar_of(self, mode: Mode) -> tuple[int, int]:
        """On a calendar, a task always does the least work that it may."""
        if mode.calendar == NONE:
            return NOTHING, 0
        calendar = self.outline.calendars[mode.calendar]
        work, rates = mode.work[0] * calendar.granularity, set(calendar.rates) - {0}
        if mode.length[0] > -(-work // max(rates, default=1)):
            raise Unfit("a task must last longer than its work may take")
        if calendar.is_exact and (len(rates) > 1 or any(work % rate for rate in rates)):
            raise Unfit("on an exact calendar, the work may not come out even")
        if max(work, max(rates, default=0) * LAST_TIME) > _LARGEST_COST:
            raise Unfit("a calendar's numbers are too large")
        return self._numbers.add_calendar(calendar), work

    def _modes_of(self, task: int) -> range:
        return range(self._tasks[task].first_mode, self._tasks[task].end_mode)

    def _mode_set(self, point: Point) -> int:
        """Return the place to which a mode's number is added to find its flag."""
        if len(point.modes) == len(self.outline.tasks[point.task]):
            return NOTHING
        own = self._modes_of(point.task)
        flags = (self._origins[mode] in point.modes for mode in own)
        return self._numbers.add((point.task, point.modes), flags) - own.start

    def _spending(self, modes: Array) -> tuple[Array, Array]:
        """List the spending by mode, and then again by budget."""
        limits = list(self.outline.budgets)
        spent = [
            list(self.outline.tasks[row["task"]][x].spending)
            for row, x in zip(self._modes, self._origins, strict=True)
        ]
        for pair in (pair for group in self.outline.ties for pair in pairwise(group)):
            for one, other in permutations(pair):
                # Taking one and leaving out the other would spend 2 of a budget of 1.
                for choice, is_taken in ((one, True), (other, False)):
                    for mode in self._modes_of(choice.task):
                        if (self._origins[mode] in choice.modes) == is_taken:
                            spent[mode].append(Spending(len(limits), 1))
                limits.append(1)
        rows = [{"budget": b, "mode": mode, "amount": x} for mode, own in enumerate(spent) for b, x in own]
        spending = table(rows, layout.SPENDING)
        modes["first_spending"], modes["end_spending"] = ranges_by_owner(spending["mode"], len(modes))
        budgets = np.zeros(len(limits), layout.BUDGET)
        budgets["left"] = limits
        budgets["first_spending"], budgets["end_spending"] = ranges_by_owner(
            spending["budget"], len(limits), len(rows)
        )
        by_budget = np.argsort(spending["budget"], kind="stable")
        return spending[np.concatenate([np.arange(len(rows)), by_budget])], budgets

    def _link_table(self) -> Array:
        into: dict[int, list[Row]] = defaultdict(list)
        back: dict[int, list[Row]] = defaultdict(list)
        for (before, after, delay, _), is_forward in zip(
            self.outline.lags, self.links.is_forward, strict=True
        ):
            into[after.task].append(self._link(after, before, delay, is_forward))
            if not is_forward:
                back[before.task].append(self._link(before, after, delay, is_forward))
                self._tasks[after.task].can_be_pushed = 1
        rows: list[Row] = []
        for number, task in enumerate(self._tasks):
            task.first_link, task.first_back_link = len(rows), len(rows) + len(into[number])
            rows += into[number] + back[number]
            task.end_link = len(rows)
        return table(rows, layout.LINK)

    def _link(self, own: Point, other: Point, delay: int, is_forward: bool) -> Row:
        return {
            "other": other.task,
            "delay": delay,
            "own_side": own.side,
            "other_side": other.side,
            "own_modes": self._mode_set(own),
            "other_modes": self._mode_set(other),
            "is_forward": is_forward,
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


@lru_cache(maxsize=2)
def compiled_or_none(outline: Outline) -> Compiled | None:
    """Return the outline's tables, or None if the kernels cannot express it."""
    try:
        return Compiled(outline)
    except Unfit:
        return None


def ranges_by_owner(owners: Array, count: int, offset: int = 0) -> tuple[Array, Array]:
    """Return where each owner's rows begin and end, once they are sorted by owner."""
    sizes = np.bincount(owners, minlength=count)
    ends = offset + np.cumsum(sizes)
    return ends - sizes, ends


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
    if most > _LARGEST_COST:
        raise Unfit("the numbers are too large")
