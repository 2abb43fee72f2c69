"""The loop of moves, and the rule by which they are kept.

While tasks are missing, cost does not count. A move is then kept if the
missing tasks are fewer, or have been missing less often, so that the hard ones get their places first.
"""

from math import inf, log
from typing import NamedTuple

import numpy as np

from schedport_solvers.local.kernels.chance import fraction
from schedport_solvers.local.kernels.jit import Array, inlined, kernel, signed, step
from schedport_solvers.local.kernels.modes import Catalogue
from schedport_solvers.local.kernels.routes.chains import follow_chain
from schedport_solvers.local.kernels.routes.insertion import recreate
from schedport_solvers.local.kernels.routes.plan import MISSING, TOUCHED, Plan, set_mode, settle, touch
from schedport_solvers.local.kernels.routes.ruin import route_of, ruin
from schedport_solvers.local.kernels.routes.segments import swap_segments
from schedport_solvers.local.kernels.routes.timing import time_backward, time_forward, update_peaks
from schedport_solvers.local.kernels.thermostat import LEAST_RISE, steered

RUIN, SWAP, CHAIN = range(3)
TURN = np.dtype(
    [("move", np.int64), ("count", np.int64)]
    + [(name, float) for name in ("temperature", "share", "balance", "thrift", "time_price")]
)


class Hints(NamedTuple):
    """Two tables of the tasks that are nearest to each task, and a row of `keys` for each way to sort."""

    neighbours: Array
    followers: Array
    keys: Array


@step
def _costs(machines: Array, plan: Plan, balance: float) -> tuple[int, float]:
    """Return the cost, and what changes if the mean of its routes stands in for this part of each peak."""
    update_peaks(machines, plan.routes, plan.peaks)
    cost, extra = plan.totals[0].mode_cost, 0.0
    for peak in plan.peaks:
        cost += peak.weight * peak.value
    for number in range(len(plan.routes)):
        cost += plan.routes[number].cost
        if machines[number].peak >= 0:
            peak = plan.peaks[machines[number].peak]
            extra += balance * peak.weight * (plan.routes[number].reach - peak.value) / peak.routes
    return cost, extra


@step
def _note_best(modes: Array, plan: Plan, cost: int, best: Array) -> None:
    totals = plan.totals[0]
    if totals.missing or cost >= totals.best:
        return
    totals.best = cost
    for number, task in enumerate(plan.tasks):
        visit, is_present = plan.visits[task.slot], route_of(modes, task) >= 0
        best[0, number], best[1, number] = visit.start * is_present, visit.end * is_present
        best[2, number], best[3, number] = task.mode - task.first_mode, task.slot


@inlined
def _eases_absences(tasks: Array) -> bool:
    change = 0
    for task in tasks:
        is_missing, was_missing = signed(task.mode == MISSING), signed(task.kept_mode == MISSING)
        change += task.absences * (is_missing - was_missing)
        task.absences += was_missing
    return change <= 0


@kernel
def restart(catalogue: Catalogue, plan: Plan, chosen: Array) -> None:
    """Make a plan of these modes, which come in the order of their routes. Other tasks are missing."""
    modes = catalogue.modes
    for task in range(len(plan.tasks)):
        set_mode(modes, plan, task, signed(MISSING))
    for number in range(len(plan.routes)):
        touch(plan, number)
        plan.routes[number].count = 0
    for mode in chosen:
        set_mode(modes, plan, modes[mode].task, mode)
        if modes[mode].machine >= 0:
            route = plan.routes[modes[mode].machine]
            route.count += 1
            plan.visits[route.first + route.count].mode = mode
    for number in range(len(plan.routes)):
        time_forward(catalogue, plan, number, plan.routes[number].first + 1)
        time_backward(catalogue, plan, number)
    settle(modes, plan, signed(1) > 0)  # a literal would compile `settle` a second time


@kernel
def anneal(
    catalogue: Catalogue, plan: Plan, hints: Hints, turns: Array, scratch: Array, best: Array, seed: Array
) -> None:
    """Try `turn.count` moves of the kind `turn.move`. A `turn.share` of 0 leaves the temperature as it is.

    Only ruin is allowed while tasks are missing. A plan that beats `totals.best` is written to `best`, as the
    rows of a `Solution`.
    """
    modes, totals, turn = catalogue.modes, plan.totals[0], turns[0]
    cost, extra = _costs(catalogue.machines, plan, turn.balance)
    _note_best(modes, plan, cost, best)
    for _ in range(turn.count):
        missing, allowance = totals.missing, -turn.temperature * log(fraction(seed))
        if turn.move == RUIN:
            ruin(catalogue, plan, hints.neighbours, seed)
            recreate(catalogue, plan, hints.keys, turn, seed)
            is_kept = totals.missing == 0
        elif turn.move == SWAP:
            limit = inf if len(plan.peaks) else allowance  # a lower peak may pay for dearer routes
            is_kept = swap_segments(catalogue, plan, hints.neighbours, limit, seed)
            if not totals.touched:
                continue
        else:
            is_kept = follow_chain(catalogue, plan, hints.followers, scratch, allowance, seed)
        new_cost, new_extra, is_worse = cost, extra, turn.move == CHAIN
        if is_kept or missing:
            new_cost, new_extra = _costs(catalogue.machines, plan, turn.balance)
            _note_best(modes, plan, new_cost, best)
            rise = new_cost - cost + (new_extra - extra)
            is_kept, is_worse = rise <= allowance, rise > LEAST_RISE
        if missing:
            is_kept = _eases_absences(plan.tasks) or totals.missing < missing
        elif is_worse and turn.share:
            turn.temperature = steered(turn.temperature or float(new_cost - cost), turn.share, is_kept)
        if is_kept:
            cost, extra = new_cost, new_extra
            for index in range(totals.touched):
                time_backward(catalogue, plan, plan.lists[TOUCHED, index])
        settle(modes, plan, is_kept)
    totals.cost = cost
