"""Steps on the current schedule, with a bandit that picks the way to choose each part.

Each way adapts its size, so that CP-SAT finishes about half of its parts. It gets time in proportion to what
it has lately gained in a second, and never none. A step may also take a schedule that is only as good, since
most makespans can be improved only after a walk across such schedules.
"""

import time
from dataclasses import dataclass
from random import Random

from schedport_solvers.cpsat.engine import Engine, Outcome, Run
from schedport_solvers.cpsat.neighbourhoods.anatomy import Anatomy
from schedport_solvers.cpsat.neighbourhoods.choosing import Chooser, Way
from schedport_solvers.cpsat.neighbourhoods.cut import Cut
from schedport_solvers.cpsat.neighbourhoods.schedule import Schedule
from schedport_solvers.cpsat.parameters import SMALL_MODEL
from schedport_solvers.cpsat.translation import Translation
from schedport_xcsp.errors import Unsupported

_FIRST_SIZE = 10
_LEAST_SIZE = 2
_GROWTH = 0.15
_MEMORY = 0.85
"""What is left of the past in a running total, after one more step."""
_LEAST_SHARE = 0.1

_SHORTEST_SEARCH = 0.04
"""In CPU seconds. A search also gets a little longer than its model took to build."""
_SEARCH_PER_BUILD = 1.5
_FAILURES_PER_EXTENSION = 60
"""So many steps without a gain add `_SHORTEST_SEARCH` to each search, and the parts grow to fill it."""
_FAILURES_BEFORE_WALKING = 4
_WORST_SLOWDOWN = 10


@dataclass
class _Arm:
    """A way to choose parts, and how it has done. The arm with the least `debt` is next."""

    way: Way
    size: float = _FIRST_SIZE
    gains: float = 0.0
    seconds: float = 0.0
    steps: int = 0
    debt: float = 0.0

    @property
    def rate(self) -> float:
        return self.gains / self.seconds if self.seconds else 0.0


class Improver:
    """One thread's search. Several can share an anatomy."""

    def __init__(self, anatomy: Anatomy, seed: int) -> None:
        self._anatomy, self._random = anatomy, Random(seed)
        self._arms = [_Arm(way) for way in Chooser(anatomy, self._random).ways.values()]
        self._largest_size = len(anatomy.activities) + len(anatomy.model.variables)
        self._failures = 0
        self._slowdown = 1.0
        """Wall time over CPU time. CP-SAT's limit is the first, and a busy machine must not shrink parts."""

    def step(self, schedule: Schedule, seconds: float) -> Schedule:
        """Return a schedule that is at least as good, after a search of at most so many seconds."""
        arm, began = min(self._arms, key=lambda arm: arm.debt), time.thread_time()
        found, part = arm.way(schedule, round(arm.size))
        cut = Cut(self._anatomy, found, part)
        try:
            engine = Engine(Translation(cut.model, kept_orders=cut.kept_orders))
            allowed = self._search_seconds(time.thread_time() - began)
            outcome = self._solve(engine, cut, min(seconds, allowed))
        except Unsupported:  # the part is too large, so the next one is smaller
            outcome = Outcome(None, False)
        if outcome.solution is not None:
            found = cut.applied(engine.translation.decode(outcome.solution))
        gain = sum(schedule.costs) - sum(found.costs)
        self._failures = 0 if gain else self._failures + 1
        self._learn(arm, outcome.complete, gain, time.thread_time() - began)
        return found

    def _search_seconds(self, build_seconds: float) -> float:
        patience = _SHORTEST_SEARCH * (1 + self._failures / _FAILURES_PER_EXTENSION)
        return self._slowdown * max(patience, _SEARCH_PER_BUILD * build_seconds)

    def _solve(self, engine: Engine, cut: Cut, seconds: float) -> Outcome:
        run = Run(engine, seconds, SMALL_MODEL, f"random_seed:{self._random.randrange(2**31)}")
        may_walk = self._failures >= _FAILURES_BEFORE_WALKING and self._random.random() < 0.5
        run.cap_cost(cut.cost if may_walk else cut.cost - 1)
        wall, cpu = time.perf_counter(), time.thread_time()
        outcome = run.solve()
        slowdown = (time.perf_counter() - wall) / max(time.thread_time() - cpu, 1e-6)
        self._slowdown += (1 - _MEMORY) * (min(slowdown, _WORST_SLOWDOWN) - self._slowdown)
        return outcome

    def _learn(self, arm: _Arm, is_solved: bool, gain: int, seconds: float) -> None:
        factor = 1 + _GROWTH * (1 + 3 / (1 + arm.steps))  # the first steps are the boldest
        size = arm.size * factor if is_solved else arm.size / factor
        arm.size = max(min(size, self._largest_size), _LEAST_SIZE)
        arm.steps += 1
        arm.gains, arm.seconds = _MEMORY * arm.gains + gain, _MEMORY * arm.seconds + seconds
        best_rate = max(each.rate for each in self._arms)
        arm.debt += seconds / (_LEAST_SHARE + (arm.rate / best_rate if best_rate else 1))
