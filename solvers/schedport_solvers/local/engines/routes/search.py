"""The engine for routes: it shares each round of the annealing among three kinds of move."""

from functools import lru_cache, partial
from math import exp
from random import Random

import numpy as np

from schedport_solvers.local.engines.annealing import (
    ROUND_SECONDS,
    Annealer,
    Pace,
    kernel_seed,
)
from schedport_solvers.local.engines.catalogue import Tabulation, Unfit
from schedport_solvers.local.engines.engine import Exchange, Found
from schedport_solvers.local.engines.hopping import Hopper, HoppingEngine
from schedport_solvers.local.engines.routes.arrays import empty_plan, modes_in_order, modes_of
from schedport_solvers.local.engines.routes.depots import fixed_ends
from schedport_solvers.local.engines.routes.nearness import hints_for
from schedport_solvers.local.engines.scales import cost_per_time, usual_change
from schedport_solvers.local.kernels.cache import load_kernels
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.kernels.routes.annealing import CHAIN, RUIN, SWAP, TURN, Hints, anneal, restart
from schedport_solvers.local.outline.features import Feature, features_of
from schedport_solvers.local.outline.parts import Machine, Mode, Outline, Seat, Solution

_BALANCES = 0.2, 0.6, 0.8, 0.85, 0.7
"""For which part of a peak the mean length of its routes stands in. Epochs take these in turn."""
_USUAL_MIX = {RUIN: 0.75, SWAP: 0.2, CHAIN: 0.05}
_ORDER_MIX = {CHAIN: 0.7, RUIN: 0.2, SWAP: 0.1}
"""The share of time for each move. The first of them steers the temperature."""
_ONLY_ORDER = {
    Feature.MACHINES,
    Feature.SETUPS,
    Feature.DISTANT_SETUPS,
    Feature.FORBIDDEN_SETUPS,
    Feature.PEAKS,
    Feature.SUCCESSION_COSTS,
}
"""With no more than these, the successions say nearly all about the cost, and chains are the best move."""

_HOP_HEATS = 0.3, 0.2, 0.14, 0.1, 0.06, 0.03
"""The temperatures of a hop, as shares of the usual change in cost."""
_HOP_RUINS, _HOP_SWAPS = 0.03, 30
"""The moves at each temperature, for each task."""
_HOP_TIME_PRICE = 0.1
"""What a hop pays for a unit of a machine's time, as a share of what a delay costs."""
_HOPE = 0.7
"""Cooling is not expected to save more than this many times the temperature, for each task."""
_HOP_TYPES, _MOST_SHAKEN, _MOST_HOP_TASKS = (2, 4), 50, 1000

_PLAIN_SHOP = {Feature.MODES, Feature.OPTIONAL, Feature.DEADLINES, Feature.MACHINES, Feature.PEAKS}
"""These alone are left to `ShopEngine`, which also has a bound at which it can stop."""


@lru_cache(maxsize=1)
def _tables_of(outline: Outline) -> Tabulation | None:
    try:
        return Tabulation(outline, fixed_ends(outline))
    except Unfit:
        return None


