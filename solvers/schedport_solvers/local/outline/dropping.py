"""An outline without some of its tasks, for an engine that looks after those by itself."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from schedport_solvers.local.outline.parts import Choice, Outline, Point, Reach, Span

_OfTask = TypeVar("_OfTask", Choice, Point)


def keeping_only(outline: Outline, kept: Sequence[int]) -> Outline:
    """Return an outline of these tasks, numbered from 0. Lags and costs of the others are dropped.

    No span or tie may mention a dropped task. All rules on the orders of machines are dropped too.
    """
    numbers = {task: number for number, task in enumerate(kept)}

    def moved(part: _OfTask) -> _OfTask:
        return part._replace(task=numbers[part.task])

    def reaches_of(reaches: Sequence[Reach]) -> tuple[Reach, ...]:
        return tuple(Reach(moved(point), offset) for point, offset in reaches if point.task in numbers)

    lags = [lag for lag in outline.lags if lag.before.task in numbers and lag.after.task in numbers]
    costs = [cost for cost in outline.time_costs if cost.point.task in numbers]
    return replace(
        outline,
        tasks=[[replace(mode) for mode in outline.tasks[task]] for task in kept],
        lags=[lag._replace(before=moved(lag.before), after=moved(lag.after)) for lag in lags],
        spans=[Span(moved(main), tuple(map(moved, members))) for main, members in outline.spans],
        ties=[tuple(map(moved, group)) for group in outline.ties],
        peaks=[peak._replace(reaches=reaches_of(peak.reaches)) for peak in outline.peaks],
        time_costs=[cost._replace(point=moved(cost.point)) for cost in costs],
        focus=outline.focus and keeping_only(outline.focus, kept),
        machines=list(outline.machines),
        matrices=list(outline.matrices),
        shared_orders=[],
        adjacencies=[],
        neighbour_lengths=[],
        neighbour_lags=[],
    )
