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
    confine,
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
def _make_room(net: Network) -> bool:
    """After a ruin, set the heads and tails for the insertion. False if the limit is passed already."""
    if not compute_heads(net, ample_returns(net)):
        return False
    spare = net.status[0].limit - cheapest_cost(net)
    return spare >= 0 and confine(net, spare)


@kernel
def anneal(net: Network, search: Search, best: Plan, temperature: float, stop: Array) -> None:
    """Make `steps` large moves, and `shifts` small ones after each. With no steps, time an adopted plan.

    All is in one function because each level of calls compiles the levels below it again.
    """
    status, progress = net.status[0], search.progress[0]
    if progress.steps == 0:
        status.limit = UNLIMITED
        _accept(net, search, best, ample_returns(net))
    for _ in range(progress.steps):
        kind = below(search.seed, KINDS)
        status.limit = _draw_limit(search, temperature)
        newcomers = ruin(net, search, kind, int(search.sizes[kind] * (0.5 + fraction(search.seed))) + 1)
        depth = insert_pending(net, search) if _make_room(net) else NONE
        progress.missing -= newcomers
        succeeds = depth != NONE and _accept(net, search, best, ample_returns(net))
        if not succeeds:
            progress.missing += newcomers
            retract(net, search, signed(0), depth)
            restore(net, search)
        size = search.sizes[kind] * (_GROWTH if succeeds else _SHRINKAGE)
        search.sizes[kind] = min(max(size, 2.0), MOST_TAKEN / 2, 2.0 * len(net.tasks))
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
def adopt(net: Network, plan: Plan) -> None:
    """Put a plan's modes and orders into a network that has none."""
    for task in range(len(net.tasks)):
        set_mode(net, task, plan.modes[task])
    for machine in range(net.status[0].machines):
        seat = machine
        while plan.afters[seat] != machine:
            sit(net, plan.afters[seat], seat)
            seat = plan.afters[seat]
