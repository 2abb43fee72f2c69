"""The small move: one task passes a few of its neighbours on a machine.

Only a *critical* succession is reversed, since no other can lower the cost of the times: one on the path that
keeps a tardy node from being earlier, or one that keeps an early node from being later.
"""

from schedport_solvers.local.kernels.chance import below
from schedport_solvers.local.kernels.jit import inlined, signed, step
from schedport_solvers.local.kernels.network.costs import cost_from
from schedport_solvers.local.kernels.network.layout import HEAD, TAIL, Network, Search
from schedport_solvers.local.kernels.network.wiring import earliest, has_arc, sit, unseat


@inlined
def _note(search: Search, seat: int) -> None:
    search.criticals[search.progress[0].criticals] = seat
    search.progress[0].criticals += 1


@step
def find_criticals(net: Network, search: Search) -> None:
    """After `cheapest_cost`, list the seats whose arc to the next is critical."""
    status = net.status[0]
    status.stamp += 1
    search.progress[0].criticals = 0
    for node in net.priced:
        it, head = net.nodes[node], earliest(net, node)
        if cost_from(net.terms, it, head) == cost_from(net.terms, it, net.bounds[HEAD, node].floor):
            continue
        while net.nodes[node].mark != status.stamp:
            net.nodes[node].mark = status.stamp
            arc, tight, ties = net.bounds[TAIL, node].first_arc, 0, 0
            while arc:
                link = net.arcs[TAIL, arc]
                if net.bounds[HEAD, link.to].value + link.weight == earliest(net, node):
                    ties += 1
                    tight = signed(arc) if below(search.seed, ties) == 0 else tight
                arc = link.next
            if 0 < tight < len(net.seats):
                _note(search, tight)
            if tight:
                node = signed(net.arcs[TAIL, tight].to)
    for seat in range(status.machines, len(net.seats) if status.has_earliness else 0):
        if net.arcs[HEAD, seat].flow:
            _note(search, seat)


@inlined
def draw_shift(net: Network, search: Search) -> tuple[int, int]:
    """Return a seat, and the one after which it is to go. Each further step is half as likely."""
    seats, seed = net.seats, search.seed
    first = search.criticals[below(seed, search.progress[0].criticals)]
    if below(seed, 2):
        place = seats[first].after
        while has_arc(net, place) and below(seed, 2):
            place = seats[place].after
        return first, place
    place = seats[first].before
    while place != seats[first].machine and below(seed, 2):
        place = seats[place].before
    return seats[first].after, place


@inlined
def shift(net: Network, seat: int, place: int) -> int:
    """Move a seat to right after another, and return the one that it came after."""
    before: int = net.seats[seat].before
    unseat(net, seat)
    sit(net, seat, place)
    return before
