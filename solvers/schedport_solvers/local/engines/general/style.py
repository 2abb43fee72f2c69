"""How to anneal an outline: which moves its constructs call for, and the scale of its costs."""

from math import sqrt
from statistics import fmean

import numpy as np

from schedport_solvers.local.engines.general.tables import Compiled
from schedport_solvers.local.kernels.general.layout import NOTHING
from schedport_solvers.local.kernels.general.moves import (
    JOB,
    JOIN,
    REFIT,
    REMODE,
    RUN,
    SHIFT,
    SWAP,
    TRADE,
    WAIT,
)
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.outline.features import Feature, features_of
from schedport_solvers.local.outline.parts import NONE, Outline, Solution

_FEW_LATE = 10


class Style:
    """All figures are multiples of what it costs that a typical task is delayed by its own length."""

    def __init__(self, compiled: Compiled) -> None:
        outline, modes = compiled.outline.focus or compiled.outline, compiled.tables.modes
        self._time_costs = outline.time_costs
        self.menu = _menu(compiled)
        self.typical_length = length = max(1, round(fmean(compiled.links.shortest)))
        peak_weight = sum(peak.weight for peak in outline.peaks)
        slopes = [abs(cost.early) + abs(cost.tardy) + abs(cost.late) / length for cost in outline.time_costs]
        slope, choice_cost = fmean(slopes or [0]), _typical_choice_cost(outline)

        self.peak_weight, self.slope = peak_weight, slope
        """What a unit of time costs: on the peaks, and on one time cost."""

        # A cost that counts from time 0 feels every delay, so one move changes many such costs at once.
        crowd = max(1.5, sqrt(sum(cost.due <= 0 for cost in outline.time_costs)))
        self.temperature = max(length * (0.12 * peak_weight + crowd * slope), choice_cost / 4, 0.1)
        """At which an epoch begins."""
        self.margin = length * (0.3 * peak_weight + 2 * slope)
        self.time_price = max(peak_weight + slope, choice_cost / length / 8, 1e-3)
        self.fault_price = 10 * self.time_price
        """The least price of each unit of time by which a deadline is missed."""
        self.end_price = (0.085 * sum(slopes) + 0.75 * peak_weight) / len(outline.tasks)
        """A small price on the end of each task, which guides a search where the objective is flat."""

        # The guide is the mean time of all the work, at a part of the price that the objective puts on time.
        guide_price = 0.75 * peak_weight + 0.1 * sum(slopes) or 0.03 * choice_cost / length
        self.guide_rate = guide_price / (2 * max(1, modes["bulk"].mean() * len(outline.tasks)))

    def crowding(self, solution: Solution) -> float:
        """Return a factor for the temperature. When many tasks miss their due dates, a move delays many."""
        late = sum(solution.takes(x.point) and 0 < x.due < solution.time(x.point) for x in self._time_costs)
        return max(1.0, sqrt(late / _FEW_LATE))


def _menu(compiled: Compiled) -> Array:
    """List each move as often as it is to be drawn."""
    features, tasks = features_of(compiled.outline), compiled.tables.tasks
    has_state_choices = (compiled.tables.modes["size"] == NOTHING).sum() > len(tasks)
    has_modes = bool(features & {Feature.MODES, Feature.OPTIONAL} or has_state_choices)
    has_types = bool(
        features & {Feature.SETUPS, Feature.STATES, Feature.SUCCESSION_COSTS, Feature.NEIGHBOUR_LINKS}
    )
    has_jobs = bool((tasks["next_in_job"] != np.arange(len(tasks))).any())
    # Tasks of one length that each hold several machines, as games hold two teams, run in rounds.
    lengths = {mode.length for task in compiled.outline.tasks for mode in task if mode.seats}
    has_rounds = Feature.SEVERAL_SEATS in features and len(lengths) == 1
    weights = {
        SHIFT: 5,
        SWAP: 4,
        REMODE: 3 * has_modes,
        REFIT: 1 * has_modes,
        JOIN: 3 * has_types,
        RUN: 1 * has_types,
        JOB: 2 * has_jobs,
        TRADE: 20 * has_rounds,
        WAIT: int(tasks["may_wait"].any()),
    }
    return np.repeat(list(weights), list(weights.values()))


def _typical_choice_cost(outline: Outline) -> float:
    """Return about how much one choice of a mode or of a neighbour changes the cost."""
    spreads = [float(spread) for task in outline.tasks if (spread := max(mode.cost for mode in task))]
    for costs in {machine.costs for machine in outline.machines} - {NONE}:
        spreads += [float(np.std(outline.matrices[costs]))] * len(outline.tasks)
    return fmean(spreads or [0])
