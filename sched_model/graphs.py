"""Orders of the nodes of a directed graph."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from heapq import heappop, heappush
from typing import Any, TypeVar

Node = TypeVar("Node", bound=Hashable)


def post_order(roots: Iterable[Node], onward: Callable[[Node], Iterable[Node]]) -> list[Node]:
    """Return all that the roots lead to, each node after those that it leads to, as far as cycles allow.

    This is a depth-first search from the last root, with a stack in place of recursion.
    """
    order: list[Node] = []
    seen: set[Node] = set()
    stack = [(root, False) for root in roots]
    while stack:
        node, is_done = stack.pop()
        if is_done:
            order.append(node)
        elif node not in seen:
            seen.add(node)
            stack.append((node, True))
            stack += [(other, False) for other in onward(node) if other not in seen]
    return order


def listed_by(keys: Sequence[Any], arcs: Iterable[tuple[int, int]]) -> list[int]:
    """Return the nodes 0, 1, ... by rising key, except that each waits for those with an arc to it."""
    successors: list[list[int]] = [[] for _ in keys]
    waiting = [0] * len(keys)
    for before, after in arcs:
        successors[before].append(after)
        waiting[after] += 1
    ready = sorted((key, node) for node, key in enumerate(keys) if not waiting[node])
    order = []
    while ready:
        order.append(heappop(ready)[1])
        for node in successors[order[-1]]:
            waiting[node] -= 1
            if not waiting[node]:
                heappush(ready, (keys[node], node))
    return order
