"""Heads and tails: computed afresh by a sweep, or raised by one more arc with a trail that undoes it."""

from schedport_solvers.local.kernels.jit import Array, inlined, signed, step, unsigned
from schedport_solvers.local.kernels.network.costs import cost_from, farthest_affordable
from schedport_solvers.local.kernels.network.layout import HEAD, TAIL, Network
from schedport_solvers.local.kernels.network.wiring import earliest, link_distant_setups

_RAISES_PER_NODE = 8
"""An arc that raises each node this often is taken to have closed a cycle."""


@inlined
def reset(net: Network, side: int) -> None:
    for node in range(len(net.nodes)):
        bound = net.bounds[side, node]
        bound.value, bound.is_pending = bound.floor, True


@step
def sweep(net: Network, side: int, most_returns: int) -> bool:
    """Raise the bounds of one side, after a `reset`, until every arc holds.

    The sweep follows `order`, and returns to a node that rises after its turn. It fails when a node leaves
    its window, or after too many returns, which is how a cycle of positive length shows.
    """
    bounds, opposite, arcs = net.bounds[side], net.bounds[1 - side], net.arcs[side]
    last = len(net.order) - 1
    position = 0
    while position <= last:
        node = net.order[unsigned(last - position if side else position)]
        position += 1
        it = bounds[node]
        if not it.is_pending:
            continue
        it.is_pending = False
        value, arc = it.value, it.first_arc
        if value + opposite[node].floor > 0 or most_returns < 0:
            return False
        while arc:
            link = arcs[arc]
            pushed, arc = bounds[link.to], link.next
            if not pushed.is_pending and value + link.weight > pushed.value:
                rank = net.nodes[link.to].rank
                pushed.is_pending, position = True, min(position, last - rank if side else rank)
                most_returns -= 1
            pushed.value = max(pushed.value, value + link.weight)
    return True


@inlined
def ample_returns(net: Network) -> int:
    """More returns than a sweep makes in practice when there is no cycle of positive length."""
    return 50 * len(net.nodes)


@inlined
def _price_heads(net: Network) -> bool:
    status = net.status[0]
    status.least_cost = status.fixed_cost
    for node in net.priced:
        net.nodes[node].time = earliest(net, node)
        status.least_cost += cost_from(net.terms, net.nodes[node], earliest(net, node))
    return bool(status.least_cost <= status.limit)


@step
def compute_heads(net: Network, most_returns: int) -> bool:
    """Compute the heads and `least_cost`. False if the plan is infeasible, or passes the limit."""
    reset(net, signed(HEAD))
    return link_distant_setups(net) and sweep(net, signed(HEAD), most_returns) and _price_heads(net)


@step
def confine(net: Network, spare: int) -> bool:
    """Set heads and tails so that no priced node costs over `spare` more than at its `time`.

    This is how the insertion learns of the cost: as a window for each node.
    """
    for side in range(TAIL, -1 if net.status[0].has_earliness else HEAD, -1):
        sign = -1 if side else 1
        reset(net, side)
        for node in net.priced:
            it, bound = net.nodes[node], net.bounds[side, node]
            bound.value = sign * farthest_affordable(net.terms, it, it.time, spare, sign * bound.floor)
        if not sweep(net, side, ample_returns(net)):
            return False
    return _price_heads(net)


@step
def propagate(net: Network, trail: Array, side: int, new_arc: int) -> bool:
    """Raise the bounds that a new arc pushes. False if a window closes or the cost passes the limit."""
    status, queue = net.status[0], net.queue
    bounds, opposite, arcs = net.bounds[side], net.bounds[1 - side], net.arcs[side]
    source = net.arcs[1 - side, new_arc].to
    size = status.trail_size
    most = min(len(trail), size + len(queue), size + _RAISES_PER_NODE * len(net.nodes))
    value, arc, is_first = bounds[source].value, unsigned(new_arc), True
    front = back = 0
    holds = True
    while holds:
        while arc and holds:
            link = arcs[arc]
            arc = unsigned(0) if is_first else link.next
            pushed, raised = bounds[link.to], value + link.weight
            if raised <= pushed.value:
                continue
            # To come back to the source is to have gone round a cycle of positive length.
            if link.to == source or raised + opposite[link.to].value > 0 or size == most:
                holds = False
                break
            node = net.nodes[link.to]
            if side == HEAD and node.first_term < node.end_term:
                status.least_cost += cost_from(net.terms, node, raised)
                status.least_cost -= cost_from(net.terms, node, pushed.value)
                holds = status.least_cost <= status.limit
            change = trail[unsigned(size)]
            change.side, change.node, change.value = side, link.to, pushed.value
            pushed.value, size = raised, size + 1
            if not pushed.is_pending:
                pushed.is_pending, queue[unsigned(back)], back = True, link.to, back + 1
        if front == back:
            break
        it = bounds[queue[unsigned(front)]]
        value, arc, is_first, front, it.is_pending = it.value, it.first_arc, False, front + 1, False
    for index in range(front, back):
        bounds[queue[index]].is_pending = False
    status.trail_size = size
    return holds


@inlined
def undo_bounds(net: Network, trail: Array, size: int) -> None:
    """Take back all changes but the first `size`."""
    for index in range(net.status[0].trail_size - 1, size - 1, -1):
        change = trail[unsigned(index)]
        net.bounds[change.side, change.node].value = change.value
    net.status[0].trail_size = size


@step
def sort_nodes(net: Network) -> None:
    """Sort `order` by the heads. Insertion suits it, since a move changes little."""
    order, heads = net.order, net.bounds[HEAD]
    for index in range(len(order)):
        node, place = order[index], index
        while place and heads[order[unsigned(place - 1)]].value > heads[node].value:
            order[place] = order[place - 1]
            place -= 1
        order[place] = node
    for index in range(len(order)):
        net.nodes[order[index]].rank = index
