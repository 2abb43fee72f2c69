"""The searches that improve one schedule and combine two, each around its kernels."""

import numpy as np

from schedport_solvers.local.engines.engine import Engine
from schedport_solvers.local.engines.flow import FlowEngine, flow_routes
from schedport_solvers.local.engines.open import OpenEngine, is_open_shop
from schedport_solvers.local.engines.project import ProjectEngine
from schedport_solvers.local.engines.shop import ShopEngine, is_shop
from schedport_solvers.local.kernels.cache import load_kernels
from schedport_solvers.local.problem import NEVER, Arc, Goal, Mode, Problem, Reach

__all__ = ["ENGINES", "Engine", "engine_for", "load_engine"]

ENGINES: list[type[Engine]] = [ShopEngine, FlowEngine, ProjectEngine, OpenEngine]


def engine_for(problem: Problem) -> type[Engine]:
    if not is_shop(problem):
        return OpenEngine if is_open_shop(problem) else ProjectEngine
    return FlowEngine if flow_routes(problem) else ShopEngine


def load_engine(engine_type: type[Engine]) -> None:
    """Load or compile the engine's kernels, by running them on a flow shop of one job."""
    problem = Problem(
        tasks=[[Mode(0, 9, machines={machine: 1})] for machine in range(2)],
        arcs=[Arc(0, 1, (1,), (0,))],
        setups=[{}, {}],
        goals=[Goal(1, NEVER, (Reach(1, (1,), (NEVER,)),))],
    )
    engine = engine_type(problem, 0, np.zeros(1, np.uint8))

    def call_each() -> None:
        for member in engine.improve(engine.fresh()):
            engine.combine(member, member)

    load_kernels(engine_type.__name__, call_each)
