"""Which goal is searched when."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from math import inf
from threading import Event

from sched_model.analysis.bound import objective_bound
from sched_model.model import Model
from sched_model.ranking import at_rank
from schedport_solvers.local.patience import Patience
from schedport_solvers.local.publisher import Publisher
from schedport_solvers.local.ranked.standing import Standing
from schedport_solvers.local.ranked.weighting import Weighting
from schedport_solvers.local.run import Run, Settings, Turn
from schedport_solvers.local.translation import Translation
from schedport_solvers.program import SolutionFile
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.instance import Values

_FIRST_ROUND_PER_TASK, _SHORTEST_ROUND, _GROWTH = 0.01, 0.4, 3
_ANY_GAIN = 2**62
_LEADING_SHARES = 2
"""The first goal that can still improve gets this many times the time of each other one."""


class Rounds:
    """Raises `Unsupported` when there is nothing for the search to work on."""

    def __init__(
        self,
        model: Model,
        settings: Settings,
        stopping: Event,
        emit: Callable[[Values, int | None], None],
        tell: Callable[[str], None],
    ) -> None:
        self._model, self._settings, self._stopping, self._tell = model, settings, stopping, tell
        files = [SolutionFile(path, model) for path in (settings.start, settings.best_file)]
        self._standing = Standing(model, files, emit)
        self._first = Translation(at_rank(model, 0))
        self._weighting = Weighting(model, self._first.outline)
        self._finished: set[tuple[int, ...]] = set()
        """The costs, up to some goal, at which that goal has nothing more to gain."""
        self._least_cost = cache(self._bound)
        self._patience = Patience.for_outline(self._first.outline, settings.patience)
        self._began, self._turns, self._rounds = time.process_time(), 0, 0

    def run(self) -> None:
        """Search until the time is over, no goal can improve, or the host is to get the cores back."""
        seconds = max(_FIRST_ROUND_PER_TASK * len(self._first.outline.tasks), _SHORTEST_ROUND)
        if self._settings.start and self._standing.news():
            self._mend_start(min(seconds, (self._settings.end - time.monotonic()) / _GROWTH))
        while self._goes_on() and self._open_ranks(0):
            left = self._settings.end - time.monotonic()
            is_last = left < (1 + _GROWTH) * seconds and (self._rounds > 0 or left < 2 * seconds)
            is_only_goal = self._open_ranks(0) == [len(self._model.goals) - 1]
            self._run_round(self._settings.end if is_last or is_only_goal else time.monotonic() + seconds)
            self._rounds, seconds = self._rounds + 1, _GROWTH * seconds

    def _goes_on(self) -> bool:
        gives_way = self._settings.cores_file is None and self._is_stalled()
        return not (self._stopping.is_set() or gives_way or time.monotonic() >= self._settings.end)

    def _mend_start(self, seconds: float) -> None:
        """Improve a given plan in all goals at once. A turn of the first alone would undo the others."""
        if len(self._standing.costs) > 1:
            gains = [_ANY_GAIN] * (len(self._standing.costs) - 1)
            self._run_turn(
                partial(self._weighting.translation, gains), seconds, lambda: not self._open_ranks(0)
            )

    def _run_round(self, end: float) -> None:
        rank, shares = 0, _LEADING_SHARES
        while self._goes_on() and (ranks := self._open_ranks(rank)):
            began, rank = time.monotonic(), ranks[0]
            seconds = max(end - began, 0) * shares / (shares + len(ranks) - 1)
            is_done = partial(self._is_closed, rank)
            if self._run_turn(partial(self._translation, rank), seconds, is_done):
                self._finished.add(self._standing.costs[: rank + 1])
            # A slow start, as when kernels compile, must not take the later goals' time.
            overrun = max(time.monotonic() - began - seconds, 0)
            end = min(end + overrun, self._settings.end)
            rank, shares = rank + 1, 1

    def _run_turn(
        self, translate: Callable[[], Translation], seconds: float, is_done: Callable[[], bool]
    ) -> bool:
        """Search for so long once the engine is ready. Return whether another such turn would be in vain."""
        standing = self._standing
        turn = Turn(seconds, standing.news, is_done, self._is_stalled)
        settings = replace(self._settings, seed=self._settings.seed + 101 * self._turns, turn=turn)
        self._turns += 1
        standing.renew()
        try:
            translation = translate()
            publisher = Publisher(translation, None, standing.offer)
            run = Run(translation, publisher, settings, self._stopping, self._tell)
            run.run()
        except Unsupported:
            if not standing.has_printed:
                raise
            return True
        return run.has_met_bound

    def _translation(self, rank: int) -> Translation:
        if rank == 0:
            return self._first
        gains = [self._standing.costs[each] - self._least_cost(each) for each in range(1, rank + 1)]
        return self._weighting.translation([int(min(max(gain, 0), _ANY_GAIN)) for gain in gains])

    def _open_ranks(self, first: int) -> list[int]:
        count = len(self._standing.costs or self._model.goals)
        return [rank for rank in range(first, count) if not self._is_closed(rank)]

    def _is_closed(self, rank: int) -> bool:
        costs = self._standing.costs
        if rank >= len(costs):
            return bool(costs)
        return costs[: rank + 1] in self._finished or costs[rank] <= self._least_cost(rank)

    def _bound(self, rank: int) -> float:
        bound = objective_bound(self._model.with_goals([self._model.goals[rank]]))
        return -inf if bound is None else self._standing.signs[rank] * bound

    def _is_stalled(self) -> bool:
        """The usual rule, but over all turns, and only once each goal has had one."""
        cores, costs = self._settings.cores, self._standing.costs
        has_tried_all = self._rounds > 0 or (bool(costs) and self._open_ranks(0) == [len(costs) - 1])
        return has_tried_all and self._patience.is_over(
            searched=(time.process_time() - self._began) / cores,
            last_progress=(self._standing.last_progress - self._began) / cores,
            has_partners=self._settings.best_file is not None,
            has_solution=True,
        )
