"""Annealing for sums of tardiness and the like, which have many deep valleys.

One long annealing freezes in whichever valley it happens to be. So an epoch anneals briefly, and then *hops*:
it shakes one part of the schedule, anneals that part again, and keeps the result by a rule that is itself an
annealing. This is basin hopping (Wales and Doye, 1997).

Hops seldom change the broad lines that the annealing has drawn, and the best of several short searches beats
a long one. So a long epoch is spent on independent *trials*, and ends with hops from the best of them.
"""

from abc import abstractmethod
from bisect import bisect
from collections.abc import Sequence
from functools import partial
from math import ceil, inf, log
from random import Random
from time import monotonic
from typing import Generic, TypeVar

from schedport_solvers.local.engines.annealing import Annealer, AnnealingEngine
from schedport_solvers.local.engines.engine import Found

_COOLING_SHARE, _COOLING_PER_TASK = 0.1, 0.001
"""An epoch anneals for this share of its time, or for these seconds for each task if that is longer."""
_CROWDED_SHARE = 0.5
"""If the schedule is then crowded, it anneals once more, for this share."""
_TRIAL_SECONDS, _TRIAL_PER_TASK, _FINAL_SHARE = 0.4, 0.01, 0.2
"""A trial takes at most the first two together. The last hops get this share of the epoch."""
_FINAL_START = 0.5
"""They begin at the temperature that other hopping has after this share of its time."""
_MEETINGS = 0.5, 0.7, 0.8, 0.9
"""A thread keeps to its own schedule, but joins the best one when these shares of the hopping are over."""
_HOT, _COLD = 0.06, 0.007
"""The temperatures by which hops are kept, as shares of the cost."""

Snapshot = TypeVar("Snapshot")


class Hopper(Annealer, Generic[Snapshot]):
    @property
    @abstractmethod
    def cost(self) -> int:
        """Of the present solution, without the outline's constant."""

    @property
    def is_crowded(self) -> bool:
        """Whether so many jobs are late that the cost feels nearly every move. Then annealing does well."""
        return False

    @abstractmethod
    def snapshot(self) -> Snapshot:
        """Return a copy of the present solution."""

    @abstractmethod
    def resume(self, snapshot: Snapshot) -> None:
        """Go on from a copy."""

    @abstractmethod
    def hop(self, random: Random, limit: float) -> Found | None:
        """Shake a part and anneal it, in a few hundredths of a second. Return what `run_round` would.

        The result is kept only if it costs at most the limit, so a hop that stays far above may end early.
        """


class HoppingEngine(AnnealingEngine):
    @property
    def hops(self) -> bool:
        """Whether this outline calls for hopping."""
        return True

    def run_epoch(self, annealer: Annealer, worker: int, seconds: float, epoch: int) -> None:
        if not (self.hops and isinstance(annealer, Hopper)):
            super().run_epoch(annealer, worker, seconds, epoch)
            return
        tasks, random = len(self.outline.tasks), Random(f"{worker} {epoch} {annealer.cost}")
        trials = ceil((1 - _FINAL_SHARE) * seconds / (_TRIAL_SECONDS + _TRIAL_PER_TASK * tasks))
        trial, end = (1 - _FINAL_SHARE) * seconds / trials, monotonic() + seconds
        cool = partial(super().run_epoch, annealer, worker, epoch=epoch)
        cooling = min(seconds, max(_COOLING_SHARE * trial, _COOLING_PER_TASK * tasks))
        cool(cooling)
        if annealer.is_crowded and cooling < _CROWDED_SHARE * seconds:
            cool(_CROWDED_SHARE * seconds)
        elif trials > 1:
            for number in range(trials):
                if number and self.exchange.goes_on(worker):
                    cool(cooling)
                self._hop(annealer, worker, trial - cooling, random, meetings=())
            self._hop(annealer, worker, end - monotonic(), random, _MEETINGS, _FINAL_START)
            return
        self._hop(annealer, worker, end - monotonic(), random, _MEETINGS)

    def _hop(
        self,
        hopper: Hopper[Snapshot],
        worker: int,
        seconds: float,
        random: Random,
        meetings: Sequence[float],
        start: float = 0.0,
    ) -> None:
        began, kept = monotonic(), hopper.snapshot()
        shortfall, cost, met = hopper.shortfall, hopper.cost, 0
        while self.exchange.goes_on(worker) and (spent := monotonic() - began) < seconds:
            progress = start + (1 - start) * spent / seconds
            temperature = min(abs(cost), self.outline.most_gain) * _HOT * (_COLD / _HOT) ** progress
            limit = cost - temperature * log(1 - random.random())
            joins = self.take_news() or bisect(meetings, progress) > met
            met = bisect(meetings, progress)
            if joins and self.best and (shortfall or self.best.cost < cost + self.outline.constant):
                hopper.restart(self.best.solution)
            else:
                self.share(hopper.hop(random, inf if shortfall else limit))
            if hopper.shortfall < shortfall:
                self.exchange.note_progress()
            if (hopper.shortfall, hopper.cost) <= (shortfall, limit):
                kept, shortfall, cost = hopper.snapshot(), hopper.shortfall, hopper.cost
            else:
                hopper.resume(kept)
