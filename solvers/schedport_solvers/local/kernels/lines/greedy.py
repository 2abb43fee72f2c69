"""Iterated greedy search (Ruiz and Stützle, 2007) on one line or several.

An iteration takes a few jobs out, and puts each back at its best place. It then takes out and puts back every
job in turn, until none gains, and keeps the result by the rule of annealing. Each of these steps is one
insertion, and the search can pause after any: `Progress` says where it stands.
"""

from math import inf, log

import numpy as np

from schedport_solvers.local.kernels.chance import below, fraction
from schedport_solvers.local.kernels.jit import Array, Record, inlined, kernel, signed, step
from schedport_solvers.local.kernels.lines.pricing import (
    LATENESS_PRICE,
    TIE_NOISE,
    cheapest_place,
    price_of_reach,
)
from schedport_solvers.local.kernels.lines.shop import BY_TAILS, PLAIN, Orders, Shop, put, remove
from schedport_solvers.local.kernels.lines.timing import NOTHING, closing_cost, tail_line, time_line
from schedport_solvers.local.kernels.modes import Catalogue
from schedport_solvers.local.kernels.permutation import best_place, fill_ends, fill_tails
from schedport_solvers.local.kernels.thermostat import LEAST_RISE, steered

PROGRESS = np.dtype(
    [(name, np.int64) for name in ("waiting", "idle", "cursor", "best", "least_lateness")]
    + [(name, float) for name in ("energy", "lowest", "kept_energy", "temperature", "share", "balance")]
)
"""The first `waiting` jobs of the queue are out. The descent is at `cursor` in the queue, has this `energy`,
and has not been below its `lowest` for `idle` steps. An *energy* is a cost, with prices for lateness and for
the mean line."""

_FEWEST_REMOVED, _MOST_REMOVED = 2, 5

QUEUE, KEPT, BEST = range(3)
"""The rows of the memory: the jobs in some order, and two solutions, as the options of line after line."""


@inlined
def _refresh(catalogue: Catalogue, shop: Shop, orders: Orders, number: int) -> None:
    line = orders.lines[number]
    if shop.pricing == PLAIN:
        fill_ends(shop.lengths, orders.rows[number], line.timed, line.count, orders.ends[number])
        line.timed, reach = line.count, orders.ends[number, line.count, -1]
    else:
        time_line(catalogue, shop, orders, number, line.count)
        reach = orders.sums[number, line.count].reach
    line.reach = max(reach, shop.floor)


@inlined
def _peak_without(shop: Shop, lines: Array, number: int) -> int:
    peak = shop.floor
    for other in range(len(lines)):
        peak = peak if other == number else max(peak, lines[other].reach)
    return peak


@inlined
def _price(
    catalogue: Catalogue, shop: Shop, orders: Orders, option: int, balance: float, seed: Array
) -> tuple[float, int, int]:
    """Return the price of an option, its best place, and on a plain line the reach with it."""
    number = shop.options[option].line
    peak = _peak_without(shop, orders.lines, number)
    if number < 0:
        return shop.weight * (1 - balance) * peak, 0, 0
    line = orders.lines[number]
    if shop.pricing == PLAIN:
        fill_tails(shop.lengths, orders.rows[number], line.tailed, line.count, orders.tails[number])
        line.tailed = line.count
        reach, place = best_place(
            shop.lengths[option], line.count, orders.ends[number], orders.tails[number], seed
        )
        reach = max(reach, shop.floor)
        return price_of_reach(shop, orders.lines, peak, line.reach, reach, balance), place, reach
    if shop.pricing == BY_TAILS:
        tail_line(catalogue, shop, orders, number)
    price, place = cheapest_place(catalogue, shop, orders, option, peak, balance, seed)
    return price, place, 0


@inlined
def _insert(
    catalogue: Catalogue, shop: Shop, orders: Orders, job: int, is_whim: bool, balance: float, seed: Array
) -> None:
    """Give a job its best option, or on a whim any, at the best place."""
    for number in range(len(orders.lines)):
        _refresh(catalogue, shop, orders, number)
    first, end = shop.first_options[job], shop.first_options[job + 1]
    if is_whim:
        first += below(seed, end - first)
        end = first + 1
    best, chosen, found, best_reach = inf, first, 0, 0
    for option in range(first, end):
        price, place, reach = _price(catalogue, shop, orders, option, balance, seed)
        price += shop.options[option].cost + fraction(seed) * TIE_NOISE
        if price < best:
            best, chosen, found, best_reach = price, option, place, reach
    put(shop, orders, chosen, found)
    number = shop.options[chosen].line
    if number >= 0 and shop.pricing == PLAIN:
        orders.lines[number].reach = best_reach
    elif number >= 0:
        _refresh(catalogue, shop, orders, number)


