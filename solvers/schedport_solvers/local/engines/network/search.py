"""The engine that anneals on the orders of machines, in a network of time points."""

from functools import lru_cache
from math import prod

import numpy as np

from schedport_solvers.local.engines.engine import Engine, Exchange, Found
from schedport_solvers.local.engines.network.arrays import Arrays
from schedport_solvers.local.engines.network.cooling import (
    Cooling,
)
from schedport_solvers.local.engines.network.points import Points
from schedport_solvers.local.engines.network.spans import LooseSpan
from schedport_solvers.local.engines.network.walk import SUMS, NetworkWalk
from schedport_solvers.local.kernels.cache import load_kernels
from schedport_solvers.local.outline.features import Feature, features_of
from schedport_solvers.local.outline.parts import FOREVER, NONE, Machine, Mode, Outline, Seat, Solution

_MOST_SETUP_TASKS = 500
"""Larger shops stay with the tabu search, whose steps are cheaper."""
_MOST_SWITCHES, _LARGEST_COST = 200_000, 2**56

_STRENGTHS = SUMS | {Feature.LAG_CYCLES, Feature.OPEN_LENGTHS, Feature.SPANS, Feature.SUCCESSION_COSTS}


@lru_cache(maxsize=1)
def points_of(outline: Outline) -> Points | None:
    """Return the outline's points, or None if they cannot express it, or are too much for the kernels."""
    try:
        points = Points(outline)
    except LooseSpan:
        return None
    switches = sum(prod(len(choice.modes) for choice in choices) for _, choices in points.switched)
    return points if switches <= _MOST_SWITCHES and _largest_cost(points) <= _LARGEST_COST else None


def _largest_cost(points: Points) -> int:
    """More than any time or cost that the kernels can meet."""
    outline = points.outline
    terms = [term for node in points.nodes for term in node.terms]
    entries = [max(map(max, matrix), default=0) for matrix in outline.matrices]
    entries += [cost for each in outline.machines for cost in (*each.first_costs, *each.last_costs)]
    times = [FOREVER, *entries, *(term.due for term in terms), *points.arcs.values()]
    times += [arc.weight for arc, _ in points.switched]
    times += [time for node in points.nodes for time in (node.release, node.deadline)]
    modes = [mode for task in outline.tasks for mode in task]
    weights = 1 + sum(term.early + term.tardy for term in terms) + sum(len(mode.seats) for mode in modes)
    return 4 * max(map(abs, times)) * weights + sum(t.late for t in terms) + sum(mode.cost for mode in modes)


class NetworkEngine(Engine):
    """For machines with maximal delays, open lengths or spans, or with a cost that is a sum."""

    takes = _STRENGTHS | {
        *(Feature.MODES, Feature.OPTIONAL, Feature.TIES, Feature.DEADLINES),
        *(Feature.MEMBER_LAGS, Feature.EXACT_LAGS),
        *(Feature.MACHINES, Feature.SEVERAL_SEATS, Feature.SETUPS, Feature.DISTANT_SETUPS),
        *(Feature.PEAKS, Feature.MODE_COSTS),
    }

    @classmethod
    def accepts(cls, outline: Outline) -> bool:
        return bool(features_of(outline) & _STRENGTHS) and cls.can_search(outline)

    @classmethod
    def can_search(cls, outline: Outline) -> bool:
        """Whether its results would be valid, even if another engine's would be better."""
        return (
            super().accepts(outline)
            and not any(_has_bonus(outline, machine) for machine in outline.machines)
            and not _has_ambiguous_instants(outline)
            and points_of(outline) is not None
        )

    @classmethod
    def load(cls, outline: Outline | None = None) -> None:
        def call_each() -> None:
            task = [Mode((0,), length=(1, 1), seats=(Seat(0, 0),))]
            arrays = Arrays(Points(Outline(tasks=[task], machines=[Machine()])))
            walk = NetworkWalk(arrays, 0, np.zeros(1, np.uint8))
            walk.restart(Found(Solution([0], [1], [0]), 0))
            walk.advance(1, 1.0)

        load_kernels(NetworkEngine.__name__, call_each)

    def __init__(self, outline: Outline, exchange: Exchange) -> None:
        super().__init__(outline, exchange)
        if (points := points_of(outline)) is None:
            raise ValueError("the engine does not accept this outline")
        self._arrays = Arrays(points)
        self.cooling = Cooling(outline, exchange, is_rugged=bool(features_of(outline) & SUMS))

    def search(self, worker: int, seed: int) -> None:
        self.cooling.run(
            NetworkWalk(self._arrays, seed, np.frombuffer(self.exchange.stop, np.uint8)), worker, seed
        )


class SetupEngine(NetworkEngine):
    """The same search for jobs with setup times on fixed machines, where it beats the tabu search."""

    takes = frozenset(
        [Feature.DEADLINES, Feature.MACHINES, Feature.SETUPS, Feature.DISTANT_SETUPS, Feature.PEAKS]
    )

    @classmethod
    def accepts(cls, outline: Outline) -> bool:
        has_jobs_and_setups = bool(outline.lags) and Feature.SETUPS in features_of(outline)
        return has_jobs_and_setups and len(outline.tasks) <= _MOST_SETUP_TASKS and cls.can_search(outline)


def _has_bonus(outline: Outline, machine: Machine) -> bool:
    """With a negative cost of a succession, the cost of a part of the plan is no bound on the whole."""
    if machine.costs == NONE:
        return False
    rows = *outline.matrices[machine.costs], machine.first_costs, machine.last_costs
    return any(cost < 0 for row in rows for cost in row)


def _has_ambiguous_instants(outline: Outline) -> bool:
    """Two tasks of no length could take two machines in different orders, which a solution cannot say."""
    cares = [machine.setups != NONE or machine.costs != NONE for machine in outline.machines]
    return any(
        mode.length[0] == 0 and len(mode.seats) > 1 and any(cares[seat.machine] for seat in mode.seats)
        for task in outline.tasks
        for mode in task
    )
