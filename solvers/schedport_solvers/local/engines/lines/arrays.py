"""The jobs of an outline as arrays, and the ways between a solution and the orders on lines."""

from itertools import accumulate

import numpy as np

from schedport_solvers.local.engines.catalogue import Tabulation, Unfit
from schedport_solvers.local.engines.lines.jobs import Option, jobs_of
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.kernels.lines.greedy import restore, write_times
from schedport_solvers.local.kernels.lines.shop import (
    BY_TAILS,
    BY_WALK,
    LINE,
    OPTION,
    PART,
    PLAIN,
    SUMS,
    Orders,
    Shop,
)
from schedport_solvers.local.kernels.modes import ENDLESS
from schedport_solvers.local.outline.features import Feature
from schedport_solvers.local.outline.parts import FOREVER, NONE, Mode, Outline, Solution

_PLAIN_FEATURES = {
    Feature.MODES,
    Feature.OPTIONAL,
    Feature.TIES,
    Feature.MEMBER_LAGS,
    Feature.MACHINES,
    Feature.SHARED_ORDERS,
    Feature.PEAKS,
    Feature.MODE_COSTS,
}
_TAIL_FEATURES = _PLAIN_FEATURES | {
    Feature.OPEN_LENGTHS,
    Feature.LAG_CYCLES,
    Feature.EXACT_LAGS,
    Feature.SETUPS,
    Feature.DISTANT_SETUPS,
}


class Lines:
    """Raises `Unfit`."""

    def __init__(self, outline: Outline) -> None:
        if len(outline.peaks) > 1:
            raise Unfit("there are several peaks")
        jobs = jobs_of(outline)
        self._outline, self._options = outline, [option for job in jobs for option in job]
        self._stages = [len(order.machines) for order in outline.shared_orders]
        tables = Tabulation(outline)
        self.catalogue, self._first_modes = tables.catalogue, tables.first_modes
        rows = [self._row(number, option) for number, job in enumerate(jobs) for option in job]
        options, parts = np.array(rows, OPTION), self._parts()
        weight, floor = (outline.peaks[0].weight, tables.floors[0]) if outline.peaks else (0, 0)
        self.shop = Shop(
            np.array([0, *accumulate(map(len, jobs))]),
            options,
            parts,
            self.catalogue.modes["length"][parts["mode"]],
            bool(tables.binding_features & {Feature.SETUPS, Feature.SUCCESSION_COSTS}),
            self._pricing(tables, parts[options["line"] != NONE]),
            weight,
            floor,
        )

    def _modes(self, option: Option) -> list[Mode]:
        return [self._outline.tasks[task][mode] for task, mode in option.modes.items()]

    def _row(self, job: int, option: Option) -> tuple[int, ...]:
        modes, is_elastic = self._modes(option), bool(option.most_waits)
        if is_elastic and any(mode.calendar != NONE or mode.closed_starts != NONE for mode in modes):
            raise Unfit("a job with a limited wait has closed periods")
        if any(option.least_waits[stage] > most for stage, most in option.most_waits.items()):
            raise Unfit("the lags of a job contradict each other")
        return job, option.line, sum(mode.cost for mode in modes), is_elastic

    def _parts(self) -> Array:
        parts = np.zeros((len(self._options), max(self._stages)), PART)
        for row, option in zip(parts, self._options, strict=True):
            for stage, (task, mode) in enumerate(option.modes.items()):
                waits = option.least_waits[stage], option.most_waits[stage]
                row[stage] = self._first_modes[task] + mode, *waits, self._outline.tasks[task][mode].length[1]
        return parts

    def _pricing(self, tables: Tabulation, parts: Array) -> int:
        features, modes = tables.binding_features, self.catalogue.modes[parts["mode"]]
        if not features <= _TAIL_FEATURES:
            return BY_WALK
        is_plain = (
            features <= _PLAIN_FEATURES
            and len(set(self._stages)) == 1
            and not (
                modes["release"].any() or parts["least_wait"][:, 1:].any() or modes["end_reach"][:, -1].any()
            )
            and max(modes["start_reach"].max(), modes["end_reach"].max()) <= 0
            and modes["length"].sum() <= FOREVER
            and tables.floors[0] >= 0
        )
        return PLAIN if is_plain else BY_TAILS

    def empty_orders(self) -> Orders:
        """Return orders that must pass through `restore` before they are searched."""
        jobs, stages = len(self.shop.first_options) - 1, max(self._stages)
        lines = np.zeros(len(self._stages), LINE)
        lines["stages"] = self._stages
        rows, chosen = np.zeros((len(lines), jobs), np.int64), np.full(jobs, NONE)
        ends, tails = np.zeros((2, len(lines), jobs + 1, stages), np.int64)
        sums = np.zeros((len(lines), jobs + 1), SUMS)
        sums["reach"] = sums["floor"] = -ENDLESS
        return Orders(lines, rows, chosen, ends, tails, sums, np.zeros((2, stages), np.int64))

    def longest_last(self) -> Array:
        """Return the jobs by the work of their first options."""
        return np.argsort(self.shop.lengths[self.shop.first_options[:-1]].sum(axis=1))

    def options_in_order(self, solution: Solution) -> Array:
        """Return the options that a valid solution takes, in an order that agrees with each line's."""
        ranks = range(len(solution.modes)) if solution.ranks is None else solution.ranks
        keys = {}
        for number, option in enumerate(self._options):
            if all(solution.modes[task] == mode for task, mode in option.modes.items()):
                task = next(iter(option.modes))
                keys[number] = solution.starts[task], solution.ends[task], ranks[task]
        return np.array(sorted(keys, key=keys.__getitem__), np.int64)

    def solution(self, options: Array) -> Solution:
        """Return the solution that takes these options in this order."""
        orders, rows = self.empty_orders(), np.zeros((4, len(self._outline.tasks)), np.int64)
        rows[2] = self._first_modes[1:] - 1  # absent, unless it is on a line
        restore(self.shop, orders, options)
        write_times(self.catalogue, self.shop, orders, rows)
        rows[2] -= self._first_modes[:-1]
        return Solution(*rows.tolist())
