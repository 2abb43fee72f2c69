"""Greedy insertion that overlooks a place now and then (Christiaens and Vanden Berghe, 2020).

A place is tested in constant time against the latest start of the next visit. Only where times have costs,
or modes are not plain, is the delay followed along the route, and only for places that may still be the best.
"""

from math import exp, inf
from typing import NamedTuple

from schedport_solvers.local.kernels.chance import below, fraction
from schedport_solvers.local.kernels.jit import Array, Record, inlined, step, unsigned
from schedport_solvers.local.kernels.modes import (
    Catalogue,
    earliest_times,
    is_in_time,
    reach_of,
    succession,
    time_cost,
)
from schedport_solvers.local.kernels.routes.plan import MISSING, POOL, Plan, affords, set_mode, touch
from schedport_solvers.local.kernels.routes.timing import time_backward, time_forward, update_peaks

_TIE_BREAK = 1e-6
"""Of places that cost the same, the one that takes the least of the machine's time is best."""
_SECOND_CHANCES = 3
"""How many tasks that insertions push out are inserted again in one move."""


class _Habits(NamedTuple):
    """How the tasks of one pool are inserted. They vary, so that one pool can give many plans."""

    blink: float
    """The chance that a place is overlooked."""
    is_eager: bool
    """Whether a task is left out only when it fits nowhere. Some are worth their detour only together."""
    thrift: float
    """The weight of successions. If high it keeps batches together, and if low it lets a task open one."""
    balance: float
    time_price: float
    """What a unit of the machine's time is worth."""


@inlined
def _price_of_delay(
    catalogue: Catalogue, plan: Plan, number: int, slot: int, ready: int, limit: float
) -> float:
    """Return what it costs that the visit in `slot` is ready at another time, or anything from `limit` up."""
    route, machine, price = plan.routes[number], catalogue.machines[number], 0
    for index in range(slot, route.first + route.count + 1):
        visit = plan.visits[unsigned(index)]
        mode = catalogue.modes[unsigned(visit.mode)]
        start, end = earliest_times(catalogue, mode, ready)
        if start == visit.start:
            break
        if not is_in_time(mode, start, end):
            return inf
        if start > visit.start and price + (start - visit.start) * visit.slope >= limit:
            return inf
        price += time_cost(catalogue.dues, mode, start, end) - visit.time_cost
        following = plan.visits[unsigned(index + 1)].type
        ready = end + succession(catalogue.successions, machine, visit.type, following).setup
    return price


@inlined
def _price_of_reach(peak: Record, old: int, new: int, balance: float) -> float:
    """Below the peak a longer route costs nothing, but it leaves less room: `balance` prices that."""
    rise = new - old if peak.routes == 1 and old > peak.floor else max(new - peak.value, 0)
    price: float = peak.weight * ((1 - balance) * rise + balance * (new - old) / peak.routes)
    return price


@inlined
def _best_slot(
    catalogue: Catalogue, plan: Plan, mode: Record, best: float, habits: _Habits, seed: Array
) -> tuple[float, int]:
    """Return the price and the slot of the mode's best place. The slot is -1 unless that beats `best`."""
    number, found = mode.machine, -1
    route, machine = plan.routes[unsigned(number)], catalogue.machines[unsigned(number)]
    for slot in range(route.first + route.count + 1, route.first, -1):  # late places are cheap to price
        before, after = plan.visits[unsigned(slot - 1)], plan.visits[unsigned(slot)]
        if mode.release > after.latest:
            break
        if before.end > mode.latest:
            continue
        into = succession(catalogue.successions, machine, before.type, mode.type)
        onward = succession(catalogue.successions, machine, mode.type, after.type)
        replaced = succession(catalogue.successions, machine, before.type, after.type)
        detour = into.setup + mode.length + onward.setup - replaced.setup
        successions = into.cost + onward.cost - replaced.cost
        price = mode.cost + habits.thrift * successions + habits.time_price * detour
        if price >= best and detour >= 0:
            continue  # only a detour that is quicker than the setup it replaces could save anything
        start, end = earliest_times(catalogue, mode, before.end + into.setup)
        ready = end + onward.setup
        if ready > after.latest or not is_in_time(mode, start, end):
            continue
        if machine.peak >= 0:
            reach = max(before.reached, reach_of(mode, start, end), ready + after.tail, after.floor)
            price += _price_of_reach(
                plan.peaks[machine.peak], route.reach, max(reach, route.least_reach), habits.balance
            )
        if route.needs_walk:
            price += time_cost(catalogue.dues, mode, start, end)
            if ready >= after.start and price + (ready - after.start) * after.slope >= best:
                continue
            price += _price_of_delay(catalogue, plan, number, slot, ready, best - price)
        if price < best and fraction(seed) > habits.blink:
            best, found = price, slot
    return best, found


