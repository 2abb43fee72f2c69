"""The check that precedences can be met at all."""

from collections.abc import Callable, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from schedport_models.reading.text import Line


def refuse_cycles(successors: Sequence[Sequence[int]], line_of: Callable[[int, int], Line]) -> None:
    """Raise for a cycle, at the line of one of its arcs. Nodes count from 0 here, and from 1 in the file."""
    try:
        TopologicalSorter(dict(enumerate(successors))).prepare()
    except CycleError as error:
        cycle = error.args[1][::-1]
        # Files mostly number their nodes in order, so the arc that goes furthest back is the likely slip.
        arc = min(pairwise(cycle), key=lambda arc: arc[1] - arc[0])
        path = " -> ".join(str(node + 1) for node in cycle)
        raise line_of(*arc).error(f"the precedences form a cycle: {path}") from None
