"""One thread's search on the network: its arrays, and the calls of the kernels."""

from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from random import Random

import numpy as np

from schedport_solvers.local.engines.engine import Found
from schedport_solvers.local.engines.network.arrays import Arrays, blank, records
from schedport_solvers.local.engines.network.cooling import Walk
from schedport_solvers.local.engines.scales import cost_per_time, usual_change, usual_length
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.kernels.layout import FAR
from schedport_solvers.local.kernels.network import layout
from schedport_solvers.local.kernels.network.annealing import adopt, anneal
from schedport_solvers.local.kernels.network.ruin import KINDS, MOST_TAKEN
from schedport_solvers.local.outline.features import Feature, features_of
from schedport_solvers.local.outline.pricing import cost_of

_HOT, _COLD = 0.3, 0.04
"""As shares of the usual change in cost."""
_COLD_FOR_SUMS = 0.1
"""One decision changes several terms of a sum, so its walk freezes sooner."""
_NOISE = 0.5
"""How much the slack of a place is blurred, as a share of the usual length."""
_MOST_FAILURES, _MOST_OPTIONS = 30, 12
_SHIFTS = 200
_FIRST_SIZE = 10.0
_EMPHASIS = 3, 10
"""The range of the factor on a distorted cost."""

SUMS = frozenset([Feature.TARDINESS, Feature.EARLINESS, Feature.LATE_COUNTS])


class NetworkWalk(Walk):
    """It begins with an empty plan, which the large moves fill if no solution comes from elsewhere."""

    def __init__(self, arrays: Arrays, seed: int, stop: Array) -> None:
        self._arrays, self._stop = arrays, stop
        self._net, self._best = arrays.fresh_network(), arrays.blank_plan()
        self._search = self._new_search(seed)
        self._hidden_best: int | None = None
        """The best cost, while the cost is distorted."""
        change = usual_change(arrays.outline)
        self.hot, self.cold = (
            _HOT * change,
            (_COLD_FOR_SUMS if features_of(arrays.outline) & SUMS else _COLD) * change,
        )

    def _new_search(self, seed: int) -> layout.Search:
        outline, net = self._arrays.outline, self._net
        features = features_of(outline)
        progress = {
            "best_cost": FAR,
            "missing": len(outline.tasks),
            "most_failures": _MOST_FAILURES,
            "noise": 2 + int(_NOISE * usual_length(outline)),
            "cost_per_time": max(1, round(cost_per_time(outline))),
            # Where tasks hold each other back, one that moves alone mostly closes a cycle.
            "shifts": _SHIFTS if features & SUMS and Feature.LAG_CYCLES not in features else 0,
        }
        decisions = MOST_TAKEN * (1 + max(len(mode.seats) for task in outline.tasks for mode in task))
        return layout.Search(
            progress=records(layout.PROGRESS, [progress]),
            seed=np.random.SeedSequence(seed % 2**64).generate_state(1, np.uint64),
            kin=self._arrays.kin,
            sizes=np.full(KINDS, _FIRST_SIZE),
            pending=np.zeros(MOST_TAKEN, np.int64),
            removals=blank(layout.REMOVAL, decisions),
            levels=blank(layout.LEVEL, decisions),
            options=blank(layout.OPTION, decisions, _MOST_OPTIONS + 1),
            trail=blank(layout.CHANGE, 2**17 + 64 * len(net.nodes)),
            criticals=np.zeros(len(net.nodes) + len(net.seats), np.int64),
        )

    def restart(self, found: Found) -> None:
        plan = self._arrays.plan_of(found.solution)
        net, search = self._arrays.fresh_network(plan.times), self._search
        before = search.progress.copy()
        search.progress["best_cost"], search.progress["missing"], search.progress["steps"] = FAR, 0, 0
        adopt(net, plan)
        anneal(net, search, self._best, 0.0, self._stop)
        if self._recorded_cost() < FAR:
            self._net, self._hidden_best = net, None
        else:  # it needs more arcs or sweeps than there is room for
            search.progress[:] = before

    def advance(self, steps: int, temperature: float) -> None:
        self._search.progress["steps"] = steps
        anneal(self._net, self._search, self._best, temperature, self._stop)

    @contextmanager
    def distorted(self, random: Random) -> Iterator[None]:
        """Make a few costly nodes costlier still. A job that was given up for the others gets its turn."""
        self._reprice()
        net, true_terms = self._net, self._net.terms.copy()
        nodes = net.priced.tolist()
        chances = [1 + self._cost_of_node(node) for node in nodes]
        for node in set(random.choices(nodes, chances, k=random.randint(1, 2 + len(nodes) // 10))):
            own = net.terms[net.nodes["first_term"][node] : net.nodes["end_term"][node]]
            factor = random.randint(*_EMPHASIS)
            for weight in "early", "tardy", "late":
                own[weight] *= factor
        # No cost is below this one, so the kernel records no best.
        self._hidden_best, self._search.progress["best_cost"] = self._recorded_cost(), -1
        self._reprice()
        yield
        if self._hidden_best is not None:  # else a restart has ended the distortion
            net.terms[:], self._search.progress["best_cost"] = true_terms, self._hidden_best
            self._hidden_best = None
        self._reprice()

    def _recorded_cost(self) -> int:
        return int(self._search.progress["best_cost"][0])

    def _reprice(self) -> None:
        self.advance(0, 0.0)

    def _cost_of_node(self, node: int) -> int:
        time = int(self._net.nodes["time"][node])
        return sum(term.at(time) for term in self._arrays.points.nodes[node].terms)

    def best_cost(self) -> float:
        cost = self._recorded_cost() if self._hidden_best is None else self._hidden_best
        return inf if cost == FAR else cost + self._arrays.points.constant

    def best(self) -> Found:
        solution = self._arrays.solution_of(self._best)
        return Found(solution, cost_of(self._arrays.outline, solution))
