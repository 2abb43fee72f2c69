"""The engine of last resort: it builds the best schedule again and again, each time a little differently.

It takes whatever the constructive search takes, which is every outline, and is as slow as plain Python.
"""

from schedport_solvers.local.construction import Constructor
from schedport_solvers.local.engines.engine import Engine, Found
from schedport_solvers.local.outline.features import Feature
from schedport_solvers.local.outline.parts import Outline
from schedport_solvers.local.outline.pricing import cost_of


class VariationEngine(Engine):
    takes = frozenset(Feature)

    @classmethod
    def load(cls, outline: Outline | None = None) -> None:
        """It has no kernels."""

    def search(self, worker: int, seed: int) -> None:
        if worker:  # only one thread can run Python at a time
            return
        constructor, exchange = Constructor(self.outline, seed), self.exchange
        best: Found | None = None
        while exchange.goes_on(worker):
            if (news := exchange.take()) and (best is None or news.cost <= best.cost):
                best = news
            solution = constructor.vary(best.solution) if best else constructor.attempt()
            if solution is None:
                continue
            cost = cost_of(self.outline, solution)
            if best is None or cost <= best.cost:
                best = Found(solution, cost)
                exchange.report(solution, cost)
