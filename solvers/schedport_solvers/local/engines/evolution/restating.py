"""From an outline of rigid tasks to a `Problem`."""

from collections import defaultdict
from functools import lru_cache

import numpy as np

from schedport_solvers.local.engines.evolution.problem import (
    NEVER,
    TIME_LIMIT,
    Arc,
    ByMode,
    Goal,
    Mode,
    Problem,
    Reach,
)
from schedport_solvers.local.outline import parts
from schedport_solvers.local.outline.parts import NONE, Outline, Point

_LARGEST_TOTAL = 2**60


@lru_cache(maxsize=1)
def problem_of(outline: Outline) -> Problem | None:
    """Return the problem, or None when its numbers are too large for the kernels."""
    if any(
        max(map(max, outline.matrices[m.setups])) > TIME_LIMIT for m in outline.machines if m.setups != NONE
    ):
        return None
    matrices = {each.setups: np.zeros((0, 0), np.int32) for each in outline.machines}
    matrices |= {
        number: np.array(outline.matrices[number], np.int32) for number in matrices if number != NONE
    }
    problem = Problem(
        tasks=[[_mode(outline, mode) for mode in task] for task in outline.tasks],
        arcs=_without_shortcuts(_arcs(outline)),
        setups=[matrices[machine.setups] for machine in outline.machines],
        capacities=[level.limits[0].most for level in outline.levels],
        budgets=outline.budgets,
        goals=[_goal(outline, peak) for peak in outline.peaks],
        constant=outline.constant,
    )
    for cost in outline.time_costs:
        problem.goals.append(_goal(outline, parts.Peak(cost.tardy, 0, (parts.Reach(cost.point, -cost.due),))))
    return problem if _fits_the_kernels(problem) else None


def _mode(outline: Outline, mode: parts.Mode) -> Mode:
    closed = () if mode.closed_starts == NONE else outline.closed[mode.closed_starts]
    latest = TIME_LIMIT if mode.is_absent else min(mode.start[1], max(mode.start[0], TIME_LIMIT))
    if closed and closed[-1][1] >= latest:  # a period that lasts for ever is a deadline
        latest = min(latest, next(first for first, last in closed if last >= latest) - 1)
        closed = tuple(each for each in closed if each[1] < latest)
    loads = {level: height for level, height, _ in mode.loads}
    return Mode(
        mode.start[0], latest, mode.length[0], closed, dict(mode.seats), loads, dict(mode.spending), mode.cost
    )


def _offsets(outline: Outline, point: Point, sign: int, delay: int) -> ByMode:
    """For each mode, `delay` plus or minus the distance from the start to the point."""
    modes = outline.tasks[point.task]
    row = [NEVER] * len(modes)
    for index in point.modes:
        row[index] = delay + sign * point.side * modes[index].length[0]
    return tuple(row)


def _arcs(outline: Outline) -> list[Arc]:
    """Lags that differ only in the modes of their first task become one arc."""
    merged: dict[tuple[int, Point], ByMode] = {}
    for before, after, delay, _ in outline.lags:
        leaving = _offsets(outline, before, 1, delay)
        known = merged.get((before.task, after))
        merged[before.task, after] = tuple(map(max, known, leaving)) if known else leaving
    return [
        Arc(task, after.task, row, _offsets(outline, after, -1, 0)) for (task, after), row in merged.items()
    ]


def _goal(outline: Outline, peak: parts.Peak) -> Goal:
    merged: dict[int, ByMode] = {}
    for point, offset in peak.reaches:
        row = _offsets(outline, point, 1, offset)
        merged[point.task] = tuple(map(max, merged.get(point.task, row), row))
    return Goal(peak.weight, peak.floor, tuple(Reach(task, row) for task, row in merged.items()))


def _without_shortcuts(arcs: list[Arc]) -> list[Arc]:
    """Drop each arc that a path of two arcs implies, such as those from every task to a makespan."""
    between = {(arc.before, arc.after): arc for arc in arcs}
    leaving: dict[int, list[Arc]] = defaultdict(list)
    for arc in between.values():
        leaving[arc.before].append(arc)

    def is_implied(arc: Arc) -> bool:
        for step in leaving[arc.before][:8]:
            if onward := between.get((step.after, arc.after)):
                slack = min(step.entering) + onward.least_lag - max(arc.entering)
                if all(lag + slack >= needed for lag, needed in zip(step.leaving, arc.leaving, strict=True)):
                    return True
        return False

    return [arc for arc in arcs if not is_implied(arc)]


def _fits_the_kernels(problem: Problem) -> bool:
    modes = [mode for task in problem.tasks for mode in task]
    rows = [row for arc in problem.arcs for row in (arc.leaving, arc.entering)]
    rows += [offsets for goal in problem.goals for _, offsets in goal.reaches]
    times = [problem.horizon, *(goal.floor for goal in problem.goals)]
    if any(abs(time) > TIME_LIMIT and time != NEVER for row in [times, *rows] for time in row):
        return False
    totals = [
        abs(problem.constant) + sum(goal.weight for goal in problem.goals) * -NEVER,
        sum(mode.cost + sum(mode.spending.values()) for mode in modes),
        sum(map(abs, problem.budgets)),
        *problem.capacities,
    ]
    return max(totals) <= _LARGEST_TOTAL
