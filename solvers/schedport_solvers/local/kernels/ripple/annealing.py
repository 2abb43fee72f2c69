"""Try moves, and keep or undo each. How much worse a move may be is drawn first, so timing can stop early."""

from math import inf, log

from schedport_solvers.local.kernels.chance import below, fraction
from schedport_solvers.local.kernels.general.layout import NOTHING, Tables
from schedport_solvers.local.kernels.general.picking import draw_offset
from schedport_solvers.local.kernels.general.pricing import time_costs
from schedport_solvers.local.kernels.jit import Array, inlined, kernel, signed, unsigned
from schedport_solvers.local.kernels.ripple import moves
from schedport_solvers.local.kernels.ripple.changeovers import copy_change
from schedport_solvers.local.kernels.ripple.layout import Best, Plan, Terms
from schedport_solvers.local.kernels.ripple.listing import grant, relocate, sort_by_time, take_seats
from schedport_solvers.local.kernels.ripple.timing import disturb, restore_times, ripple, score

_SWEEPS_BETWEEN_SORTS = 10


@inlined
def _draw_move(tables: Tables, plan: Plan, menu: Array, seed: Array, task: int, reach: float) -> None:
    move, offset = menu[unsigned(below(seed, len(menu)))], draw_offset(seed, reach)
    if move == moves.SHIFT:
        moves.shift(tables, plan, seed, task, offset)
    elif move == moves.SWAP or move == moves.JOIN:
        moves.with_rival(tables, plan, seed, task, offset, move == moves.SWAP)
    elif move == moves.TIDY:
        moves.tidy(plan, task)
    else:
        moves.shift_job(tables, plan, seed, task, 2 * offset, move == moves.ADMIT)


@inlined
def _disturb_moved(plan: Plan) -> int:
    """Return the last place of a task that was shifted."""
    totals, last = plan.totals[0], 0
    for index in range(totals.touches):
        disturb(plan, plan.touched[index])
    for index in range(totals.steps):
        step = plan.steps[index]
        node = plan.nodes[step.task]
        last = max(last, node.place)
        # Which lags hold can depend on the mode, even if the times stay the same.
        for arc in range(node.first_next, node.end_next if node.mode != step.mode else node.first_next):
            disturb(plan, plan.nexts[arc])
    return last


@inlined
def _try_wishes(tables: Tables, plan: Plan, terms: Terms, limit: float) -> None:
    totals = plan.totals[0]
    height, is_kept = totals.height, True
    for index in range(totals.wishes):
        is_kept = is_kept and grant(tables, plan, plan.wishes[index])
    if is_kept and totals.touches:
        is_kept = ripple(tables, plan, terms, _disturb_moved(plan), limit)
    if not is_kept:
        restore_times(plan, height)
        for index in range(totals.steps - 1, -1, -1):
            step = plan.steps[index]
            relocate(tables, plan, step.task, step.mode, step.place)
    totals.wishes = totals.steps = totals.touches = totals.timings = 0


@kernel
def anneal(
    tables: Tables, plan: Plan, terms: Terms, menu: Array, spell: Array, best: Best, seed: Array
) -> None:
    """Try moves on the tasks at some places of the list, one after the other, at a falling temperature.

    The spell has the first place, the end place, the number of moves, and the first and last temperature.
    The nodes of a valid plan that beats `totals.best` are written to `best`, with their changes.
    """
    totals, first, end, count = plan.totals[0], int(spell[0]), int(spell[1]), int(spell[2])
    temperature, cooling = spell[3], (spell[4] / spell[3]) ** (1 / count)
    place, sweeps, of_job = first + below(seed, end - first), 0, terms.only_job
    for _ in range(count):
        place += 1
        if place == end:
            place, sweeps = first, sweeps + 1
            if sweeps % _SWEEPS_BETWEEN_SORTS == 1:
                sort_by_time(tables, plan, first, end)
        temperature *= cooling
        task = plan.order[unsigned(place)]
        if of_job != NOTHING:
            of_job = tables.tasks[unsigned(of_job)].next_in_job
            task = unsigned(of_job)
        _draw_move(tables, plan, menu, seed, task, terms.reach)
        _try_wishes(tables, plan, terms, score(totals, terms) - temperature * log(fraction(seed)))
        if totals.cost < totals.best and not totals.fault:
            totals.best = totals.cost
            for number in range(len(best.nodes)):
                best.nodes[number] = plan.nodes[number]
                copy_change(plan.changes, number, best.changes, number)


@kernel
def settle(tables: Tables, plan: Plan, terms: Terms) -> None:
    """Seat and time all the tasks of a plan that has only its list and its modes."""
    totals = plan.totals[0]
    for task in plan.order:
        take_seats(tables, plan, task)
        totals.touches = 0
        disturb(plan, task)
    ripple(tables, plan, terms, signed(0), inf)
    totals.timings = 0


@kernel
def reprice(tables: Tables, plan: Plan, task: int) -> None:
    """Bring the cost up to date after a task's prices have changed."""
    node, totals = plan.nodes[task], plan.totals[0]
    totals.cost -= node.cost
    node.cost = tables.modes[node.mode].cost + time_costs(tables, tables.tasks[task], node)
    totals.cost += node.cost
