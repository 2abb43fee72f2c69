"""Recognise the tasks that are only setups between two neighbours on a machine.

Such a *changeover* has nothing to decide: its size follows from the order of the machine, and it runs as
early as it can in the gap. It either leads up to its *anchor*, as with `Setups`, or trails it.
"""

from collections import defaultdict
from typing import NamedTuple

from schedport_solvers.local.engines.catalogue import Unfit
from schedport_solvers.local.outline.judging import fits_mode
from schedport_solvers.local.outline.parts import (
    END,
    FOREVER,
    NONE,
    START,
    Lag,
    Mode,
    NeighbourLag,
    NeighbourLength,
    Outline,
    Point,
)


class Changeover(NamedTuple):
    rule: NeighbourLength
    mode: Mode
    last_end: int
    """The time by which the last task of the machine has to end."""

    @property
    def task(self) -> int:
        return self.rule.subject.task

    @property
    def is_trailing(self) -> bool:
        return self.rule.neighbour.forward

    @property
    def crew(self) -> int:
        """The level that it loads, or `NONE`."""
        return self.mode.loads[0].level if self.mode.loads else NONE


def changeovers_by_machine(outline: Outline) -> dict[int, list[Changeover]]:
    """Raise `Unfit` unless all the rules on neighbours are about changeovers, and nothing else is."""
    subjects = {rule.subject.task for rule in outline.neighbour_lengths}
    gaps = {lag.point.task: lag for lag in outline.neighbour_lags}
    counts = {len(subjects), len(gaps), len(outline.neighbour_lengths), len(outline.neighbour_lags)}
    if len(counts) > 1 or subjects != set(gaps) or subjects & _otherwise_mentioned(outline):
        raise Unfit("a rule on a neighbour is about more than a changeover")
    lags: dict[int, list[Lag]] = defaultdict(list)
    for lag in outline.lags:
        for task in subjects & {lag.before.task, lag.after.task}:
            lags[task].append(lag)

    by_machine: dict[int, list[Changeover]] = defaultdict(list)
    for rule in outline.neighbour_lengths:
        task = rule.subject.task
        by_machine[rule.neighbour.machine].append(_changeover(outline, rule, gaps[task], lags[task]))
    if any(len({(each.is_trailing, each.crew) for each in own}) > 1 for own in by_machine.values()):
        raise Unfit("the changeovers of a machine differ in their side or their crew")
    return dict(by_machine)


def _otherwise_mentioned(outline: Outline) -> set[int]:
    parts = [
        *(rule.neighbour.anchor for rule in outline.neighbour_lengths),
        *(choice for main, members in outline.spans for choice in (main, *members)),
        *(choice for group in outline.ties for choice in group),
    ]
    points = [cost.point for cost in outline.time_costs]
    points += [reach.point for peak in outline.peaks for reach in peak.reaches]
    return {part.task for part in parts} | {point.task for point in points}


def _changeover(outline: Outline, rule: NeighbourLength, gap: NeighbourLag, lags: list[Lag]) -> Changeover:
    task, (_, anchor, is_trailing) = rule.subject.task, rule.neighbour
    mode = outline.tasks[task][0]
    if len(outline.tasks[task]) > 1 or len(mode.loads) > 1 or mode.guards or mode.needs or mode.spending:
        raise Unfit("a changeover has a choice, or uses more than a crew")

    start, end = Point(task, START, (0,)), Point(task, END, (0,))
    if is_trailing:
        to_anchor, far_side = Lag(Point(anchor.task, END, anchor.modes), start, 0), end
        has_free_ends = rule.boundary == 0 and gap.absent >= 0
    else:
        to_anchor, far_side = Lag(end, Point(anchor.task, START, anchor.modes), 0), start
        has_free_ends = gap.boundary <= 0 and gap.absent <= 0
    if not has_free_ends or lags != [to_anchor] or gap[:3] != (far_side, rule.neighbour, 0):
        raise Unfit("a changeover does not just lie between two neighbours")

    # When its anchor is not on the machine, it is empty, and is put at time 0.
    empty, is_always_needed = rule.applied(mode, 0), len(anchor.modes) == len(outline.tasks[anchor.task])
    if not (is_always_needed or (rule.absent == 0 and empty and fits_mode(outline, empty, 0, 0))):
        raise Unfit("a changeover that is not needed cannot be put aside")
    return Changeover(rule, mode, gap.boundary if is_trailing else FOREVER)
