"""One thread's search, and the engine that runs it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache, partial
from math import exp, sqrt
from random import Random
from typing import NamedTuple

import numpy as np

from schedport_solvers.local.engines.annealing import (
    ROUND_SECONDS,
    Annealer,
    Pace,
    kernel_seed,
    next_fault_price,
)
from schedport_solvers.local.engines.catalogue import Unfit
from schedport_solvers.local.engines.engine import Exchange, Found
from schedport_solvers.local.engines.general.restating import only_follows
from schedport_solvers.local.engines.general.style import Style
from schedport_solvers.local.engines.general.tables import Compiled, compiled_or_none
from schedport_solvers.local.engines.hopping import Hopper, HoppingEngine
from schedport_solvers.local.engines.ripple.arrays import unsettled_plan
from schedport_solvers.local.engines.ripple.changeover_tables import changeover_tables
from schedport_solvers.local.engines.ripple.folding import Folding
from schedport_solvers.local.kernels.cache import load_kernels
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.kernels.layout import FAR
from schedport_solvers.local.kernels.ripple.annealing import anneal, reprice, settle
from schedport_solvers.local.kernels.ripple.layout import NODE, Best, Changeovers, Plan, Terms
from schedport_solvers.local.kernels.ripple.moves import ADMIT, JOB, JOIN, SHIFT, SWAP, TIDY
from schedport_solvers.local.outline.features import Feature, features_of
from schedport_solvers.local.outline.parts import Mode, Outline, Solution

_HOP_HOT, _HOP_COLD = 0.55, 0.09
"""As shares of the style's temperature."""
_HOP_PLACES = 10
"""A hop shakes about this many places of the list for each machine."""
_MOST_HOP_PLACES, _MOVES_PER_PLACE = 300, 200
_FAVOUR_CHANCE, _FAVOUR = 0.7, (3, 10)
"""How often a hop first favours a costly task, and the range of the factor on its cost."""
_MIX = {SHIFT: 17, SWAP: 9, JOIN: 2, JOB: 2, ADMIT: 4, TIDY: 6}
_BUSY_SHARE = 0.5
"""The price of the machines' busy time, as a share of what time costs in the objective."""
_MARGIN_SHARE, _REACH_PER_MACHINE = 0.5, 1.5
_FIXED_SHOP = {
    *(Feature.MACHINES, Feature.SETUPS, Feature.DEADLINES, Feature.PEAKS, Feature.TARDINESS),
    *(Feature.LATE_COUNTS, Feature.SUCCESSION_COSTS),
}
"""With no more than these, costs that jump call for the larger moves of `NetworkEngine`."""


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


def _bytes(array: Array) -> Array:
    """Records are copied much faster as bytes."""
    return array.reshape(-1).view(np.uint8)


class _Problem(NamedTuple):
    """The tables are those of the folded outline."""

    folding: Folding
    compiled: Compiled
    changeovers: Changeovers


@lru_cache(maxsize=1)
def _problem_of(outline: Outline) -> _Problem | None:
    """Return None unless the kernels can express the outline, once its changeovers are folded."""
    try:
        folding = Folding(outline)
        features, folded = features_of(folding.outline), folding.outline
        if features <= RippleEngine.takes and (compiled := compiled_or_none(folded)):
            return _Problem(folding, compiled, changeover_tables(folding, compiled))
    except Unfit:
        pass
    return None


