"""The two engines: threads that improve the members of one population."""

import time
from abc import abstractmethod
from typing import ClassVar

import numpy as np

from schedport_solvers.local.engines.engine import Engine, Exchange
from schedport_solvers.local.engines.evolution.flow import FlowImprover, flow_routes
from schedport_solvers.local.engines.evolution.improver import Candidate, Improver
from schedport_solvers.local.engines.evolution.open import OpenImprover, is_open_shop
from schedport_solvers.local.engines.evolution.population import Population
from schedport_solvers.local.engines.evolution.problem import NEVER, Arc, Goal, Mode, Problem, Reach
from schedport_solvers.local.engines.evolution.project import ProjectImprover
from schedport_solvers.local.engines.evolution.restating import problem_of
from schedport_solvers.local.engines.evolution.shop import ShopImprover, has_sure_end
from schedport_solvers.local.kernels.cache import load_kernels
from schedport_solvers.local.outline.features import Feature
from schedport_solvers.local.outline.parts import Outline
from schedport_solvers.local.patience import Patience

_LONGEST_FIRST_EPOCH = 10.0


class _Evolution(Engine):
    improvers: ClassVar[tuple[type[Improver], ...]]

    @classmethod
    @abstractmethod
    def improver_for(cls, problem: Problem) -> type[Improver]: ...

    @classmethod
    def accepts(cls, outline: Outline) -> bool:
        return super().accepts(outline) and problem_of(outline) is not None

    @classmethod
    def load(cls, outline: Outline | None = None) -> None:
        problem = problem_of(outline) if outline else None
        for improver_type in [cls.improver_for(problem)] if problem else cls.improvers:
            _load_improver(improver_type)

    def __init__(self, outline: Outline, exchange: Exchange) -> None:
        super().__init__(outline, exchange)
        if (problem := problem_of(outline)) is None:
            raise ValueError("the engine does not accept this outline")
        self._problem, self._improver_type = problem, self.improver_for(problem)
        first_epoch = min(Patience.for_outline(outline, 1).seconds, _LONGEST_FIRST_EPOCH)
        self._population = Population(first_epoch, exchange.end, time.monotonic)
        self._best: tuple[int, int] | None = None
        self._turn = int(self._improver_type.starts_well)

    def search(self, worker: int, seed: int) -> None:
        exchange = self.exchange
        improver = self._improver_type(self._problem, seed, np.frombuffer(exchange.stop, np.uint8))
        exchange.note_bound(improver.bound)
        while exchange.goes_on(worker):
            for member in improver.improve(self._candidate(improver)):
                if self._best is None or member.rank < self._best:
                    self._best = member.rank
                    exchange.note_progress()
                if not member.violation and exchange.wants(member.cost):
                    exchange.report(improver.solution(member), member.cost)
            self._population.admit(member, improver)

    def _candidate(self, improver: Improver) -> Candidate:
        """Only odd turns go to news: a stream of poor schedules would take them all."""
        self._turn += 1
        if self._turn % 2 and (news := self.exchange.take()):
            return improver.candidate(news.solution)
        return self._population.propose(improver)


class ShopEngine(_Evolution):
    """For a makespan, where the orders on machines, at most one for each task, say all about a schedule."""

    takes = frozenset(
        [
            Feature.MODES,
            Feature.OPTIONAL,
            Feature.DEADLINES,
            Feature.MEMBER_LAGS,
            Feature.MACHINES,
            Feature.SETUPS,
            Feature.PEAKS,
        ]
    )
    improvers = ShopImprover, FlowImprover

    @classmethod
    def accepts(cls, outline: Outline) -> bool:
        problem = problem_of(outline) if super().accepts(outline) else None
        return problem is not None and has_sure_end(problem)

    @classmethod
    def improver_for(cls, problem: Problem) -> type[Improver]:
        return FlowImprover if flow_routes(problem) else ShopImprover


class ProjectEngine(_Evolution):
    """For whatever is best with each task as early as some order of the tasks allows."""

    takes = ShopEngine.takes | {
        Feature.BUDGETS,
        Feature.CLOSED_STARTS,
        Feature.SEVERAL_SEATS,
        Feature.DISTANT_SETUPS,
        Feature.RESOURCES,
        Feature.TARDINESS,
        Feature.MODE_COSTS,
    }
    improvers = ProjectImprover, OpenImprover

    @classmethod
    def improver_for(cls, problem: Problem) -> type[Improver]:
        return OpenImprover if is_open_shop(problem) else ProjectImprover


def _load_improver(improver_type: type[Improver]) -> None:
    """Load or compile the kernels, by running them on a flow shop of one job."""
    problem = Problem(
        tasks=[[Mode(0, 9, 1, machines={machine: 0})] for machine in range(2)],
        arcs=[Arc(0, 1, (1,), (0,))],
        setups=[np.zeros((0, 0), np.int32)] * 2,
        goals=[Goal(1, NEVER, (Reach(1, (1,)),))],
    )
    improver = improver_type(problem, 0, np.zeros(1, np.uint8))

    def call_each() -> None:
        for member in improver.improve(improver.fresh()):
            improver.combine(member, member)

    load_kernels(improver_type.__name__, call_each)
