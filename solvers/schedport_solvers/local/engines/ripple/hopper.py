"""The hops of the ripple engine: each heats one stretch of the list, and cools it again."""

from functools import partial
from math import exp, log, sqrt
from random import Random
from typing import NamedTuple

import numpy as np

from schedport_solvers.local.engines.annealing import ROUND_SECONDS, Pace
from schedport_solvers.local.engines.engine import Found
from schedport_solvers.local.engines.general.style import Style
from schedport_solvers.local.engines.general.tables import Compiled
from schedport_solvers.local.engines.hopping import Hopper
from schedport_solvers.local.engines.ripple.problem import Folded
from schedport_solvers.local.engines.ripple.walk import Spell, Walk
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.kernels.layout import FAR
from schedport_solvers.local.outline.graphs import components
from schedport_solvers.local.outline.parts import Solution


class _Manner(NamedTuple):
    """No one setting suits every schedule, so each hop draws its own from these ranges."""

    places_per_machine: tuple[float, float]
    heat: tuple[float, float]
    guide: tuple[float, float]
    reach: tuple[float, float]


_GENTLE = _Manner(places_per_machine=(4, 12), heat=(0.07, 0.5), guide=(0.15, 0.8), reach=(0.4, 0.9))
"""Where few jobs are late, the guiding prices in full would hide the last small gains."""
_ROUGH = _Manner(places_per_machine=(5, 16), heat=(0.15, 0.9), guide=(0.7, 1.2), reach=(0.7, 2))
_CROWDED_SHARE = 0.3
"""A schedule is crowded when at least this share of the tasks with time costs do cost something."""
_MOST_PLACES, _MOVES_PER_PLACE, _COLD = 300, (40, 150), 0.03
_FAVOUR_CHANCE, _FAVOUR, _HURRY = 0.85, (2, 10), (0.5, 3.5)
"""How often a hop favours a costly job, the factor on its cost, and the price on the ends of its tasks."""
_RUSH_CHANCE, _RUSH, _RUSH_REACH, _RUSH_MOVES = 0.15, (5, 60), 2.0, 200
"""Now and then the job first rushes ahead by itself, at a price that overrides nearly all else."""
_YIELD_CHANCE, _URGENCY = 0.5, (1, 4)
"""Often the guide ignores the jobs that are due later, so that they make way, and urges the others more."""
_DOUBT = 0.3


class RippleHopper(Hopper[list[Array]]):
    def __init__(self, problem: Folded, style: Style, seed: int) -> None:
        self._walk, self._slope, self._pace = Walk(problem, style, seed), style.slope, Pace(ROUND_SECONDS)
        tasks = problem.compiled.tables.tasks
        self._is_priced = tasks["first_price"] < tasks["end_price"]
        self._least_costs = np.full(len(tasks), FAR)
        self._jobs, self._dues = _jobs_and_dues(problem.compiled)
        self._machines = max(4, len(problem.compiled.outline.machines))

    @property
    def shortfall(self) -> int:
        return int(self._walk.plan.totals["fault"][0])

    @property
    def cost(self) -> int:
        return int(self._walk.plan.totals["cost"][0])

    @property
    def is_crowded(self) -> bool:
        return bool(np.count_nonzero(self._costs()) >= _CROWDED_SHARE * np.count_nonzero(self._is_priced))

    def snapshot(self) -> list[Array]:
        return [_bytes(array).copy() for array in self._walk.plan.solution_arrays]

    def resume(self, snapshot: list[Array]) -> None:
        for array, copy in zip(self._walk.plan.solution_arrays, snapshot, strict=True):
            _bytes(array)[:] = copy

    def restart(self, solution: Solution | None) -> None:
        self._walk.restart(solution)

    def run_round(self, share: float, epoch: int) -> Found | None:
        self._pace.run(partial(self._walk.anneal, Spell(range(self._walk.count)), share, share))
        return self._walk.news()

    def hop(self, random: Random, limit: float) -> Found | None:
        walk, manner, draw = self._walk, _ROUGH if self.is_crowded else _GENTLE, partial(_draw, random)
        favourite = self._favourite(random)
        width = round(min(draw(manner.places_per_machine) * self._machines, _MOST_PLACES))
        if favourite is None:
            first = random.randint(-width * 3 // 4, walk.count - width // 4 - 1)
        else:
            first = int(walk.plan.nodes["place"][favourite]) - round(width * random.uniform(0.7, 0.95))
        places = range(max(0, first), min(walk.count, first + width))
        spell, hot = Spell(places, draw(manner.guide), draw(manner.reach)), draw(manner.heat)
        moves, warm = round(draw(_MOVES_PER_PLACE) * len(places)), sqrt(hot * _COLD)
        if favourite is None:
            walk.anneal(spell, hot, _COLD, moves)
            return walk.news()
        job = self._jobs == self._jobs[favourite]
        if random.random() < _YIELD_CHANCE:
            walk.urge(round(draw(_URGENCY)) * (self._dues <= self._dues[favourite]))
        with walk.favouring(favourite, round(draw(_FAVOUR))):
            if random.random() < _RUSH_CHANCE:
                with walk.hurrying(spell, job, draw(_RUSH) * self._slope):
                    walk.anneal(spell._replace(reach=_RUSH_REACH, only_job=favourite), hot, hot, _RUSH_MOVES)
            with walk.hurrying(spell, job, draw(_HURRY) * self._slope):
                walk.anneal(spell, hot, hot, moves // 6)
            walk.anneal(spell, hot, warm, moves // 3)
        np.minimum(self._least_costs, self._costs(), out=self._least_costs)
        walk.anneal(spell, warm, _COLD, moves // 2)
        walk.urge(1)
        return walk.news()

    def _costs(self) -> Array:
        return np.asarray(np.maximum(0, self._walk.plan.nodes["cost"][: self._walk.count] * self._is_priced))

    def _favourite(self, random: Random) -> int | None:
        """Draw a task by how much more it costs than the least that it was seen to, or none.

        Favouring a job that is late in every schedule would be a waste. A small share of its cost counts all
        the same, since the least may not have been seen yet.
        """
        costs = self._costs()
        np.minimum(self._least_costs, costs, out=self._least_costs)
        if random.random() > _FAVOUR_CHANCE or not costs.any():
            return None
        return random.choices(range(len(costs)), (costs - (1 - _DOUBT) * self._least_costs).tolist())[0]


def _jobs_and_dues(compiled: Compiled) -> tuple[Array, Array]:
    """Return for each task a number that stands for its job, and the job's last due date, or `FAR`."""
    following = compiled.tables.tasks["next_in_job"].tolist()
    jobs, dues = np.zeros(len(following), np.int64), np.full(len(following), -FAR)
    for number, tasks in enumerate(components([[task] for task in following])):
        jobs[tasks] = number
    for cost in compiled.outline.time_costs:
        dues[jobs[cost.point.task]] = max(dues[jobs[cost.point.task]], cost.due)
    return jobs, np.where(dues == -FAR, FAR, dues)[jobs]


def _draw(random: Random, limits: tuple[float, float]) -> float:
    """Each order of magnitude is as likely as any other."""
    return exp(random.uniform(log(limits[0]), log(limits[1])))


def _bytes(array: Array) -> Array:
    """Records are copied much faster as bytes."""
    return array.reshape(-1).view(np.uint8)