@inlined
def _totals(catalogue: Catalogue, shop: Shop, orders: Orders) -> tuple[int, int, float]:
    """Return the cost, the lateness, and by how much the mean line falls short of the peak."""
    peak = _peak_without(shop, orders.lines, signed(NOTHING))
    cost, lateness, slack = shop.weight * peak, 0, 0.0
    for option in orders.chosen:
        cost += shop.options[option].cost
    for number, line in enumerate(orders.lines):
        slack += (peak - line.reach) / len(orders.lines)
        if shop.pricing != PLAIN and line.count:
            sums, last = orders.sums[number, line.count], orders.rows[number, line.count - 1]
            cost += sums.cost + closing_cost(catalogue, shop, last, line.stages)
            lateness += sums.lateness
    return cost, lateness, slack


@step
def _store(shop: Shop, orders: Orders, solution: Array) -> None:
    size = 0
    for number, line in enumerate(orders.lines):
        for place in range(line.count):
            solution[size] = orders.rows[number, place]
            size += 1
    for option in orders.chosen:
        if shop.options[option].line < 0:
            solution[size] = option
            size += 1


@kernel
def restore(shop: Shop, orders: Orders, solution: Array) -> None:
    """Put these options on the lines, in this order, in place of all that was there."""
    for line in orders.lines:
        line.count = line.timed = line.tailed = 0
        line.reach = shop.floor
    for option in solution:
        put(shop, orders, option, orders.lines[shop.options[option].line].count)


@inlined
def _iterate(shop: Shop, orders: Orders, progress: Record, memory: Array, seed: Array) -> None:
    """Keep the end of a descent or go back, and take some jobs out."""
    rise = progress.energy - progress.kept_energy
    is_kept = rise <= -progress.temperature * log(fraction(seed))
    if LEAST_RISE < rise < LATENESS_PRICE / 2:
        progress.temperature = steered(progress.temperature or rise / 4, progress.share, is_kept)
    if is_kept:
        progress.kept_energy = progress.energy
        _store(shop, orders, memory[KEPT])
    else:
        restore(shop, orders, memory[KEPT])
    queue = memory[QUEUE]
    for index in range(len(queue)):
        other = below(seed, index + 1)
        queue[index], queue[other] = queue[other], queue[index]
    progress.waiting = min(_FEWEST_REMOVED + below(seed, _MOST_REMOVED - _FEWEST_REMOVED + 1), len(queue))
    progress.lowest, progress.idle, progress.cursor = inf, 0, progress.waiting
    for index in range(progress.waiting):
        remove(shop, orders, queue[index])


@kernel
def search(
    catalogue: Catalogue, shop: Shop, orders: Orders, state: Array, memory: Array, count: int, seed: Array
) -> None:
    """Make `count` insertions. A valid solution that beats `best` is stored in the memory."""
    progress, queue = state[0], memory[QUEUE]
    balance = progress.balance
    for _ in range(count):
        if progress.idle >= len(queue):
            _iterate(shop, orders, progress, memory, seed)
        is_whim = progress.waiting > 0 and progress.kept_energy < inf and below(seed, 4) == 0
        if progress.waiting:
            progress.waiting -= 1
            job = queue[progress.waiting]
        else:
            progress.cursor = (progress.cursor + 1) % len(queue)
            job = queue[progress.cursor]
            remove(shop, orders, job)
        _insert(catalogue, shop, orders, job, is_whim, balance, seed)
        if progress.waiting:
            continue
        cost, lateness, slack = _totals(catalogue, shop, orders)
        progress.least_lateness = min(progress.least_lateness, lateness)
        if cost < progress.best and not lateness:
            progress.best = cost
            _store(shop, orders, memory[BEST])
        energy = cost + LATENESS_PRICE * lateness - balance * shop.weight * slack
        progress.idle = 0 if energy < progress.lowest - LEAST_RISE else progress.idle + 1
        progress.lowest, progress.energy = min(energy, progress.lowest), energy


@kernel
def write_times(catalogue: Catalogue, shop: Shop, orders: Orders, solution: Array) -> None:
    """Write the lines' tasks into the rows of a `Solution`, with modes by their numbers in the catalogue."""
    for number, line in enumerate(orders.lines):
        for place in range(line.count):
            time_line(catalogue, shop, orders, number, place + 1)
            for stage in range(line.stages):
                mode = shop.parts[orders.rows[number, place], stage].mode
                task = catalogue.modes[mode].task
                solution[0, task], solution[1, task] = orders.times[0, stage], orders.times[1, stage]
                solution[2, task], solution[3, task] = mode, place
