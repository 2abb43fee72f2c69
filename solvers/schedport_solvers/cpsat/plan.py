"""Which style the search of the whole model takes when. With few workers, styles take turns that grow."""

from itertools import cycle
from typing import NamedTuple

from schedport_solvers.cpsat.engine import Solution
from schedport_solvers.cpsat.parameters import PORTFOLIO_WORKERS, Style, is_large_schedule, is_sum_over_tasks
from schedport_solvers.cpsat.translation import Translation

# The LP pays on a makespan only when the machines are so full that sharing out the work is the problem.
_FULL_MACHINES = 0.9
_GROWTH = 3
# Where one style does it all, a new turn only loses what it has learnt, so a turn for a proof is long.
_STEADY_SHARE = 5


class Turn(NamedTuple):
    style: Style
    seconds: float
    is_for_proof: bool


class Plan:
    """`first_turn` is in seconds, and must leave time beyond presolve."""

    def __init__(self, translation: Translation, workers: int, first_turn: float) -> None:
        timeline, has_cost = translation.timeline, translation.cost is not None
        self._pools, self._first_turn = timeline.pools, first_turn
        self._steady_share = 1 if is_large_schedule(translation) else _STEADY_SHARE
        self._waits_for_full_machines = False
        if workers >= PORTFOLIO_WORKERS:
            self._begin((Style.CLAUSES, 1))
        elif timeline.has_makespan and translation.context.survey.budgeted:
            # Only the LP sees what a budget leaves for the other modes.
            self._begin((Style.LP, 3), (Style.CLAUSES, 1))
        elif is_sum_over_tasks(translation):
            self._begin((Style.CLAUSES, 1), (Style.LP, 1))
        elif timeline.has_makespan and has_cost:
            self._begin((Style.CLAUSES, 1))
            self._waits_for_full_machines = True
        elif has_cost and translation.context.placements and not timeline.has_resources:
            # Intervals without a resource are only chosen or left out, which is work for the LP.
            self._begin((Style.FULL_LP, 4), (Style.CLAUSES, 1), (Style.FROM_BELOW, 1))
        elif has_cost:
            self._begin((Style.CLAUSES, 2), (Style.FULL_LP, 2), (Style.FROM_BELOW, 1))
        else:
            self._begin((Style.CLAUSES, 3), (Style.LP, 1))

    def _begin(self, *shares: tuple[Style, float]) -> None:
        self._shares, self._style_count, self._long_turns = cycle(shares), len(shares), 0

    @property
    def has_many_styles(self) -> bool:
        """Whether the next turn is of another style."""
        return self._style_count > 1

    def next_turn(self, is_for_proof: bool) -> Turn:
        """Return the next style, and for how long it searches. Only the turns for a proof grow."""
        style, share = next(self._shares)
        if is_for_proof:
            share *= _GROWTH ** (self._long_turns // self._style_count)
            share *= 1 if self.has_many_styles else self._steady_share
            self._long_turns += 1
        return Turn(style, share * self._first_turn, is_for_proof)

    def is_outdated(self, best: Solution | None) -> bool:
        """Say whether this solution calls for other styles. If so, the turns that follow have them."""
        if not (self._waits_for_full_machines and best is not None and self._machines_are_full(best)):
            return False
        self._waits_for_full_machines = False
        self._begin((Style.LP, 1), (Style.CLAUSES, 1))
        return True

    def _machines_are_full(self, best: Solution) -> bool:
        return any(
            0 < _FULL_MACHINES * pool.room.value(best) <= pool.work.value(best) for pool in self._pools
        )
