"""Longest paths over the model's unconditional precedences."""

from collections import defaultdict
from collections.abc import Mapping
from typing import TypeAlias

from sched_model.graphs import post_order
from schedport_solvers.cpsat.model import SatModel

Arcs: TypeAlias = Mapping[int, list[tuple[int, int]]]


class PrecedenceGraph:
    def __init__(self, model: SatModel) -> None:
        self._model = model
        self._later: Arcs = defaultdict(list)
        self._earlier: Arcs = defaultdict(list)
        for expression, lo, hi in model.facts:
            if len(expression.pairs) == 2:
                (x, x_weight), (y, y_weight) = expression.pairs
                if x_weight == -y_weight and abs(x_weight) == 1:
                    plus, minus = (x, y) if x_weight == 1 else (y, x)
                    least, most = model.bounds(expression)
                    if lo > least:
                        self._add(minus, lo - expression.constant, plus)
                    if hi < most:
                        self._add(plus, expression.constant - hi, minus)
        for (start, length), end in model.ends.items():
            self._add(start, model.domains[length][0][0], end)

    def _add(self, before: int, delay: int, after: int) -> None:
        self._later[before].append((after, delay))
        self._earlier[after].append((before, delay))

    def heads(self) -> dict[int, int]:
        """Return a lower bound for each variable."""
        return _longest(
            self._later, {index: domain[0][0] for index, domain in enumerate(self._model.domains)}
        )

    def tails(self, last: int) -> dict[int, int]:
        """Return for each variable that precedes `last` a distance: `variable + distance <= last`."""
        return _longest(self._earlier, {last: 0})


def _longest(arcs: Arcs, sources: dict[int, int]) -> dict[int, int]:
    """One pass, which is exact without cycles. With them each distance is still that of a path, so valid."""
    distances = dict(sources)
    order = post_order(sources, lambda node: (target for target, _ in arcs[node]))
    for node in reversed(order):
        for target, delay in arcs[node]:
            reached = distances[node] + delay
            distances[target] = max(reached, distances.get(target, reached))
    return distances
