"""Ranked goals: which of them each solver works on, and when it moves on.

A solver has one objective at a time. It gets a goal, with the values that the earlier goals have in the best
schedule as limits (see `sched_model.ranking`). Its turn at that goal ends with a proof, or after half of the
time that is left, so the later goals improve even when the first is never proved. Time that is left after the
last goal goes back to the first one that is still open. A model with one goal has a single turn.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

from schedport.race.entrant import Entrant
from schedport.race.ledger import Costs, Ledger
from schedport.settings import Settings
from schedport.supervision.clock import Clock
from schedport_xcsp.instance import Values

_TURN_SHARE = 0.5
_OUTDATED_SECONDS = 2.0
"""When an earlier goal has improved, a solver gets the new limits once it has run for this long."""


@dataclass(frozen=True)
class _Turn:
    limits: Costs
    end: float
    """By the run's clock."""


class Agenda:
    """`is_settled` says whether the race as a whole is done with the goal of a rank."""

    def __init__(
        self, ledger: Ledger, settings: Settings, clock: Clock, is_settled: Callable[[int], bool]
    ) -> None:
        self._ledger, self._settings, self._clock, self._is_settled = ledger, settings, clock, is_settled
        self._turns: dict[Entrant, _Turn] = {}

    def begin_turn(self, entrant: Entrant) -> tuple[Costs, Values | None]:
        """Return the limits under which a solver is to start, and the schedule that they come from."""
        best, costs = self._standing(entrant)
        limits, turn = costs[: self._next_rank(entrant) or 0], self._turns.get(entrant)
        if turn is None or turn.limits != limits:  # a restart for another reason goes on with its turn
            self._turns[entrant] = _Turn(limits, self._clock.elapsed + _TURN_SHARE * self._clock.remaining)
        elif not costs and self._clock.elapsed >= turn.end:  # a first schedule now gets all the time
            self._turns[entrant] = _Turn(limits, inf)
        return limits, best

    def has_work_for(self, entrant: Entrant) -> bool:
        """Whether a goal is left that this solver has not finished, and that the race still needs."""
        return self._next_rank(entrant) is not None

    def must_move(self, entrant: Entrant) -> bool:
        """Whether the solver is to start again, on another goal or under other limits."""
        turn, rank = self._turns.get(entrant), self._next_rank(entrant)
        if turn is None or rank is None or entrant.failed:
            return False
        costs = self._standing(entrant)[1]
        if not costs:  # many solvers show the solution that they claim only when they are stopped
            return entrant.running and entrant.claimed < inf and self._clock.elapsed >= turn.end
        if costs[:rank] == turn.limits:
            return False
        if not entrant.running:
            return True
        if costs[: len(turn.limits)] != turn.limits:
            return entrant.attempts[-1].age >= _OUTDATED_SECONDS and not entrant.paused
        return not (entrant.paused and self._is_open(entrant, len(turn.limits)))

    def _standing(self, entrant: Entrant) -> tuple[Values | None, Costs]:
        """Return the best schedule and its costs. Solvers that are compared each go their own way."""
        if self._settings.compare:
            return entrant.account.best, entrant.account.costs
        return self._ledger.best, self._ledger.best_costs

    def _next_rank(self, entrant: Entrant) -> int | None:
        costs, turn = self._standing(entrant)[1], self._turns.get(entrant)
        if not costs:
            return 0
        ranks = [rank for rank in range(len(costs)) if self._is_open(entrant, rank)]
        if turn is None:
            return min(ranks, default=None)
        # A better value of one goal leaves all the goals after it to be done again.
        improved = [rank for rank, limit in enumerate(turn.limits) if costs[rank] != limit]
        present = min(improved, default=len(turn.limits))
        later = [rank for rank in ranks if rank > present]
        stays = present in ranks and not improved and not (later and self._clock.elapsed >= turn.end)
        return present if stays else min(later or ranks, default=None)

    def _is_open(self, entrant: Entrant, rank: int) -> bool:
        costs = self._standing(entrant)[1]
        has_finished = costs[:rank] in entrant.finished_limits
        has_proved = entrant.account.floor_at(costs[:rank]) >= costs[rank]
        return not (has_finished or has_proved or (not self._settings.compare and self._is_settled(rank)))
