"""The modes and machines of an outline as arrays, for engines that keep a sequence on each machine.

These engines start each task as early as its sequence allows, so costs must not fall with time.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import accumulate
from typing import Any

import numpy as np

from sched_model.constructs.base import FORBIDDEN
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.kernels.modes import (
    BARRED,
    CLOSED,
    DUE,
    ENDLESS,
    MACHINE,
    MODE,
    PACE,
    SPENDING,
    SUCCESSION,
    Catalogue,
)
from schedport_solvers.local.outline.calendars import Calendar
from schedport_solvers.local.outline.features import Feature, features_of
from schedport_solvers.local.outline.parts import END, FOREVER, NONE, Machine, Mode, Outline, Peak, Point

_LARGEST_COST = 2**61
_LARGEST_RATE = 2**28
_MOST_SUCCESSIONS = 2**26

Row = tuple[int, ...]


class Unfit(Exception):
    """The kernels cannot express this outline. The message says why."""


class _Table:
    """Rows that are added in groups. Groups with one key are stored once."""

    def __init__(self) -> None:
        self.rows: list[Row] = []
        self._ranges: dict[Hashable, tuple[int, int]] = {}

    def range_of(self, key: Hashable, rows: Iterable[Row]) -> tuple[int, int]:
        if key not in self._ranges:
            first = len(self.rows)
            self.rows.extend(rows)
            self._ranges[key] = first, len(self.rows)
        return self._ranges[key]


class Tabulation:
    """Raises `Unfit`. A task that can run without a machine gets one of its own, after the outline's.

    `ends` has pairs of a task with one mode, and `START` or `END`: the end of its machine that it must be at.
    """

    def __init__(self, outline: Outline, ends: Sequence[tuple[int, int]] = ()) -> None:
        self.floors = [_floor(outline, peak) for peak in outline.peaks]
        self.ends = ends
        _check_sizes(outline, self.floors)
        self._outline, self._machines = outline, list(outline.machines)
        self.first_modes = np.array([0, *accumulate(map(len, outline.tasks))])
        """The number of each task's first mode, and then the number of all modes."""
        self._dues, self._closed, self._paces, self._spending = _Table(), _Table(), _Table(), _Table()
        modes = self._modes()
        machines, successions = _machine_tables(outline, self._machines, self._retype_ends(modes))
        self._add_peaks(modes, machines)
        self.spending = np.array(self._spending.rows, SPENDING)
        self.catalogue = Catalogue(
            modes,
            machines,
            successions,
            np.array(self._dues.rows, DUE),
            np.array(self._closed.rows, CLOSED),
            np.array(self._paces.rows, PACE),
        )

    @property
    def binding_features(self) -> frozenset[Feature]:
        """The outline's features, without deadlines that would leave time to do all tasks one by one."""
        modes = self.catalogue.modes
        total = np.maximum.reduceat(modes["length"], self.first_modes[:-1]).sum()
        is_loose = modes["last_end"][modes["machine"] != NONE].min(initial=ENDLESS) >= total
        return features_of(self._outline) - ({Feature.DEADLINES} if is_loose else set())

    def _retype_ends(self, modes: Array) -> dict[int, tuple[Row, ...]]:
        """Give each task at an end a type of its own, after all others. Return its old type and its side."""
        copies: dict[int, tuple[Row, ...]] = defaultdict(tuple)
        if len({task for task, _ in self.ends}) < len(self.ends):
            raise Unfit("a task is at both ends of its machine")
        for task, side in self.ends:
            mode = modes[self.first_modes[task]]
            number = int(mode["machine"])
            copies[number] += ((int(mode["type"]), side),)
            mode["type"] = _type_count(self._outline, self._machines[number]) + len(copies[number])
        return copies

    def _numbers(self, point: Point) -> list[int]:
        first = int(self.first_modes[point.task])
        return [first + mode for mode in point.modes]

    def _modes(self) -> Array:
        dues: dict[int, tuple[Row, ...]] = defaultdict(tuple)
        for cost in self._outline.time_costs:
            for number in self._numbers(cost.point):
                dues[number] += ((cost.point.side, cost.due, cost.tardy, cost.late),)
        rows: list[Row] = []
        for task, modes in enumerate(self._outline.tasks):
            own_machine = len(self._machines)
            if any(mode.intervals and not mode.seats for mode in modes):
                self._machines.append(Machine())
            for mode in modes:
                fields = {"task": task, "cost": mode.cost}
                fields |= (
                    self._seat(mode, own_machine) | self._times(mode) | self._ranges(mode, dues[len(rows)])
                )
                rows.append(tuple(fields[name] for name in MODE.names or ()))
        return np.array(rows, MODE)

    def _seat(self, mode: Mode, own_machine: int) -> dict[str, int]:
        if not mode.seats:
            return {"machine": NONE if mode.is_absent else own_machine, "type": int(not mode.is_absent)}
        ((number, kind),) = mode.seats
        machine = self._machines[number]
        return {"machine": number, "type": 1 if machine.setups == machine.costs == NONE else kind + 1}

    def _times(self, mode: Mode) -> dict[str, int]:
        release, work = mode.start[0], 0
        if mode.calendar != NONE:
            release, work = _release_and_work(mode, self._outline.calendars[mode.calendar])
        return {
            "release": release,
            "latest": mode.start[1],
            "length": mode.length[0],
            "is_plain": mode.is_rigid and mode.closed_starts == NONE,
            "earliest_end": mode.end[0],
            "last_end": mode.end[1],
            "work": work,
            "start_reach": -ENDLESS,
            "end_reach": -ENDLESS,
        }

    def _ranges(self, mode: Mode, dues: tuple[Row, ...]) -> dict[str, int]:
        closed = () if mode.closed_starts == NONE else self._outline.closed[mode.closed_starts]
        paces: Iterable[Row] = ()
        if mode.calendar != NONE:
            calendar = self._outline.calendars[mode.calendar]
            paces = zip(calendar.times, calendar.rates, calendar.totals, strict=True)
        fields: dict[str, int] = {}
        fields["first_due"], fields["end_due"] = self._dues.range_of(dues, dues)
        fields["first_closed"], fields["end_closed"] = self._closed.range_of(mode.closed_starts, closed)
        fields["first_pace"], fields["end_pace"] = self._paces.range_of(mode.calendar, paces)
        spending = self._spending.range_of(mode.spending, map(tuple, mode.spending))
        fields["first_spending"], fields["end_spending"] = spending
        return fields

    def _add_peaks(self, modes: Array, machines: Array) -> None:
        for number, peak in enumerate(self._outline.peaks):
            for point, offset in peak.reaches:
                numbers, reaches = self._numbers(point), modes["end_reach" if point.side else "start_reach"]
                reaches[numbers] = np.maximum(reaches[numbers], offset)
                seats = modes["machine"][numbers]
                if not {*machines["peak"][seats].tolist()} <= {NONE, number}:
                    raise Unfit("the tasks of one machine count for several peaks")
                machines["peak"][seats] = number


