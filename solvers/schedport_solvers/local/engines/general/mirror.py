"""An outline with time turned round, for a makespan.

Decoding a schedule in the mirror packs its tasks towards the end, and decoding that again packs them towards
the start, which often shortens it (Valls, Ballestín and Quintanilla, 2005). The mirror only makes proposals:
they count when they have been decoded forwards. So it may leave out what it cannot express, such as
deadlines.
"""

from collections import defaultdict
from dataclasses import replace

from sched_model.constructs.base import Matrix
from sched_model.window import UNBOUNDED
from schedport_solvers.local.outline.features import Feature, features_of
from schedport_solvers.local.outline.parts import END, FOREVER, Lag, Level, Load, Mode, Outline, Point, Reach

_ONE_WAY = {
    Feature.CALENDARS,
    Feature.CLOSED_STARTS,
    Feature.BREAKS,
    Feature.VARYING_LIMITS,
    Feature.SUCCESSION_COSTS,
    Feature.STRIDES,
    Feature.GUARDS,
    Feature.ADJACENCIES,
    Feature.NEIGHBOUR_LINKS,
}


def mirrored(outline: Outline) -> Outline | None:
    """Return the mirror, with the same tasks and modes, or None if it would be of no use."""
    if len(outline.peaks) != 1 or outline.time_costs or features_of(outline) & _ONE_WAY:
        return None
    if (levels := _levels(outline)) is None:
        return None
    tasks = [[_turned_mode(mode) for mode in task] for task in outline.tasks]
    for point, offset in outline.peaks[0].reaches:  # what had to follow a point now has to precede it
        for mode in (tasks[point.task][number] for number in point.modes):
            if point.side == END:
                mode.start = max(mode.start[0], offset), FOREVER
            else:
                mode.end = max(mode.end[0], offset), FOREVER
    timelines = [
        replace(line, initial_state=None, transitions=line.transitions and transposed(line.transitions))
        for line in outline.timelines
    ]
    return replace(
        outline,
        tasks=tasks,
        matrices=[transposed(matrix) for matrix in outline.matrices],
        lags=[Lag(turned(lag.after), turned(lag.before), lag.delay) for lag in outline.lags],
        levels=levels,
        timelines=timelines,
        peaks=[outline.peaks[0]._replace(reaches=_releases(outline))],
    )


def transposed(matrix: Matrix) -> Matrix:
    """Return the matrix of the successions in the other direction."""
    return tuple(zip(*matrix, strict=True))


def turned(point: Point) -> Point:
    """Return the other side of the task."""
    return point._replace(side=1 - point.side)


def _turned_mode(mode: Mode) -> Mode:
    loads = tuple(Load(level, during - after, -after) for level, during, after in mode.loads)
    needs = tuple(x._replace(start_aligned=x.end_aligned, end_aligned=x.start_aligned) for x in mode.needs)
    return replace(mode, start=UNBOUNDED, end=UNBOUNDED, loads=loads, needs=needs)


def _releases(outline: Outline) -> tuple[Reach, ...]:
    """What had to precede a task's start now has to follow its end."""
    reaches = []
    for number, task in enumerate(outline.tasks):
        by_release = defaultdict(list)
        for index, mode in enumerate(task):
            if not mode.is_absent:
                by_release[mode.start[0]].append(index)
        reaches += [Reach(Point(number, END, tuple(modes)), time) for time, modes in by_release.items()]
    return tuple(reaches)


def _levels(outline: Outline) -> list[Level] | None:
    """A stock begins where it used to end. Return None if that depends on the modes."""
    final = [0] * len(outline.levels)
    for task in outline.tasks:
        steps = {frozenset((load.level, load.after) for load in mode.loads if load.after) for mode in task}
        if len(steps) > 1:
            return None
        for level, after in steps.pop():
            final[level] += after
    return [
        level._replace(limits=tuple(x._replace(least=x.least - end, most=x.most - end) for x in level.limits))
        for level, end in zip(outline.levels, final, strict=True)
    ]
