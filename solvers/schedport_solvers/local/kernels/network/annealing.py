"""Simulated annealing on the network.

A move is accepted if it costs at most the current cost plus `-temperature * log(random)`. That is the usual
rule, but drawn *before* the move, so that the insertion can use it as a bound.
"""

from math import log

from schedport_solvers.local.kernels.chance import below, fraction
from schedport_solvers.local.kernels.jit import Array, inlined, kernel, signed, step
from schedport_solvers.local.kernels.layout import FAR
from schedport_solvers.local.kernels.network.bounds import (
    ample_returns,
    compute_heads,
    compute_tails,
    sort_nodes,
)
from schedport_solvers.local.kernels.network.insertion import insert_pending, retract
from schedport_solvers.local.kernels.network.layout import NONE, Network, Plan, Search
from schedport_solvers.local.kernels.network.ruin import KINDS, MOST_TAKEN, restore, ruin
from schedport_solvers.local.kernels.network.shifting import draw_shift, find_criticals, shift
from schedport_solvers.local.kernels.network.timing import cheapest_cost, heads_become_times
from schedport_solvers.local.kernels.network.wiring import earliest, set_mode, sit

UNLIMITED = FAR // 2
_GROWTH, _SHRINKAGE = 1.01, 0.988
"""They balance when a little over half of the large moves succeed."""
_SHIFT_RETURNS = 40


@step
def _accept(net: Network, search: Search, best: Plan, most_returns: int) -> bool:
    """Time the plan afresh. If it keeps the limit, make it the current one, and perhaps the best."""
    progress = search.progress[0]
    if not compute_heads(net, most_returns):
        return False
    cost = cheapest_cost(net)
    if cost > net.status[0].limit:
        return False
    progress.cost = cost
    sort_nodes(net)
    if progress.shifts:
        find_criticals(net, search)
    if cost < progress.best_cost and not progress.missing and heads_become_times(net):
        progress.best_cost = cost
        for task in range(len(net.tasks)):
            best.modes[task] = net.tasks[task].mode
        for seat in range(len(net.seats)):
            best.afters[seat] = net.seats[seat].after
        for node in range(len(net.nodes)):
            best.times[node] = earliest(net, node)
    return True


@inlined
def _draw_limit(search: Search, temperature: float) -> int:
    if search.progress[0].missing:
        return UNLIMITED
    return signed(search.progress[0].cost + int(-temperature * log(fraction(search.seed))))


@inlined
def _reinsert(net: Network, search: Search, best: Plan, kind: int) -> bool:
    """The large move. Return whether the insertion found places for all."""
    status, progress = net.status[0], search.progress[0]
    limit = status.limit
    newcomers = ruin(net, search, kind, int(search.sizes[kind] * (0.5 + fraction(search.seed))) + 1)
    depth = signed(NONE)
    if compute_heads(net, ample_returns(net)):
        # The insertion is blind to earliness. What remains of it will mostly stay, so it is set aside.
        earliness = min(cheapest_cost(net), limit) - status.least_cost
        status.limit -= earliness if below(search.seed, 4) else 0
        if compute_tails(net):
            depth = insert_pending(net, search)
    status.limit = limit
    progress.missing -= newcomers
    if depth != NONE and _accept(net, search, best, ample_returns(net)):
        return True
    progress.missing += newcomers
    retract(net, search, signed(0), depth)
    restore(net, search)
    return False


@kernel
def anneal(net: Network, search: Search, best: Plan, temperature: float, stop: Array) -> None:
    """Make `steps` large moves, and `shifts` small ones after each."""
    status, progress = net.status[0], search.progress[0]
    for _ in range(progress.steps):
        kind = below(search.seed, KINDS)
        status.limit = _draw_limit(search, temperature)
        factor = _GROWTH if _reinsert(net, search, best, kind) else _SHRINKAGE
        search.sizes[kind] = min(max(search.sizes[kind] * factor, 2.0), MOST_TAKEN / 2, 2.0 * len(net.tasks))
        for _ in range(progress.shifts):
            if progress.missing or not progress.criticals or stop[0]:
                break
            status.limit = _draw_limit(search, temperature)
            seat, place = draw_shift(net, search)
            origin = shift(net, seat, place)
            if not _accept(net, search, best, signed(_SHIFT_RETURNS)):
                shift(net, seat, origin)
        if stop[0]:
            return


@kernel
def adopt(net: Network, search: Search, best: Plan, plan: Plan) -> bool:
    """Put a plan's modes and orders into a network that has none. Return whether they could be timed."""
    for task in range(len(net.tasks)):
        set_mode(net, task, plan.modes[task])
    for machine in range(net.status[0].machines):
        seat = machine
        while plan.afters[seat] != machine:
            sit(net, plan.afters[seat], seat)
            seat = plan.afters[seat]
    net.status[0].limit, search.progress[0].missing = UNLIMITED, 0
    return _accept(net, search, best, ample_returns(net))
