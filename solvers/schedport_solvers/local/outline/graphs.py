"""The cycles of a graph of lags."""

from collections.abc import Iterable, Sequence


def components(successors: Sequence[Sequence[int]]) -> list[list[int]]:
    """Return the strongly connected components, each before those that it leads to.

    This is Kosaraju's method, with stacks in place of recursion: a chain may have thousands of tasks.
    """
    finished: list[int] = []
    is_open = [True] * len(successors)
    predecessors: list[list[int]] = [[] for _ in successors]
    for root in range(len(successors)):
        if not is_open[root]:
            continue
        is_open[root] = False
        path = [(root, iter(successors[root]))]
        while path:
            node, onward = path[-1]
            for other in onward:
                predecessors[other].append(node)
                if is_open[other]:
                    is_open[other] = False
                    path.append((other, iter(successors[other])))
                    break
            else:
                finished.append(path.pop()[0])
    found = []
    is_placed = [False] * len(successors)
    for root in reversed(finished):
        if is_placed[root]:
            continue
        is_placed[root] = True
        members = [root]
        for node in members:  # it grows as it is read
            for other in predecessors[node]:
                if not is_placed[other]:
                    is_placed[other] = True
                    members.append(other)
        found.append(members)
    return found


def rings(groups: Iterable[Sequence[int]]) -> dict[int, int]:
    """Return the next member of its group for each node. After the last comes the first."""
    return {group[index - 1]: node for group in groups for index, node in enumerate(group)}