class _RouteAnnealer(Hopper[Array]):
    def __init__(self, outline: Outline, tables: Tabulation, hints: Hints, seed: int) -> None:
        self._tables, self._hints, self._constant = tables, hints, outline.constant
        self._plan, self._turn, self._seed = empty_plan(outline, tables), np.zeros(1, TURN), kernel_seed(seed)
        self._scratch = np.zeros((3, len(outline.tasks) + 1), np.int64)
        self._best = np.zeros((4, len(outline.tasks)), np.int64)
        self._usual_change = usual_change(outline)
        self._time_price = _HOP_TIME_PRICE * cost_per_time(outline)
        mix = _ORDER_MIX if tables.binding_features <= _ONLY_ORDER else _USUAL_MIX
        self._paces = {move: Pace(part * ROUND_SECONDS) for move, part in mix.items()}

    @property
    def shortfall(self) -> int:
        return int(self._plan.totals["missing"][0])

    def restart(self, solution: Solution | None) -> None:
        chosen = modes_in_order(self._tables, solution) if solution else np.zeros(0, np.int64)
        restart(self._tables.catalogue, self._plan, chosen)

    def run_round(self, share: float, epoch: int) -> Found | None:
        known = self._plan.totals["best"][0]
        self._turn["share"], self._turn["balance"] = share, _BALANCES[epoch % len(_BALANCES)]
        for move, pace in self._paces.items():
            if move == RUIN or not self.shortfall:
                pace.run(partial(self._try_moves, move))
            self._turn["share"] = 0
        return self._found_since(known)

    @property
    def cost(self) -> int:
        self._try_moves(RUIN, 0)  # this adds it up
        return int(self._plan.totals["cost"][0])

    def snapshot(self) -> Array:
        return modes_of(self._plan)

    def resume(self, snapshot: Array) -> None:
        restart(self._tables.catalogue, self._plan, snapshot)

    def hop(self, random: Random, limit: float) -> Found | None:
        """Take out all the tasks of a few types, so that their batches can form anew on other routes."""
        known, chosen = self._plan.totals["best"][0], self.snapshot()
        self.resume(chosen[~self._shaken(self._tables.catalogue.modes[chosen], random)])
        self._turn["share"] = 0
        self._turn["thrift"], self._turn["time_price"] = exp(2 * random.random()), self._time_price
        self._try_moves(RUIN, 1)
        self._turn["thrift"] = self._turn["time_price"] = 0
        count = min(len(self._plan.tasks), _MOST_HOP_TASKS)
        for heat in _HOP_HEATS:
            self._turn["temperature"] = heat * self._usual_change
            self._try_moves(RUIN, 1 + round(_HOP_RUINS * count))
            if not self.shortfall:
                self._try_moves(SWAP, _HOP_SWAPS * count)
            if self.cost - _HOPE * count * heat * self._usual_change > limit:
                break
        return self._found_since(known)

    def _shaken(self, modes: Array, random: Random) -> Array:
        """Return which of these modes are to be taken out."""
        types = random.choices(modes["type"].tolist(), k=random.randint(*_HOP_TYPES))
        shaken = np.flatnonzero(np.isin(modes["type"], types))
        starts = self._plan.visits["start"][self._plan.tasks["slot"][modes["task"][shaken]]]
        nearest = np.argsort(np.abs(starts - random.choice(starts)))[:_MOST_SHAKEN]
        return np.isin(np.arange(len(modes)), shaken[nearest])

    def _found_since(self, known: int) -> Found | None:
        if (cost := int(self._plan.totals["best"][0])) == known:
            return None
        return Found(Solution(*self._best.tolist()), cost + self._constant)

    def _try_moves(self, move: int, count: int) -> None:
        self._turn["move"], self._turn["count"] = move, count
        anneal(
            self._tables.catalogue, self._plan, self._hints, self._turn, self._scratch, self._best, self._seed
        )


class RouteEngine(HoppingEngine):
    """For tasks that hold one machine at a time and that no lag links, such as visits of vehicles."""

    shares = 0.35, 0.005
    takes = frozenset(
        [
            Feature.MODES,
            Feature.OPTIONAL,
            Feature.BUDGETS,
            Feature.DEADLINES,
            Feature.OPEN_LENGTHS,
            Feature.CALENDARS,
            Feature.CLOSED_STARTS,
            Feature.MEMBER_LAGS,
            Feature.MACHINES,
            Feature.SETUPS,
            Feature.DISTANT_SETUPS,
            Feature.FORBIDDEN_SETUPS,
            Feature.PEAKS,
            Feature.TARDINESS,
            Feature.LATE_COUNTS,
            Feature.MODE_COSTS,
            Feature.SUCCESSION_COSTS,
        ]
    )

    @classmethod
    def accepts(cls, outline: Outline) -> bool:
        if not outline.machines or min(outline.budgets, default=0) < 0:
            return False
        if features_of(outline) <= _PLAIN_SHOP:
            return False
        return super().accepts(outline) and _tables_of(outline) is not None

    @classmethod
    def load(cls, outline: Outline | None = None) -> None:
        tiny = Outline(tasks=[[Mode((0,), length=(1, 1), seats=(Seat(0, 0),))]], machines=[Machine()])
        tables = Tabulation(tiny)
        hints = hints_for(tables, np.random.default_rng(0))

        def call_each() -> None:
            annealer = _RouteAnnealer(tiny, tables, hints, 0)
            annealer.restart(None)
            annealer.run_round(0, 0)

        load_kernels("routes", call_each)

    def __init__(self, outline: Outline, exchange: Exchange) -> None:
        super().__init__(outline, exchange)
        if (tables := _tables_of(outline)) is None:
            raise ValueError("the engine does not accept this outline")
        self._tables, self._hints = tables, hints_for(tables, np.random.default_rng(0))

    @property
    def hops(self) -> bool:
        """Batches freeze early when setups compete with due dates."""
        features = features_of(self.outline)
        has_batches = features & {Feature.SETUPS, Feature.SUCCESSION_COSTS}
        return bool(has_batches and features & {Feature.TARDINESS, Feature.LATE_COUNTS})

    def annealer(self, seed: int) -> Annealer:
        return _RouteAnnealer(self.outline, self._tables, self._hints, seed)
