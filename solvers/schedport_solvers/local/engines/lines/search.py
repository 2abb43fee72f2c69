"""The engine for shared orders: it runs the iterated greedy search in the epochs of an annealing."""

from functools import lru_cache
from math import inf

import numpy as np

from schedport_solvers.local.engines.annealing import (
    ROUND_SECONDS,
    Annealer,
    AnnealingEngine,
    Pace,
    kernel_seed,
)
from schedport_solvers.local.engines.catalogue import Unfit
from schedport_solvers.local.engines.engine import Exchange, Found
from schedport_solvers.local.engines.lines.arrays import Lines
from schedport_solvers.local.kernels.cache import load_kernels
from schedport_solvers.local.kernels.layout import FAR
from schedport_solvers.local.kernels.lines.greedy import BEST, PROGRESS, QUEUE, restore, search
from schedport_solvers.local.outline.features import Feature
from schedport_solvers.local.outline.parts import Choice, Machine, Mode, Outline, Seat, SharedOrder, Solution

_BALANCES = 0.2, 0.55, 0.6, 0.55
"""For which part of the peak the mean length of the lines stands in. Epochs take these in turn."""


@lru_cache(maxsize=1)
def _lines_of(outline: Outline) -> Lines | None:
    try:
        return Lines(outline)
    except Unfit:
        return None


class _LineAnnealer(Annealer):
    def __init__(self, lines: Lines, constant: int, seed: int) -> None:
        self._lines, self._constant, self._seed = (
            lines,
            constant,
            kernel_seed(seed),
        )
        self._orders, self._pace = lines.empty_orders(), Pace(ROUND_SECONDS)
        self._memory = np.zeros((3, len(self._orders.chosen)), np.int64)
        self._progress = np.zeros(1, PROGRESS)
        self._progress["best"] = self._progress["least_lateness"] = FAR

    @property
    def shortfall(self) -> int:
        return int(self._progress["least_lateness"][0])

    def restart(self, solution: Solution | None) -> None:
        """Without a solution, jobs are inserted longest first (Nawaz, Enscore and Ham, 1983)."""
        options = self._lines.options_in_order(solution) if solution else np.zeros(0, np.int64)
        restore(self._lines.shop, self._orders, options)
        self._memory[QUEUE] = self._lines.longest_last()
        progress = self._progress
        progress["waiting"], progress["idle"] = len(self._orders.chosen) - len(options), 0
        progress["lowest"] = progress["kept_energy"] = inf

    def run_round(self, share: float, epoch: int) -> Found | None:
        known = self._progress["best"][0]
        self._progress["share"], self._progress["balance"] = share, _BALANCES[epoch % len(_BALANCES)]
        self._pace.run(self._insert)
        if (cost := int(self._progress["best"][0])) == known:
            return None
        return Found(self._lines.solution(self._memory[BEST]), cost + self._constant)

    def _insert(self, count: int) -> None:
        lines = self._lines
        search(lines.catalogue, lines.shop, self._orders, self._progress, self._memory, count, self._seed)


class LineEngine(AnnealingEngine):
    """For jobs that pass the machines of one line in a shared order, and may choose among several lines."""

    shares = 0.3, 0.02
    takes = frozenset(
        [
            Feature.MODES,
            Feature.OPTIONAL,
            Feature.TIES,
            Feature.DEADLINES,
            Feature.OPEN_LENGTHS,
            Feature.CALENDARS,
            Feature.CLOSED_STARTS,
            Feature.MEMBER_LAGS,
            Feature.LAG_CYCLES,
            Feature.EXACT_LAGS,
            Feature.MACHINES,
            Feature.SETUPS,
            Feature.DISTANT_SETUPS,
            Feature.FORBIDDEN_SETUPS,
            Feature.SHARED_ORDERS,
            Feature.PEAKS,
            Feature.TARDINESS,
            Feature.LATE_COUNTS,
            Feature.MODE_COSTS,
            Feature.SUCCESSION_COSTS,
        ]
    )

    @classmethod
    def accepts(cls, outline: Outline) -> bool:
        return super().accepts(outline) and _lines_of(outline) is not None

    @classmethod
    def load(cls, outline: Outline | None = None) -> None:
        tiny = Outline(
            tasks=[[Mode((0,), length=(1, 1), seats=(Seat(0, 0),))]],
            machines=[Machine()],
            shared_orders=[SharedOrder((0,), ((Choice(0, (0,)),),))],
        )
        lines = Lines(tiny)

        def call_each() -> None:
            annealer = _LineAnnealer(lines, 0, 0)
            annealer.restart(None)
            annealer.run_round(0, 0)

        load_kernels("lines", call_each)

    def __init__(self, outline: Outline, exchange: Exchange) -> None:
        super().__init__(outline, exchange)
        if (lines := _lines_of(outline)) is None:
            raise ValueError("the engine does not accept this outline")
        self._lines = lines

    def annealer(self, seed: int) -> Annealer:
        return _LineAnnealer(self._lines, self.outline.constant, seed)
