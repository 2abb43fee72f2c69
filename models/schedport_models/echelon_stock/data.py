"""The files of CSPLib problem 40."""

from dataclasses import dataclass
from pathlib import Path

from schedport_models.reading.numbers import Numbers, number_lines
from schedport_models.reading.text import read_lines


@dataclass(frozen=True)
class Network:
    """The leaves come first, each with `demands[leaf][period]`. The root is last, and has no parent."""

    parents: dict[int, int]
    holding_costs: list[int]
    ordering_costs: list[int]
    demands: list[list[int]]

    @property
    def lots(self) -> list[tuple[int, int, int]]:
        """The leaf, period and quantity of each demand that is not 0."""
        return [
            (leaf, t, size) for leaf, row in enumerate(self.demands) for t, size in enumerate(row) if size
        ]

    def supply_route(self, node: int) -> list[int]:
        """Return the nodes from this one up to the root."""
        route = [node]
        while (parent := self.parents.get(route[-1])) is not None:
            route.append(parent)
        return route

    def added_holding_cost(self, node: int) -> int:
        """Return what a unit costs more each period once it has moved from the parent to this node."""
        parent = self.parents.get(node)
        return self.holding_costs[node] - (0 if parent is None else self.holding_costs[parent])


def read(path: Path) -> Network:
    numbers = Numbers(number_lines(read_lines(path)))
    nodes, periods = numbers.take("the number of nodes", 1), numbers.take("the number of periods", 1)
    parents: dict[int, int] = {}
    for _ in range(nodes - 1):
        parent, child = numbers.take("a parent", 0, nodes - 1), numbers.take("a child", 0, nodes - 2)
        if child in parents:
            raise numbers.error(f"node {child} has two parents")
        above: int | None = parent
        while above is not None:
            if above == child:
                raise numbers.error(f"the arcs form a cycle through node {child}")
            above = parents.get(above)
        parents[child] = parent
    leaves = nodes - len(set(parents.values()))
    if (lowest := min(parents.values(), default=leaves)) < leaves:
        raise numbers.error(f"the leaves must have the lowest numbers, but node {lowest} is a parent")
    holding, ordering = (
        numbers.take_many(nodes, "a holding cost"),
        numbers.take_many(nodes, "an ordering cost"),
    )
    demands = [numbers.take_many(periods, f"a demand of node {leaf}") for leaf in range(leaves)]
    numbers.finish(f"the demands of {leaves} leaves")
    return Network(parents, holding, ordering, demands)
