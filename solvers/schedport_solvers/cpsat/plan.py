"""Which search runs when. With few workers, the styles take turns that grow longer."""

import time
from collections.abc import Iterator
from itertools import count
from math import inf

from schedport_solvers.cpsat.engine import Solution
from schedport_solvers.cpsat.parameters import PORTFOLIO_WORKERS, Style
from schedport_solvers.cpsat.translation import Translation

# The LP pays on a makespan only when the machines are so full that sharing out the work is the problem.
_FULL_MACHINES = 0.9
_GROWTH = 3

Turn = Style | None
"""None is a turn of our large-neighbourhood search."""


class Plan:
    def __init__(self, translation: Translation, workers: int, first_turn: float, with_lns: bool) -> None:
        self._pools, self._first_turn = translation.timeline.pools, first_turn
        cost = translation.cost
        self._steady = False
        shares: list[tuple[Turn, float]]
        if workers >= PORTFOLIO_WORKERS:
            shares = [(Style.CLAUSES, inf)]
        elif translation.timeline.has_makespan and translation.context.survey.budgeted and not with_lns:
            # Only the LP sees what a budget leaves for the other modes.
            shares = [(Style.LP, 3), (Style.CLAUSES, 1)]
        elif translation.timeline.has_makespan and cost and not with_lns:
            self._steady, shares = True, [(Style.LP, 1), (Style.CLAUSES, 1)]
        elif with_lns:
            shares = [(Style.CLAUSES, 0.5), (None, 2), (Style.LP, 0.5), (None, 2)]
        elif cost:
            shares = [(Style.CLAUSES, 2), (Style.FULL_LP, 2), (Style.FROM_BELOW, 1)]
        else:
            shares = [(Style.CLAUSES, 3), (Style.LP, 1)]
        self._turns = self._repeat(shares)
        self._turn: Turn = Style.CLAUSES
        self._turn_ends = -inf

    def _repeat(self, shares: list[tuple[Turn, float]]) -> Iterator[tuple[Turn, float]]:
        for lap in count():
            for turn, share in shares:
                yield turn, share * self._first_turn * _GROWTH**lap

    def current(self, best: Solution | None) -> Turn:
        if self._steady:
            if best is None or not self._machines_are_full(best):
                return Style.CLAUSES
            self._steady = False
        while time.monotonic() >= self._turn_ends or (self._turn is None and best is None):
            self._turn, seconds = next(self._turns)
            self._turn_ends = time.monotonic() + seconds
        return self._turn

    def end_turn(self) -> None:
        self._turn_ends = -inf

    def _machines_are_full(self, best: Solution) -> bool:
        return any(
            0 < _FULL_MACHINES * pool.room.value(best) <= pool.work.value(best) for pool in self._pools
        )
