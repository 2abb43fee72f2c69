"""The cheapest times for given modes and orders.

Without earliness they are the heads. With it, this is the dual of a least-cost flow. We begin with each
priced node as near to its ideal time as it can be without making another tardier. From there nodes only move
later. A node that is still early sends its gain per unit of time, as a flow along tight arcs, to nodes that
would lose by moving. If some of the gain finds no taker, all nodes that it reaches move together. Usually the
first path takes it all, so the optimum costs little more than two sweeps.

The result is optimal when the costs are convex. With a fixed price for being late it is valid, and may not
be.
"""

from schedport_solvers.local.kernels.jit import inlined, signed, step
from schedport_solvers.local.kernels.layout import FAR
from schedport_solvers.local.kernels.network.bounds import ample_returns, reset, sweep
from schedport_solvers.local.kernels.network.costs import cost_at, piece_at
from schedport_solvers.local.kernels.network.layout import HEAD, TAIL, Network
from schedport_solvers.local.kernels.network.wiring import earliest, latest


@inlined
def _resistance(net: Network, node: int) -> int:
    """How much more flow the node can take. Below 0, it has that much to send."""
    it = net.nodes[node]
    if it.time >= -net.bounds[TAIL, node].floor:
        return FAR
    return signed(piece_at(net.terms, it, it.time)[0] + it.sent)


@inlined
def _augment(net: Network, source: int, sink: int) -> None:
    """Send what the path can carry. `via` is the arc that led to a node, negated if it was followed back."""
    amount = min(-_resistance(net, source), _resistance(net, sink))
    node = sink
    while node != source:
        via = net.nodes[node].via
        if via < 0:
            amount = min(amount, net.arcs[HEAD, -via].flow)
        node = signed(net.arcs[HEAD if via < 0 else TAIL, abs(via)].to)
    node = sink
    while node != source:
        via = net.nodes[node].via
        net.arcs[HEAD, abs(via)].flow += -amount if via < 0 else amount
        node = signed(net.arcs[HEAD if via < 0 else TAIL, abs(via)].to)
    net.nodes[source].sent += amount
    net.nodes[sink].sent -= amount


@inlined
def _move_later(net: Network, count: int) -> None:
    """Move the queue's nodes together, until one meets another node, its deadline or a bend in its cost."""
    distance = FAR
    for node in net.queue[:count]:
        it, arc = net.nodes[node], net.bounds[HEAD, node].first_arc
        distance = min(distance, piece_at(net.terms, it, it.time)[1], -net.bounds[TAIL, node].floor - it.time)
        while arc:
            link = net.arcs[HEAD, arc]
            if net.nodes[link.to].mark != it.mark:
                distance = min(distance, net.nodes[link.to].time - it.time - link.weight)
            arc = link.next
    for node in net.queue[:count]:
        net.nodes[node].time += distance


@step
def _relieve(net: Network, source: int) -> None:
    """Send flow from an early node, or move it, until it has no gain left."""
    status, nodes = net.status[0], net.nodes
    while _resistance(net, source) < 0:
        status.stamp += 1
        nodes[source].mark, net.queue[0] = status.stamp, source
        front, count = 0, 1
        while front < count and _resistance(net, signed(net.queue[front])) <= 0:
            node = net.queue[front]
            for side in range(2):
                arc = net.bounds[side, node].first_arc
                while arc:
                    link = net.arcs[side, arc]
                    other = nodes[link.to]
                    is_tight = other.time == nodes[node].time + link.weight
                    if (net.arcs[HEAD, arc].flow > 0 if side else is_tight) and other.mark != status.stamp:
                        other.mark, other.via = status.stamp, -signed(arc) if side else signed(arc)
                        net.queue[count], count = link.to, count + 1
                    arc = link.next
            front += 1
        if front < count:
            _augment(net, source, signed(net.queue[front]))
        else:
            _move_later(net, count)


@step
def cheapest_cost(net: Network) -> int:
    """After `compute_heads`, return the plan's cost. It sets the priced nodes' `time`, and spoils tails."""
    status = net.status[0]
    if not status.has_earliness:
        return signed(status.least_cost)
    reset(net, signed(TAIL))
    for node in net.priced:
        tail = net.bounds[TAIL, node]
        tail.value = max(tail.floor, -max(earliest(net, node), net.nodes[node].ideal))
    if not sweep(net, signed(TAIL), ample_returns(net)):
        return FAR
    for node in range(len(net.nodes)):
        net.nodes[node].time, net.nodes[node].sent = latest(net, node), 0
    for arc in range(status.end_distant):
        net.arcs[HEAD, arc].flow = 0
    for node in net.priced:
        if net.nodes[node].time < net.nodes[node].ideal:
            _relieve(net, node)
    cost: int = status.fixed_cost
    for node in net.priced:
        cost += cost_at(net.terms, net.nodes[node], net.nodes[node].time)
    return cost


@inlined
def heads_become_times(net: Network) -> bool:
    """After `cheapest_cost`, raise the heads to a cheapest schedule in which nothing waits without a gain."""
    if not net.status[0].has_earliness:
        return True
    reset(net, signed(HEAD))
    for node in net.priced:
        net.bounds[HEAD, node].value = net.nodes[node].time
    return sweep(net, signed(HEAD), ample_returns(net))
