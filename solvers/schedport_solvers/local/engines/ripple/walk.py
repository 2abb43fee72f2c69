"""One thread's plan, and the calls of the kernels on it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from schedport_solvers.local.engines.annealing import kernel_seed, next_fault_price
from schedport_solvers.local.engines.engine import Found
from schedport_solvers.local.engines.general.style import Style
from schedport_solvers.local.engines.ripple.arrays import unsettled_plan
from schedport_solvers.local.engines.ripple.problem import Folded
from schedport_solvers.local.kernels.general.layout import NOTHING
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.kernels.layout import FAR
from schedport_solvers.local.kernels.ripple.annealing import anneal, reprice, settle
from schedport_solvers.local.kernels.ripple.layout import NODE, Best, Plan, Terms
from schedport_solvers.local.kernels.ripple.moves import ADMIT, JOB, JOIN, SHIFT, SWAP, TIDY
from schedport_solvers.local.outline.features import Feature, features_of
from schedport_solvers.local.outline.parts import Outline, Solution

_MIX = {SHIFT: 17, SWAP: 9, JOIN: 2, JOB: 2, ADMIT: 4, TIDY: 6}
_BUSY_SHARE = 0.5
"""The price of the machines' busy time, as a share of what time costs in the objective."""
_MARGIN_SHARE, _REACH_PER_MACHINE = 0.5, 1.5
_MOST_URGENCY = 10**6


class Spell(NamedTuple):
    """Where and how to anneal. `guide` and `reach` are factors on the usual terms."""

    places: range
    guide: float = 1.0
    reach: float = 1.0
    only_job: int = NOTHING


class Walk:
    def __init__(self, problem: Folded, style: Style, seed: int) -> None:
        self._folding, self._compiled, self._changeovers = problem
        outline, tables = self._compiled.outline, self._compiled.tables
        self._style, self._seed, self.count = style, kernel_seed(seed), len(outline.tasks)
        self._terms, self._menu = _terms(outline, style), _menu(outline, self._folding.has_crews)
        self._tables = tables._replace(prices=tables.prices.copy())  # `favouring` changes them
        self._temperature = style.temperature
        self.restart(None)
        self._best = Best(np.zeros(self.count, NODE), self.plan.changes[: self.count].copy())
        self._best_cost = self._reported_cost = FAR

    def restart(self, solution: Solution | None) -> None:
        """Go on from a solution of the whole outline, or from nothing."""
        first_modes = self._tables.tasks["first_mode"]
        if solution is None:
            self.plan = self._settled(self._compiled.links.urgencies(), first_modes)
            return
        folded = self._folding.folded(solution)
        self._temperature = self._style.temperature * self._style.crowding(folded)
        modes, ranks = first_modes + folded.modes, folded.ranks or range(self.count)
        starts = self._folding.setup_starts(solution) if self._folding.has_crews else folded.starts
        plans = [self._settled(list(zip(starts, folded.ends, ranks, strict=True)), modes)]
        if self._folding.has_crews:  # only the ranks of our own solutions tell the very order of the crews
            plans.append(self._settled(ranks, modes))
        self.plan = min(plans, key=lambda plan: (plan.totals["fault"][0], plan.totals["cost"][0]))

    def anneal(self, spell: Spell, hot: float, cold: float, count: int) -> None:
        """Try so many moves, while the temperature falls between these shares of the style's."""
        usual, totals, heat = self._terms, self.plan.totals, self._temperature
        terms = usual._replace(
            busy_price=spell.guide * usual.busy_price,
            end_price=spell.guide * usual.end_price,
            margin=spell.reach * usual.margin,
            reach=spell.reach * usual.reach,
            only_job=spell.only_job,
        )
        numbers = np.array([spell.places.start, spell.places.stop, count, hot * heat, cold * heat])
        totals["best"] = self._best_cost
        anneal(self._tables, self.plan, terms, self._menu, numbers, self._best, self._seed)
        self._best_cost = int(totals["best"][0])
        price = next_fault_price(usual.fault_price, self._style.fault_price, totals["fault"][0])
        self._terms = usual._replace(fault_price=price)

    def news(self) -> Found | None:
        """Return the best solution, if it is better than when this was last asked."""
        if self._best_cost == self._reported_cost:
            return None
        self._reported_cost = self._best_cost
        solution = self._folding.unfolded(self._compiled.solution_of(self._best.nodes), self._best.changes)
        return solution and Found(solution, self._best_cost + self._compiled.outline.constant)

    @contextmanager
    def favouring(self, task: int, factor: int) -> Iterator[None]:
        """Weigh a task's time costs more, which wins back a job that was given up for the others."""
        row, best_cost = self._tables.tasks[task], self._best_cost
        prices = self._tables.prices[row.first_price : row.end_price]
        true_prices = prices.copy()
        for weight in "tardy", "late":
            prices[weight] *= factor
        reprice(self._tables, self.plan, task)
        self._best_cost = -FAR  # so that no false cost is recorded
        yield
        prices[:], self._best_cost = true_prices, best_cost
        reprice(self._tables, self.plan, task)

    def urge(self, urgencies: Array | int) -> None:
        """Say how many times the end of each task counts in the guide."""
        nodes = self.plan.nodes[: self.count]
        nodes["urgency"] = urgencies
        self.plan.totals["ends"] = nodes["urgency"] @ nodes["end"]

    @contextmanager
    def hurrying(self, spell: Spell, job: Array, price: float) -> Iterator[None]:
        """Put a price on the ends of all the tasks of a job.

        Its cost alone rewards no task for moving forward, until all that follow it have moved too.
        """
        usual, end_price = (
            self.plan.nodes["urgency"][: self.count].copy(),
            spell.guide * self._terms.end_price,
        )
        self.urge(usual + job * (round(min(price / end_price, _MOST_URGENCY)) if end_price else 0))
        yield
        self.urge(usual)

    def _settled(self, wished: Sequence[object], modes: Array) -> Plan:
        order = np.array(self._compiled.links.listed_by(wished))
        plan = unsettled_plan(self._compiled, self._changeovers, order, modes)
        settle(self._tables, plan, self._terms)
        return plan


def _terms(outline: Outline, style: Style) -> Terms:
    machines = max(1, len(outline.machines))
    return Terms(
        fault_price=style.fault_price,
        busy_price=_BUSY_SHARE * style.slope + style.peak_weight / machines,
        end_price=style.end_price,
        margin=_MARGIN_SHARE * style.margin,
        reach=_REACH_PER_MACHINE * machines,
    )


def _menu(outline: Outline, has_crews: bool) -> Array:
    """List each move as often as it is to be drawn."""
    features = features_of(outline)
    applies = {
        JOIN: bool(features & {Feature.SETUPS, Feature.SUCCESSION_COSTS}),
        JOB: bool(outline.lags or outline.spans),
        ADMIT: Feature.OPTIONAL in features,
        TIDY: has_crews,
    }
    return np.repeat(list(_MIX), [weight * applies.get(move, True) for move, weight in _MIX.items()])