@step
def _insert(catalogue: Catalogue, plan: Plan, number: int, habits: _Habits, seed: Array) -> None:
    """Give a task its cheapest mode and place."""
    task, best, chosen, place = plan.tasks[number], inf, MISSING, -1
    absence = catalogue.modes[task.end_mode - 1]
    if absence.machine < 0 and affords(plan, absence):
        best, chosen = inf if habits.is_eager else float(absence.cost), task.end_mode - 1
    count = task.end_mode - task.first_mode
    shift = below(seed, count)  # ties go to the mode that is tried first
    for turn in range(shift, shift + count):
        index = task.first_mode + (turn if turn < count else turn - count)
        mode = catalogue.modes[unsigned(index)]
        if mode.machine >= 0 and affords(plan, mode):
            best, slot = _best_slot(catalogue, plan, mode, best, habits, seed)
            if slot >= 0:
                chosen, place = index, slot
    set_mode(catalogue.modes, plan, number, chosen)
    if place < 0:
        return
    machine = catalogue.modes[chosen].machine
    route = plan.routes[machine]
    touch(plan, machine)
    route.count += 1
    for slot in range(route.first + route.count, place, -1):
        plan.visits[unsigned(slot)].mode = plan.visits[unsigned(slot - 1)].mode
    plan.visits[place].mode = chosen
    time_forward(catalogue, plan, machine, place)
    time_backward(catalogue, plan, machine)


@inlined
def _sort_pool(plan: Plan, keys: Array, seed: Array) -> None:
    """Leave the pool in the order of removal, shuffle it, or sort it by one row of the keys."""
    pool, count = plan.lists[POOL], plan.totals[0].pooled
    row = below(seed, len(keys) + 4)
    for index in range(count if row != len(keys) else 0):
        other = below(seed, index + 1)
        pool[index], pool[other] = pool[other], pool[index]
    for index in range(count if row < len(keys) else 0):
        task = pool[index]
        while index and keys[row, pool[index - 1]] > keys[row, task]:
            pool[index] = pool[index - 1]
            index -= 1
        pool[index] = task


@step
def recreate(catalogue: Catalogue, plan: Plan, keys: Array, turn: Record, seed: Array) -> None:
    """Insert the tasks of the pool. Those that fit nowhere stay missing."""
    _sort_pool(plan, keys, seed)
    blink = 0.01 if below(seed, 8) else 0.25
    thrift = exp(3 * fraction(seed) - 1) if below(seed, 2) else 1.0
    if turn.thrift:  # a hop chooses its own
        thrift = turn.thrift
    habits = _Habits(blink, below(seed, 4) == 0, thrift, turn.balance, _TIE_BREAK + turn.time_price)
    for index in range(plan.totals[0].pooled + _SECOND_CHANCES):
        if index < plan.totals[0].pooled:
            update_peaks(catalogue.machines, plan.routes, plan.peaks)
            _insert(catalogue, plan, plan.lists[POOL, index], habits, seed)