def _release_and_work(mode: Mode, calendar: Calendar) -> tuple[int, int]:
    """Return the first start that does not end too early, and the least work, as a sum of rates."""
    work = mode.work[0] * calendar.granularity
    shortest = -(-work // max(1, *calendar.rates))
    if mode.length[0] > shortest or mode.length[1] < mode.end[1] - mode.start[0]:
        raise Unfit("the length of a task on a calendar is bounded")
    if not work:
        return max(mode.start[0], mode.end[0]), 0
    return max(mode.start[0], calendar.time_of(calendar.done_by(mode.end[0] - 1) - work + 1)), work


def _machine_tables(
    outline: Outline, machines: Sequence[Machine], copies: dict[int, tuple[Row, ...]]
) -> tuple[Array, Array]:
    """Return the machines and their successions. Machines that are alike share a square."""
    squares: list[Array] = []
    known: dict[Hashable, Row] = {}
    rows, size = [], 0
    for number, machine in enumerate(machines):
        key = machine.setups, machine.costs, machine.first_costs, machine.last_costs, copies[number]
        if key not in known:
            square = _square(outline, machine)
            longest = int(square["setup"].max())
            square = _with_ends(square, copies[number])
            known[key] = size, len(square), longest
            squares.append(square.ravel())
            size += square.size
        first, width, longest = known[key]
        rows.append((first, width, 0 if machine.is_direct else longest, NONE))
    if size > _MOST_SUCCESSIONS:
        raise Unfit("the matrices are too large")
    return np.array(rows, MACHINE), np.concatenate(squares)


def _with_ends(square: Array, copies: tuple[Row, ...]) -> Array:
    """Add copies of types, before or after which no task may come."""
    types = [*range(len(square)), *(kind for kind, _ in copies)]
    larger = square[np.ix_(types, types)]
    for kind, (_, side) in enumerate(copies, len(square)):
        setups = larger["setup"] if side == END else larger["setup"].T
        setups[kind, 1:] = BARRED
    return larger


def _type_count(outline: Outline, machine: Machine) -> int:
    sizes = (len(outline.matrices[number]) for number in (machine.setups, machine.costs) if number != NONE)
    return min(sizes, default=1)


def _square(outline: Outline, machine: Machine) -> Array:
    types = _type_count(outline, machine)
    square = np.zeros((types + 1, types + 1), SUCCESSION)
    if machine.setups != NONE:
        setups = _narrow(outline.matrices[machine.setups])[:types, :types]
        square["setup"][1:, 1:] = np.where(setups == FORBIDDEN, BARRED, setups)
    if machine.costs != NONE:
        square["cost"][1:, 1:] = _narrow(outline.matrices[machine.costs])[:types, :types]
        square["cost"][0, 1:] = _narrow(machine.first_costs)[:types]
        square["cost"][1:, 0] = _narrow(machine.last_costs)[:types]
    return square


def _narrow(numbers: Sequence[Any]) -> Array:
    wide = np.array(numbers, float)
    if np.abs(wide).max(initial=0) > BARRED:
        raise Unfit("a setup or its cost needs more than 32 bits")
    return wide.astype(np.int32)


def _floor(outline: Outline, peak: Peak) -> int:
    """Return a floor that is as high as the points which always exist allow."""
    sure = (offset for point, offset in peak.reaches if len(point.modes) == len(outline.tasks[point.task]))
    return max(peak.floor, min(max(sure, default=peak.floor), 0))


def _check_sizes(outline: Outline, floors: list[int]) -> None:
    """Make sure that no sum in a kernel can overflow."""
    offsets = [cost.due for cost in outline.time_costs] + floors
    offsets += [reach.offset for peak in outline.peaks for reach in peak.reaches]
    weights = sum(cost.tardy for cost in outline.time_costs) + sum(peak.weight for peak in outline.peaks)
    modes = [mode for task in outline.tasks for mode in task]
    fixed = sum(cost.late for cost in outline.time_costs) + sum(mode.cost for mode in modes)
    spent = sum(amount for mode in modes for _, amount in mode.spending)
    rates = (max(each.granularity, *each.rates) for each in outline.calendars)
    if (
        max(map(abs, offsets), default=0) > 2 * FOREVER
        or max(4 * FOREVER * weights + fixed, spent, *map(abs, outline.budgets)) > _LARGEST_COST
        or max(rates, default=0) > _LARGEST_RATE
    ):
        raise Unfit("the numbers are too large")
