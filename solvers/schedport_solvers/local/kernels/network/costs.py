"""The cost of a node, which is a piecewise-linear function of its time."""

from schedport_solvers.local.kernels.jit import Array, Record, inlined
from schedport_solvers.local.kernels.layout import FAR


@inlined
def cost_at(terms: Array, node: Record, time: int) -> int:
    cost = 0
    for index in range(node.first_term, node.end_term):
        term = terms[index]
        delay = time - term.due
        cost += term.tardy * delay + term.late if delay > 0 else -term.early * delay
    return cost


@inlined
def cost_from(terms: Array, node: Record, head: int) -> int:
    """The cost at the best time from `head` on. Earliness is left out, since waiting may avoid it."""
    return cost_at(terms, node, max(head, node.ideal))


@inlined
def piece_at(terms: Array, node: Record, time: int) -> tuple[int, int]:
    """Return what one more unit of time costs, and for how many units that stays so."""
    slope, extent = 0, FAR
    for index in range(node.first_term, node.end_term):
        term = terms[index]
        if time < term.due:
            slope, extent = slope - term.early, min(extent, term.due - time)
        elif time == term.due and term.late:
            slope, extent = slope + term.tardy + term.late, 1
        else:
            slope += term.tardy
    return slope, extent


@inlined
def farthest_affordable(terms: Array, node: Record, time: int, spare: int, bound: int) -> int:
    """The time nearest to `bound`, from `time` on towards it, that costs at most `spare` more than `time`."""
    most = cost_at(terms, node, time) + spare
    if cost_at(terms, node, bound) <= most:
        return bound
    while abs(bound - time) > 1:
        middle = (time + bound) >> 1
        if cost_at(terms, node, middle) <= most:
            time = middle
        else:
            bound = middle
    return time
