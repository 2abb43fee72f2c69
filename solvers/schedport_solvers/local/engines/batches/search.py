"""One thread's search, and the engine that runs it."""

from functools import partial
from math import inf

import numpy as np

from schedport_solvers.local.engines.annealing import (
    ROUND_SECONDS,
    Annealer,
    AnnealingEngine,
    Pace,
    kernel_seed,
    next_fault_price,
)
from schedport_solvers.local.engines.batches import arrays
from schedport_solvers.local.engines.catalogue import Unfit
from schedport_solvers.local.engines.engine import Exchange, Found
from schedport_solvers.local.engines.general.restating import only_follows
from schedport_solvers.local.engines.general.style import Style
from schedport_solvers.local.engines.general.tables import Compiled, compiled_or_none
from schedport_solvers.local.kernels.batches import moves
from schedport_solvers.local.kernels.batches.annealing import anneal, follow
from schedport_solvers.local.kernels.batches.layout import NODE, Batching, Terms
from schedport_solvers.local.kernels.cache import load_kernels
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.kernels.layout import FAR
from schedport_solvers.local.outline.features import Feature, features_of
from schedport_solvers.local.outline.parts import Mode, Outline, Solution

_TASK_MIX = {moves.SHIFT: 2, moves.SWAP: 2, moves.PASS: 12}
_MEMBER_MIX = {
    moves.SHIFT: 1,
    moves.JOIN: 3,
    moves.TRADE: 4,
    moves.SHIFT_BATCH: 3,
    moves.SWAP_BATCHES: 4,
    moves.DISSOLVE: 1,
}
"""How often each move is drawn for a task in no batch, and for a member. Both add up to the same.

The batches decide most of the cost, so other tasks mostly pass.
"""
_ADMISSIONS = 2
_MARGIN_SHARE, _REACH_PER_LINE = 2.0, 0.7
_PUSHES_WITH_BREAKS = 4
_HEATS = 0.6, 1.8
"""Epochs take turns with these factors on the temperature. Long lists want less, and makespans more."""


def _terms(compiled: Compiled, style: Style) -> Terms:
    outline, modes = compiled.outline, compiled.tables.modes
    is_plain = (modes["is_plain"] | modes["is_absent"]).all()
    return Terms(
        temperature=style.temperature,
        fault_price=style.fault_price,
        end_price=style.end_price,
        margin=_MARGIN_SHARE * style.margin,
        reach=_REACH_PER_LINE * max(4, len(outline.machines) + len(outline.timelines)),
        most_pushes=1 if is_plain else _PUSHES_WITH_BREAKS,
    )


def _menus(outline: Outline) -> Array:
    """List each move as often as it is to be drawn."""
    admissions = {moves.ADMIT: _ADMISSIONS} if Feature.OPTIONAL in features_of(outline) else {}
    mixes = _TASK_MIX | admissions, _MEMBER_MIX | admissions
    return np.array([np.repeat(list(mix), list(mix.values())) for mix in mixes])


class _BatchAnnealer(Annealer):
    def __init__(self, compiled: Compiled, batching: Batching, style: Style, seed: int) -> None:
        self._compiled, self._batching, self._style = compiled, batching, style
        self._terms, self._menus = _terms(compiled, style), _menus(compiled.outline)
        self._seed, self._pace = kernel_seed(seed), Pace(ROUND_SECONDS)
        self._best, self._best_cost = np.zeros(len(compiled.outline.tasks), NODE), FAR
        self.restart(None)

    @property
    def shortfall(self) -> int:
        return int(self._plan.totals["fault"][0])

    def restart(self, solution: Solution | None) -> None:
        nodes = arrays.nodes_of(self._compiled, self._batching, solution)
        ranks = np.argsort(arrays.in_order_of_time(self._batching, nodes))
        self._plan = arrays.untimed_plan(self._compiled, nodes)
        self._follow(np.array(self._compiled.links.listed_by(ranks.tolist())), inf)

    def run_round(self, share: float, epoch: int) -> Found | None:
        compiled, plan, style = self._compiled, self._plan, self._style
        price = next_fault_price(self._terms.fault_price, style.fault_price, self.shortfall)
        temperature = share * _HEATS[epoch % 2] * style.temperature
        terms = self._terms = self._terms._replace(temperature=temperature, fault_price=price)
        plan.totals["best"] = self._best_cost
        self._pace.run(
            partial(anneal, compiled.tables, self._batching, plan, terms, self._menus, self._best, self._seed)
        )
        # Moves look for their targets nearby in the list, which must be near in time too.
        self._follow(arrays.in_order_of_time(self._batching, plan.nodes), 0.0)
        if plan.totals["best"][0] == self._best_cost:
            return None
        self._best_cost = int(plan.totals["best"][0])
        return Found(compiled.solution_of(self._best), self._best_cost + compiled.outline.constant)

    def _follow(self, order: Array, slack: float) -> None:
        follow(self._compiled.tables, self._batching, self._plan, self._terms, order, slack)


class BatchEngine(AnnealingEngine):
    """For machines and batches, when each level is the capacity of a batch and nothing gains from waiting."""

    shares = 1.0, 0.03
    """Here these are shares of the temperature that `Style` derives from the costs."""
    starts_afresh = False
    takes = frozenset(Feature) - {
        *(Feature.SHARED_ORDERS, Feature.ADJACENCIES, Feature.NEIGHBOUR_LINKS, Feature.SUCCESSION_COSTS),
        *(Feature.VARYING_LIMITS, Feature.STOCKS, Feature.GUARDS, Feature.STATE_GAPS),
        *(Feature.EARLINESS, Feature.REWARDS),
    }

    @classmethod
    def accepts(cls, outline: Outline) -> bool:
        if not (Feature.BATCHES in features_of(outline) and super().accepts(outline)):
            return False
        try:
            arrays.capacity_levels(outline)
        except Unfit:
            return False
        is_loose = all(only_follows(outline, span) for span in outline.spans)
        return is_loose and compiled_or_none(outline) is not None

    @classmethod
    def load(cls, outline: Outline | None = None) -> None:
        tiny = Compiled(Outline(tasks=[[Mode((0,), length=(1, 1))]]))
        batching = arrays.batching_of(tiny)
        load_kernels("batches", lambda: _BatchAnnealer(tiny, batching, Style(tiny), 0).run_round(1.0, 0))

    def __init__(self, outline: Outline, exchange: Exchange) -> None:
        super().__init__(outline, exchange)
        if (compiled := compiled_or_none(outline)) is None:
            raise ValueError("the engine does not accept this outline")
        self._compiled, self._batching, self._style = compiled, arrays.batching_of(compiled), Style(compiled)

    def annealer(self, seed: int) -> Annealer:
        return _BatchAnnealer(self._compiled, self._batching, self._style, seed)