class _RippleHopper(Hopper[list[Array]]):
    def __init__(self, problem: _Problem, style: Style, seed: int) -> None:
        self._folding, compiled, self._changeovers = problem
        self._compiled, self._outline, self._style = compiled, compiled.outline, style
        self._terms, self._menu = _terms(self._outline, style), _menu(self._outline, self._folding.has_crews)
        self._tables = compiled.tables._replace(prices=compiled.tables.prices.copy())
        self._is_priced = self._tables.tasks["first_price"] < self._tables.tasks["end_price"]
        self._seed, self._pace = kernel_seed(seed), Pace(ROUND_SECONDS)
        self._temperature, self._count = style.temperature, len(self._outline.tasks)
        self.restart(None)
        self._best = Best(np.zeros(self._count, NODE), self._plan.changes[: self._count].copy())
        self._best_cost = FAR

    @property
    def shortfall(self) -> int:
        return int(self._plan.totals["fault"][0])

    @property
    def cost(self) -> int:
        return int(self._plan.totals["cost"][0])

    def snapshot(self) -> list[Array]:
        return [_bytes(array).copy() for array in self._plan.solution_arrays]

    def resume(self, snapshot: list[Array]) -> None:
        for array, copy in zip(self._plan.solution_arrays, snapshot, strict=True):
            _bytes(array)[:] = copy

    def restart(self, solution: Solution | None) -> None:
        first_modes = self._tables.tasks["first_mode"]
        if solution is None:
            self._plan = self._settled(self._compiled.links.urgencies(), first_modes)
            return
        folded = self._folding.folded(solution)
        self._temperature = self._style.temperature * self._style.crowding(folded)
        modes, ranks = first_modes + folded.modes, folded.ranks or range(self._count)
        starts = self._folding.setup_starts(solution) if self._folding.has_crews else folded.starts
        plans = [self._settled(list(zip(starts, folded.ends, ranks, strict=True)), modes)]
        if self._folding.has_crews:  # only the ranks of our own solutions tell the very order of the crews
            plans.append(self._settled(ranks, modes))
        self._plan = min(plans, key=lambda plan: (plan.totals["fault"][0], plan.totals["cost"][0]))

    def _settled(self, wished: Sequence[object], modes: Array) -> Plan:
        order = np.array(self._compiled.links.listed_by(wished))
        plan = unsettled_plan(self._compiled, self._changeovers, order, modes)
        settle(self._tables, plan, self._terms)
        return plan

    def run_round(self, share: float, epoch: int) -> Found | None:
        known = self._best_cost
        self._pace.run(partial(self._anneal, 0, self._count, share, share))
        return self._found_since(known)

    def hop(self, random: Random, limit: float) -> Found | None:
        known, count = self._best_cost, self._count
        usual = min(_HOP_PLACES * max(4, len(self._outline.machines)), _MOST_HOP_PLACES)
        width = round(usual * random.uniform(0.4, 1.6))
        first = random.randint(-width * 3 // 4, count - width // 4 - 1)
        hot = _HOP_HOT * exp(random.uniform(-0.5, 0.5))
        costs = self._plan.nodes["cost"][:count] * self._is_priced
        if random.random() < _FAVOUR_CHANCE and costs.min() >= 0 and costs.any():
            (favourite,) = random.choices(range(count), costs.tolist())
            first = int(self._plan.nodes["place"][favourite]) - round(width * random.uniform(0.7, 0.95))
            first, end = max(0, first), min(count, first + width)
            moves, warm = _MOVES_PER_PLACE * (end - first) // 2, sqrt(hot * _HOP_COLD)
            with self._favouring(favourite, random.randint(*_FAVOUR)):
                self._anneal(first, end, hot, warm, moves)
            self._anneal(first, end, warm, _HOP_COLD, moves)
        else:
            first, end = max(0, first), min(count, first + width)
            self._anneal(first, end, hot, _HOP_COLD, _MOVES_PER_PLACE * (end - first))
        return self._found_since(known)

    @contextmanager
    def _favouring(self, task: int, factor: int) -> Iterator[None]:
        """Weigh a task's time costs more, which wins back a job that was given up for the others."""
        row, best_cost = self._tables.tasks[task], self._best_cost
        prices = self._tables.prices[row.first_price : row.end_price]
        true_prices = prices.copy()
        for weight in "tardy", "late":
            prices[weight] *= factor
        reprice(self._tables, self._plan, task)
        self._best_cost = -FAR  # so that no false cost is recorded
        yield
        prices[:], self._best_cost = true_prices, best_cost
        reprice(self._tables, self._plan, task)

    def _anneal(self, first: int, end: int, hot: float, cold: float, count: int) -> None:
        temperature, totals = self._temperature, self._plan.totals
        spell = np.array([first, end, count, hot * temperature, cold * temperature])
        totals["best"] = self._best_cost
        anneal(self._tables, self._plan, self._terms, self._menu, spell, self._best, self._seed)
        self._best_cost = int(totals["best"][0])
        price = next_fault_price(self._terms.fault_price, self._style.fault_price, self.shortfall)
        self._terms = self._terms._replace(fault_price=price)

    def _found_since(self, known: int) -> Found | None:
        if self._best_cost == known:
            return None
        solution = self._folding.unfolded(self._compiled.solution_of(self._best.nodes), self._best.changes)
        return solution and Found(solution, self._best_cost + self._outline.constant)


class RippleEngine(HoppingEngine):
    """For tasks on machines, under lags that form no cycle, when nothing gains from waiting."""

    shares = 1.0, 0.1
    """Here these are shares of the temperature that `Style` derives from the costs."""
    strengths = frozenset(
        [Feature.CALENDARS, Feature.TARDINESS, Feature.LATE_COUNTS, Feature.SUCCESSION_COSTS]
    )
    """With none of these, other engines do better."""
    takes = strengths | {
        *(Feature.MODES, Feature.OPTIONAL, Feature.TIES, Feature.BUDGETS, Feature.MODE_COSTS),
        *(Feature.DEADLINES, Feature.OPEN_LENGTHS, Feature.EXACT_CALENDARS, Feature.CLOSED_STARTS),
        *(Feature.BREAKS, Feature.MEMBER_LAGS, Feature.PEAKS, Feature.MACHINES, Feature.SEVERAL_SEATS),
        *(Feature.SETUPS, Feature.DISTANT_SETUPS, Feature.FORBIDDEN_SETUPS, Feature.SPANS, Feature.STRIDES),
    }

    @classmethod
    def accepts(cls, outline: Outline) -> bool:
        features = features_of(outline)
        if outline.neighbour_lengths:  # folding takes care of changeovers, and of their crews
            features -= {Feature.NEIGHBOUR_LINKS, Feature.RESOURCES}
        elif not features & cls.strengths:
            return False
        if not (outline.machines and features <= cls.takes):
            return False
        is_fixed_shop = features_of(outline) <= _FIXED_SHOP and len(outline.machines) > 1
        if is_fixed_shop and features & {Feature.LATE_COUNTS, Feature.SUCCESSION_COSTS}:
            return False
        if not all(only_follows(outline, span) for span in outline.spans):
            return False
        problem = _problem_of(outline)
        return problem is not None and all(problem.compiled.links.is_forward)

    @classmethod
    def load(cls, outline: Outline | None = None) -> None:
        folding = Folding(Outline(tasks=[[Mode((0,), length=(1, 1))]]))
        compiled = Compiled(folding.outline)
        tiny = _Problem(folding, compiled, changeover_tables(folding, compiled))
        load_kernels("ripple", lambda: _RippleHopper(tiny, Style(compiled), 0).run_round(1.0, 0))

    def __init__(self, outline: Outline, exchange: Exchange) -> None:
        super().__init__(outline, exchange)
        if (problem := _problem_of(outline)) is None:
            raise ValueError("the engine does not accept this outline")
        self._problem, self._style = problem, Style(problem.compiled)

    def annealer(self, seed: int) -> Annealer:
        return _RippleHopper(self._problem, self._style, seed)
