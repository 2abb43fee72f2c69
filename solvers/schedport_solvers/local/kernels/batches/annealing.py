"""Try moves, and keep or undo each. How much worse a move may be is drawn first, so timing can stop early."""

from math import inf, log

from schedport_solvers.local.kernels.batches import moves
from schedport_solvers.local.kernels.batches.layout import Batching, Plan, Terms
from schedport_solvers.local.kernels.batches.listing import set_mode
from schedport_solvers.local.kernels.batches.timing import score, time_list
from schedport_solvers.local.kernels.chance import below, fraction
from schedport_solvers.local.kernels.general.layout import NOTHING, Tables
from schedport_solvers.local.kernels.general.picking import draw_offset
from schedport_solvers.local.kernels.jit import Array, inlined, kernel, step, unsigned

_BATCH_REACH = 4
"""How many times further a batch or its member goes than another task."""
_RARITY_OF_LONG_WAYS = 8
"""Now and then it goes a share of the whole list, which is a random fraction to this power."""


@inlined
def _make_move(
    tables: Tables, batching: Batching, plan: Plan, menus: Array, seed: Array, task: int, terms: Terms
) -> bool:
    mode, reach = plan.nodes[unsigned(task)].mode, terms.reach
    is_member = batching.ways[mode].state != NOTHING
    move = menus[unsigned(is_member), unsigned(below(seed, menus.shape[1]))]
    if move == moves.PASS:
        return False
    if is_member or move == moves.ADMIT:
        reach = max(_BATCH_REACH * reach, len(plan.order) * fraction(seed) ** _RARITY_OF_LONG_WAYS)
    offset = draw_offset(seed, reach)
    if move == moves.ADMIT or tables.modes[mode].is_absent:
        return moves.admit(tables, batching, plan, seed, task, offset)
    if move == moves.SHIFT:
        return moves.shift(tables, batching, plan, seed, task, offset)
    if move == moves.SWAP:
        return moves.swap(tables, batching, plan, seed, task, offset)
    if move == moves.JOIN:
        return moves.join(tables, batching, plan, seed, task, offset)
    if move == moves.DISSOLVE:
        return moves.dissolve(tables, batching, plan, seed, task, reach)
    if move == moves.TRADE:
        return moves.trade(tables, batching, plan, seed, task, offset)
    if move == moves.SHIFT_BATCH:
        return moves.shift_whole(tables, batching, plan, seed, task, offset)
    return moves.swap_batches(tables, batching, plan, seed, task, offset)


@inlined
def _keep(plan: Plan) -> None:
    totals = plan.totals[0]
    pulled, relies = plan.pulled[unsigned(totals.timed)], plan.relies[unsigned(totals.timed)]
    for place in range(totals.timed - 1, -1, -1):
        task, at = plan.order[unsigned(place)], unsigned(place)
        pulled, relies = min(pulled, plan.nodes[task].pulled), min(relies, plan.nodes[task].relies)
        if place < totals.first and plan.pulled[at] == pulled and plan.relies[at] == relies:
            return
        plan.kept_order[at], plan.pulled[at], plan.relies[at] = task, pulled, relies
        plan.kept_nodes[task] = plan.nodes[task]


@inlined
def _undo(tables: Tables, plan: Plan) -> None:
    totals = plan.totals[0]
    for place in range(totals.first, max(totals.last, totals.timed)):
        task = plan.order[unsigned(place)] = plan.kept_order[unsigned(place)]
        if len(plan.budgets):
            set_mode(tables, plan, plan.nodes[task], plan.kept_nodes[task].mode)
        plan.nodes[task] = plan.kept_nodes[task]


@step
def _judge(
    tables: Tables, batching: Batching, plan: Plan, terms: Terms, limit: float, sums: tuple[int, ...]
) -> None:
    """Keep the trial if its score is within the limit. `sums` are those of the kept solution."""
    totals = plan.totals[0]
    if limit > -inf and time_list(tables, batching, plan, terms, limit):
        _keep(plan)
    else:
        _undo(tables, plan)
        totals.cost, totals.fault, totals.height, totals.ends = sums
    totals.first, totals.last, totals.timed = len(plan.order), 0, 0


@kernel
def anneal(
    tables: Tables,
    batching: Batching,
    plan: Plan,
    terms: Terms,
    menus: Array,
    best: Array,
    seed: Array,
    count: int,
) -> None:
    """Try so many moves. The nodes of a valid plan that beats `totals.best` are written to `best`.

    `menus` has a row of moves for tasks in no batch, and one for members.
    """
    totals = plan.totals[0]
    for _ in range(count):
        known, sums = score(totals, terms), (totals.cost, totals.fault, totals.height, totals.ends)
        is_made = _make_move(tables, batching, plan, menus, seed, below(seed, len(plan.order)), terms)
        if totals.first >= totals.last:  # nothing came of it
            continue
        totals.thrift = below(seed, 4) - 1
        limit = known - terms.temperature * log(fraction(seed)) if is_made else -inf
        _judge(tables, batching, plan, terms, limit, sums)
        if totals.cost < totals.best and not totals.fault:
            totals.best = totals.cost
            for task in range(len(best)):
                best[task] = plan.nodes[task]


@kernel
def follow(tables: Tables, batching: Batching, plan: Plan, terms: Terms, order: Array, slack: float) -> None:
    """Take this list in place of the plan's, unless the score rises by more than `slack`."""
    totals = plan.totals[0]
    for place in range(len(order)):
        plan.order[place], plan.nodes[order[place]].place = order[place], place
    totals.first, totals.last = 0, len(order)
    sums = totals.cost, totals.fault, totals.height, totals.ends
    _judge(tables, batching, plan, terms, score(totals, terms) + slack, sums)
