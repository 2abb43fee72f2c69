"""Machines and a makespan: tabu search, and path relinking between its results."""

from collections.abc import Iterator

import numpy as np

from schedport_solvers.local.engines.evolution.bounds import finishes, heads, tails
from schedport_solvers.local.engines.evolution.improver import Candidate, Improver, Member
from schedport_solvers.local.engines.evolution.network import machine_slots, table
from schedport_solvers.local.engines.evolution.problem import NEVER, Problem
from schedport_solvers.local.kernels.graph import OPERATION, SHOP_MODE, Graph
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.kernels.moves import MOVE, STATUS, STOP, Memory
from schedport_solvers.local.kernels.orders import relink
from schedport_solvers.local.kernels.pricing import price
from schedport_solvers.local.kernels.tabu import TABU_RUN, tabu_search

_WORK_PER_CALL = 3 * 10**7
"""Steps times operations. A longer search reports in between."""
_PATIENCE_PER_TASK = 20
_TENURE_SPREADS, _MODE_SPREADS = (4, 8), (5, 15)
"""Each run draws its own, since short tenures search best on some shops and go in circles on others."""
_FEWEST_SLOTS, _MOST_SLOTS, _MOST_BANS = 16, 128, 2**19
"""On a machine with more tasks than slots, some share their bans. That keeps the table of bans small."""


def has_sure_end(problem: Problem) -> bool:
    """Whether the cost is a makespan that some task counts for in every mode, so there is a critical path."""
    return problem.is_makespan and any(min(offsets) > NEVER for _, offsets in problem.goals[0].reaches)


class ShopImprover(Improver):
    children_per_member = 12
    opening_distance = 0.3
    largest_population = 30

    def __init__(self, problem: Problem, seed: int, stop: Array) -> None:
        super().__init__(problem, seed, stop)
        self._graph = self._build_graph()
        self._heads = np.array(heads(problem))
        self._tails = np.array([max(0, min(row)) for row in tails(problem)])
        modes, goal = self._graph.modes, problem.goals[0]
        # The longest that a schedule can be while it meets all deadlines.
        target = int((modes["latest"].astype(np.int64) + modes["finish"]).max())
        status = {"target": target, "earliest": int(modes["release"].min())}
        self._memory = Memory(
            np.zeros(self.size, STOP),
            np.zeros((self.size, int(modes["slot"].max()) + 1), np.int64),
            np.zeros(2, MOVE),
            table(STATUS, [status]),
            self.seed,
        )
        run = {
            "patience": _PATIENCE_PER_TASK * self.size,
            "most_steps": max(100, _WORK_PER_CALL // self.size),
            "enough": (self.bound - problem.constant) // goal.weight,
            "tenure": 2,
            "mode_tenure": 2,
        }
        self._run = table(TABU_RUN, [run])
        self._loosest_target = target

    def _build_graph(self) -> Graph:
        problem, network, size = self.problem, self.network, self.size
        slots = machine_slots(problem)
        most_slots = min(_MOST_SLOTS, max(_FEWEST_SLOTS, _MOST_BANS // size))
        matrices = problem.setups
        bases = np.cumsum([0, *(matrix.size for matrix in matrices)]).tolist()
        rows = []
        for task, (modes, ends) in enumerate(zip(problem.tasks, finishes(problem), strict=True)):
            for mode, finish in zip(modes, ends, strict=True):
                # A task without a machine gets one to itself.
                row = {"machine": len(slots) + task, "setups": -1}
                for machine, kind in mode.machines.items():
                    setups = bases[machine] + kind * len(matrices[machine]) if matrices[machine].size else -1
                    row = {
                        "machine": machine,
                        "length": mode.span,
                        "slot": slots[machine][task] % most_slots,
                    }
                    row |= {"type": kind, "setups": setups}
                rows.append(row | {"release": mode.release, "latest": mode.latest, "finish": finish})
        operations = np.zeros(size + 1, OPERATION)
        operations["pred"] = operations["succ"] = size
        operations["head"][size] = operations["tail"][size] = 2 * NEVER
        operations["branches"][:size] = [
            (len(ins) > 1) + 2 * (len(outs) > 1)
            for ins, outs in zip(problem.incoming, problem.outgoing, strict=True)
        ]
        # `none` has the first mode and type, so that its setups can be read, though they never count.
        padding = [np.zeros(max(map(len, matrices), default=0), np.int32)] if bases[-1] else []
        return Graph(
            operations,
            network.tasks,
            table(SHOP_MODE, rows),
            network.links,
            network.lags,
            setups=np.concatenate(
                [np.zeros(0, np.int32), *(matrix.ravel() for matrix in matrices), *padding]
            ),
            chosen=np.zeros(size + 1, np.uint32),
            firsts=np.zeros(len(slots) + size, np.uint32),
            order=np.zeros(size, np.uint32),
            peaks=np.full(size + 1, 2 * NEVER, np.int32),
            marked=np.zeros(size + 1, np.uint8),
            spare=np.zeros(size, np.uint32),
        )

    def fresh(self) -> Candidate:
        """Order the tasks by how far along their chains they are, with noise."""
        progress = (self._heads - self._heads.min() + 1) / (self._heads - self._heads.min() + self._tails + 2)
        keys = progress + self.random.random(self.size) * 0.2
        return Candidate(np.array(self.problem.order_by(keys.tolist()), np.uint32), self.random_modes())

    def combine(self, first: Member, second: Member) -> Candidate:
        share = self.random.uniform(0.3, 0.5)
        ranks = np.empty(self.size, np.int64)
        ranks[second.order] = np.arange(self.size)
        order = first.order.copy()
        relink(order, ranks, share, self.seed)
        return Candidate(order, np.where(self.random.random(self.size) < share, second.modes, first.modes))

    def improve(self, candidate: Candidate) -> Iterator[Member]:
        order, modes = candidate
        self._memory.status["target"] = self._loosest_target
        self._run["tenure_spread"] = self.random.integers(*_TENURE_SPREADS, endpoint=True)
        self._run["mode_spread"] = self.random.integers(*_MODE_SPREADS, endpoint=True)
        while True:
            order, modes, starts = order.copy(), modes.copy(), np.zeros(self.size, np.int32)
            tabu_search(self._graph, self._memory, self._run, order, modes, starts, self.stop)
            lateness = np.maximum(starts.astype(np.int64) - self._graph.modes["latest"][modes], 0).sum()
            cost = price(self.network.prices, modes, starts) + self.problem.constant
            run = self._run[0]
            yield Member(int(lateness), cost, order, modes, starts)
            if run["steps"] < run["most_steps"] or run["idle"] >= min(run["steps"], run["patience"]):
                return
