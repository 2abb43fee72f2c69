"""One solution in the kernels' arrays, in one direction of time."""

from math import inf

import numpy as np

from schedport_solvers.local.engines.annealing import kernel_seed
from schedport_solvers.local.engines.general.style import Style
from schedport_solvers.local.engines.general.tables import Compiled
from schedport_solvers.local.kernels.general.annealing import anneal, follow
from schedport_solvers.local.kernels.general.layout import ENDLESS, NEIGHBOUR, NOTHING, SLOT, TOTALS, Draft
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.kernels.layout import FAR
from schedport_solvers.local.outline.parts import Solution


class Walk:
    def __init__(self, compiled: Compiled, style: Style, seed: int) -> None:
        self._compiled, self._tables, self._style = compiled, compiled.tables, style
        self._board, self._draft = compiled.empty_board(), _first_draft(compiled, seed)
        self.slots, self.best_slots = self._draft.kept_slots, self._draft.best_slots
        self.totals = totals = self._draft.totals[0]
        totals.typical_length, totals.time_price = style.typical_length, style.time_price
        totals.margin, totals.guide_rate = style.margin, style.guide_rate
        self._bundles = np.array([compiled.links.bundle_of[task] for task in range(len(self.slots))])
        self._has_bundles = bool(self._bundles.max() >= len(self.slots))
        self._is_spanning = self._tables.tasks["is_spanning"] > 0
        self._has_pushes = bool(self._tables.tasks["can_be_pushed"].any())

    def anneal(self, temperature: float, count: int) -> None:
        self.totals.temperature = temperature
        anneal(self._tables, self._board, self._draft, self._style.menu, count)

    def start_afresh(self) -> None:
        """Let each task choose its mode, in the order of the time by which it should start."""
        source = self.slots.copy()
        source["is_free"], source["wait"], source["start"] = 1, 0, 0
        self._follow(source, np.argsort(self._compiled.links.urgencies(), kind="stable"), ENDLESS, inf)

    def resume(self, source: Array) -> None:
        """Go on from a copy of some walk's slots."""
        self._follow(source, np.argsort(source["place"]), 0, inf)

    def adopt(self, solution: Solution, cost: int) -> None:
        """Go on from a valid solution, or from as near to it as a list can come."""
        source, modes = self.slots.copy(), self._tables.modes
        fits = self._compiled.origins == np.array(solution.modes)[modes["task"]]
        source["mode"][modes["task"][fits]] = np.flatnonzero(fits)
        is_present = modes["is_absent"][source["mode"]] == 0
        source["start"], source["end"] = is_present * solution.starts, is_present * solution.ends
        source["place"], source["wait"] = solution.ranks or range(len(source)), 0
        if not self.follow_times(source, cost):
            source["wait"], starts = source["start"], self._listing_times(source)
            self._follow(source, np.lexsort([source["place"], source["end"], starts]), 0, inf)
            # No move would ever shorten the waits of other tasks.
            self.slots["wait"] = self._draft.slots["wait"] = (
                self.slots["wait"] * self._tables.tasks["may_wait"]
            )

    def follow_times(self, source: Array, limit: float) -> bool:
        """List the tasks by their starts in the source. Return whether that costs at most the limit."""
        starts = self._listing_times(source)
        keys = [source["place"], starts]
        if self._has_bundles:
            latest = np.zeros(2 * len(source), np.int64)
            np.maximum.at(latest, self._bundles, starts * len(source) + source["place"])
            keys.append(latest[self._bundles])
        wished = np.lexsort(keys)
        if self._follow(source, wished, ENDLESS, limit):
            return True
        return self._has_pushes and self._follow(source, wished, 0, limit)

    def turned(self, slots: Array) -> Array:
        """Return the slots as the walk in the other direction of time would have them."""
        source = slots.copy()
        source["start"] = source["end"].max() - source["end"]
        source["place"], source["wait"] = len(source) - 1 - source["place"], 0
        return source

    def best_solution(self) -> Solution:
        return self._compiled.solution_of(self.best_slots)

    def _listing_times(self, slots: Array) -> Array:
        """A spanning task stands after its members, and would pull them forward if it went by its start."""
        return np.where(self._is_spanning, slots["end"], slots["start"])

    def _follow(self, source: Array, wished: Array, slack: int, limit: float) -> bool:
        self.totals.slack = slack
        return follow(self._tables, self._board, self._draft, source, wished, float(limit))


def _first_draft(compiled: Compiled, seed: int) -> Draft:
    """Each task is in its first mode, and nothing is decoded yet."""
    tables, count = compiled.tables, len(compiled.tables.tasks)
    order, slots = np.arange(count, dtype=np.uint32), np.zeros(count, SLOT)
    slots["mode"], slots["place"] = tables.tasks["first_mode"], order
    slots["first_tie"] = NOTHING
    budgets = compiled.budgets_left(slots["mode"])
    totals = np.zeros(1, TOTALS)
    totals["overspent"], totals["fault"], totals["best"] = np.maximum(0, -budgets["left"]).sum(), ENDLESS, FAR
    marks, spare = np.zeros(count, np.uint8), order.copy()
    return Draft(
        order,
        slots,
        order.copy(),
        slots.copy(),
        slots.copy(),
        budgets,
        marks,
        spare,
        spare.copy(),
        np.zeros(len(tables.bonds), NEIGHBOUR),
        totals,
        kernel_seed(seed),
    )
