"""The changeovers of a folded outline, as the arrays that `kernels.ripple.changeovers` reads."""

from collections.abc import Hashable

import numpy as np

from schedport_solvers.local.engines.catalogue import Unfit
from schedport_solvers.local.engines.general.modes import timing_row
from schedport_solvers.local.engines.general.numbers import Numbers, Row, table
from schedport_solvers.local.engines.general.tables import Compiled
from schedport_solvers.local.engines.ripple.changeovers import Changeover
from schedport_solvers.local.engines.ripple.folding import Folding
from schedport_solvers.local.kernels.general.layout import ENDLESS, MODE, NOTHING
from schedport_solvers.local.kernels.ripple.layout import DUTY, Changeovers
from schedport_solvers.local.outline.parts import Mode, Outline

_LARGEST_CREW = 64
_IMPOSSIBLE = Mode((), start=(ENDLESS, ENDLESS), length=(1, 1))


class _Variants:
    """What the changeovers ask of their times, with each size. Most of them are alike, and share a row."""

    def __init__(self, outline: Outline) -> None:
        self._outline, self.numbers = outline, Numbers()
        self.rows: list[Row] = []
        self._known: dict[Hashable, int] = {}

    def add(self, changeover: Changeover, width: int) -> int:
        """Return where in `numbers` its variants are: one for each type of neighbour, and one for none."""
        rule, mode = changeover.rule, changeover.mode
        sizes = (*rule.by_type[:width], *[0] * (width - len(rule.by_type)), rule.boundary)
        times = mode.start, mode.end, mode.length, mode.work, mode.calendar, mode.strides
        kind = times, mode.closed_starts, mode.closed_ends, mode.breaks, rule.sets_length, rule.sets_work
        for size in set(sizes):
            if (kind, size) not in self._known:
                self._known[kind, size] = len(self.rows)
                sized = rule.applied(mode, size) or _IMPOSSIBLE
                self.rows.append(timing_row(self._outline, self.numbers, sized))
        return self.numbers.add((kind, sizes), (self._known[kind, size] for size in sizes))


def changeover_tables(folding: Folding, compiled: Compiled) -> Changeovers:
    """Raises `Unfit` for what the kernels cannot express."""
    whole, variants = folding.whole, _Variants(folding.whole)
    duties = np.zeros(len(compiled.tables.modes), DUTY)
    duties["seat"] = duties["subject"] = NOTHING
    anchored = {
        (each.rule.neighbour.anchor.task, number): each
        for own in folding.by_machine.values()
        for each in own
        for number in each.rule.neighbour.anchor.modes
    }
    if len(anchored) < sum(len(rule.neighbour.anchor.modes) for rule in whole.neighbour_lengths):
        raise Unfit("a task has two changeovers")
    for duty, task, origin in zip(duties, compiled.tables.modes["task"], compiled.origins, strict=True):
        for index, (machine, _) in enumerate(folding.outline.tasks[task][origin].seats):
            if machine not in folding.by_machine:
                continue
            example = folding.by_machine[machine][0]
            duty["seat"], duty["is_trailing"] = index, example.is_trailing
            duty["crew_size"] = whole.levels[example.crew].limits[0].most if example.mode.loads else NOTHING
            if own := anchored.get((folding.kept[task], origin)):
                duty["subject"], duty["heads"] = own.task, sum(load.during for load in own.mode.loads)
                duty["variants"] = variants.add(own, int(compiled.resources.lines["width"][machine]))
    if duties["crew_size"].max() > _LARGEST_CREW:
        raise Unfit("a crew is too large")
    return Changeovers(duties, table(variants.rows, MODE), variants.numbers.array(), len(whole.machines))
