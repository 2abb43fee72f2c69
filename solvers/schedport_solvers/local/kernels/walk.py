"""Annealing on orders and modes, with forward-backward justification (Valls, Ballestín and Quintanilla)."""

from math import log
from typing import NamedTuple

from schedport_solvers.local.kernels.chance import below, fraction
from schedport_solvers.local.kernels.generation import (
    Project,
    added_excess,
    change_mode,
    count_spending,
    generate,
)
from schedport_solvers.local.kernels.jit import Array, Record, kernel, step
from schedport_solvers.local.kernels.layout import record
from schedport_solvers.local.kernels.orders import drag_task, shift_task, slide_chain, sort_by_keys
from schedport_solvers.local.kernels.pricing import Prices, price

WALK_RUN = record(wide="patience most_steps enough justifies heat drags steps idle violation cost")
"""A run ends after `patience` steps without a new best, after `most_steps`, or at a cost of `enough`.

In per cent, `heat` is the temperature against the mean worsening of a step, and `drags` the share of steps
that move a task together with its chain.
"""

_MOST_SHIFTS = 3
_ONE_PASS, _THREE_PASSES = 0.05, 0.25
"""Thresholds of a draw. The other steps change the backward order, and take two passes."""


class Plan(NamedTuple):
    order: Array
    modes: Array
    starts: Array


class Scratch(NamedTuple):
    current: Plan
    trial: Plan
    flexible: Array
    """The tasks that have several modes."""
    keys: Array
    marked: Array
    seed: Array


@step
def _copy(source: Plan, copy: Plan) -> None:
    for index in range(len(source.order)):
        copy.order[index] = source.order[index]
        copy.modes[index] = source.modes[index]
        copy.starts[index] = source.starts[index]


@step
def _turn(project: Project, plan: Plan, keys: Array) -> None:
    """Order the tasks by falling end, for the project in the opposite direction."""
    order = plan.order
    for task in range(len(order)):
        keys[task] = -plan.starts[task] - project.modes[plan.modes[task]].span
    for index in range(len(order) // 2):
        order[index], order[len(order) - 1 - index] = order[len(order) - 1 - index], order[index]
    sort_by_keys(order, keys, project.tasks, project.links)


@step
def _change_modes(project: Project, scratch: Scratch) -> None:
    """Give a task another mode, then others too where that mends a budget."""
    modes, excess = scratch.trial.modes, 0
    for attempt in range(1 + 2 * len(scratch.flexible)):
        task = scratch.flexible[below(scratch.seed, len(scratch.flexible))]
        first = project.tasks[task].first_mode + 0
        count = project.tasks[task].end_mode - first
        mode = first + (modes[task] - first + 1 + below(scratch.seed, count - 1)) % count
        added = added_excess(project, modes[task] + 0, mode)
        if attempt == 0 or added < 0:
            change_mode(project, modes, task, mode)
            excess += added
        if excess <= 0:
            return


@step
def _mutate(project: Project, scratch: Scratch, run: Record) -> None:
    order, seed = scratch.trial.order, scratch.seed
    if run.drags and below(seed, 100) < run.drags:
        position, reach = below(seed, len(order)), 1 + below(seed, len(order)) // 2
        offset = below(seed, 2 * reach) - reach
        if fraction(seed) < 0.5:
            slide_chain(order, position, offset, project.tasks, project.links, scratch.keys)
        else:
            drag_task(order, position, max(-1, position + offset), project.tasks, project.links, scratch.keys)
        return
    shifts = 1 + below(seed, _MOST_SHIFTS)
    if len(scratch.flexible) and fraction(seed) < 0.5:
        _change_modes(project, scratch)
        shifts -= 1
    for _ in range(shifts):
        shift_task(order, below(seed, len(order)), project.tasks, project.links, scratch.marked, seed)


@step
def _neighbour(forward: Project, backward: Project, scratch: Scratch, run: Record, is_first: bool) -> int:
    """Make `scratch.trial` a neighbour of the current plan. Return its lateness."""
    trial, seed = scratch.trial, scratch.seed
    _copy(scratch.current, trial)
    count_spending(forward, trial.modes)
    draw = fraction(seed)
    greed = 0.0 if draw < 0.4 or not len(scratch.flexible) else 0.2 if draw < 0.6 else 1.0
    # Some steps go without justification, which rules out schedules that deadlines may call for.
    draw = fraction(seed)
    passes = 1 if not run.justifies or draw < _ONE_PASS else 3 if is_first or draw < _THREE_PASSES else 2
    lateness = 0
    for remaining in range(passes, 0, -1):
        project = forward if remaining % 2 else backward
        if remaining < passes or remaining == 2:
            _turn(project, trial, scratch.keys)
        if remaining == passes and not is_first:
            _mutate(project, scratch, run)
        # The first pass keeps the modes, or it would undo their mutation.
        keeps_modes = remaining == passes and passes > 1
        lateness = generate(
            project, trial.order, trial.modes, trial.starts, 0.0 if keeps_modes else greed, seed
        )
    return lateness


@kernel
def walk(
    forward: Project,
    backward: Project,
    prices: Prices,
    scratch: Scratch,
    runs: Array,
    best: Plan,
    stop: Array,
) -> None:
    """Search from the order and modes of `best`, and replace it by the best found."""
    run, current, trial = runs[0], scratch.current, scratch.trial
    violation = generate(forward, best.order, best.modes, best.starts, 0.0, scratch.seed)
    violation += count_spending(forward, best.modes)
    cost = price(prices, best.modes, best.starts)
    run.violation, run.cost, run.steps, run.idle = violation, cost, 0, 0
    _copy(best, current)
    worsening = 0.0
    while run.idle < run.patience and run.steps < run.most_steps and not stop[0]:
        if run.violation == 0 and run.cost <= run.enough:
            return
        new_violation = _neighbour(forward, backward, scratch, run, run.steps == 0)
        new_violation += count_spending(forward, trial.modes)
        new_cost = price(prices, trial.modes, trial.starts)
        run.steps += 1
        run.idle += 1
        if new_violation == violation and new_cost > cost:
            worsening += (new_cost - cost - worsening) / min(run.steps, 50)
        allowance = -log(fraction(scratch.seed)) * worsening * run.heat / 100
        # While limits are broken, the cost must not get in the way of mending them.
        if new_violation > violation or (new_violation == violation == 0 and new_cost - cost > allowance):
            continue
        violation, cost = new_violation, new_cost
        for task in range(len(trial.order)):
            scratch.keys[task] = trial.starts[task]
        sort_by_keys(trial.order, scratch.keys, forward.tasks, forward.links)
        _copy(trial, current)
        if violation < run.violation or (violation == run.violation and cost <= run.cost):
            run.idle = run.idle if violation == run.violation and cost == run.cost else 0
            run.violation, run.cost = violation, cost
            _copy(trial, best)
