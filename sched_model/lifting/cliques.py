"""A cover of a graph's edges by cliques, each grown greedily from an edge that is not covered yet."""

from collections.abc import Iterator


def cover(neighbours: dict[int, set[int]], compatible: dict[int, set[int]]) -> Iterator[list[int]]:
    """Yield sorted cliques that hold every edge. A node may also share a clique with those `compatible`.

    A node joins only when at least half of its edges into the clique are new. So the cliques have, in all, at
    most twice as many edges as the graph.
    """
    allowed = {node: others | compatible.get(node, set()) for node, others in neighbours.items()}
    uncovered = {node: set(others) for node, others in neighbours.items()}
    for seed in sorted(neighbours):
        while uncovered[seed]:
            clique = {seed}
            for node in [*sorted(uncovered[seed]), *sorted(allowed[seed] - uncovered[seed])]:
                if node in allowed and clique <= allowed[node]:
                    new = len(uncovered[node] & clique)
                    if new and 2 * new >= len(neighbours[node] & clique):
                        clique.add(node)
            for node in clique:
                uncovered[node] -= clique
            yield sorted(clique)
