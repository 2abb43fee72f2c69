"""The state of a search on routes, and how a change is kept or undone.

A route is a row of *slots* in `Plan.visits`: a mark for its beginning, its visits, and a mark for its end.
A move works on `visits` and `routes`, and *touches* each route that it changes. The `kept_` arrays hold the
plan as it was before the move, so that keeping and undoing both copy only the touched routes.

A task without a mode is *missing*. An optional task that is left out is not: it has its absent mode.
"""

from typing import NamedTuple

from schedport_solvers.local.kernels.jit import Array, Record, inlined, signed, step, unsigned
from schedport_solvers.local.kernels.layout import record

MISSING = -1

VISIT = record(wide="mode type start end latest time_cost paid slope reached tail floor")
"""The fields after `end` let an insertion be priced without a walk along the route:

- `latest` is the last start that keeps the deadlines from here on;
- `slope` is the least that each unit of delay costs from here on;
- `paid` is what the visits up to here cost, and `reached` what they ask of the peak;
- those from here on ask for `max(start + tail, floor)`.
"""

ROUTE = record(wide="first count cost reach least_reach is_touched needs_walk")
"""`first` is the slot of its first mark. `reach` is what it asks of its peak, and `least_reach` is that
when it is empty. It `needs_walk` if times cost something, or some mode is not plain."""

TASK = record(wide="first_mode end_mode mode kept_mode slot is_changed is_pinned absences")
"""A pinned task has one mode, and one start or place. `absences` counts the moves that left it missing."""

PEAK = record(wide="weight floor routes value")

TOTALS = record(wide="missing mode_cost pooled changed touched cost best")
"""`pooled`, `changed` and `touched` are the lengths of the lists of those names. `cost` is the plan's when
`anneal` last returned."""


class Plan(NamedTuple):
    tasks: Array
    visits: Array
    kept_visits: Array
    routes: Array
    kept_routes: Array
    peaks: Array
    spending: Array
    budgets: Array
    """What is left of each."""
    lists: Array
    """Rows `POOL`, `CHANGED` and `TOUCHED`: tasks to insert, tasks with a new mode, and routes."""
    totals: Array


POOL, CHANGED, TOUCHED = range(3)


@inlined
def affords(plan: Plan, mode: Record) -> bool:
    is_within = True
    for index in range(mode.first_spending, mode.end_spending):
        spending = plan.spending[unsigned(index)]
        is_within &= spending.amount <= plan.budgets[unsigned(spending.budget)]
    return is_within


@step
def set_mode(modes: Array, plan: Plan, number: int, mode: int) -> None:
    """Give a task a mode, or none, and do the accounts. The routes are left to the caller."""
    task, totals = plan.tasks[number], plan.totals[0]
    if not task.is_changed:
        task.is_changed = 1
        plan.lists[CHANGED, totals.changed] = number
        totals.changed += 1
    for each, sign in ((task.mode, -1), (mode, 1)):
        if each == MISSING:
            totals.missing += sign
            continue
        totals.mode_cost += sign * modes[each].cost
        for index in range(modes[each].first_spending, modes[each].end_spending):
            plan.budgets[plan.spending[index].budget] -= sign * plan.spending[index].amount
    task.mode = mode


@inlined
def take_out(modes: Array, plan: Plan, task: int) -> None:
    """Put a task in the pool. Its visit stays until the route is timed."""
    totals = plan.totals[0]
    set_mode(modes, plan, task, signed(MISSING))
    plan.lists[POOL, totals.pooled] = task
    totals.pooled += 1


@inlined
def touch(plan: Plan, route: int) -> None:
    totals = plan.totals[0]
    if not plan.routes[route].is_touched:
        plan.routes[route].is_touched = 1
        plan.lists[TOUCHED, totals.touched] = route
        totals.touched += 1


@step
def settle(modes: Array, plan: Plan, keep: bool) -> None:
    """End a move: keep all that it changed, or undo it."""
    totals = plan.totals[0]
    for index in range(totals.changed):
        number = plan.lists[CHANGED, index]
        task = plan.tasks[number]
        if not keep and task.mode != task.kept_mode:
            set_mode(modes, plan, number, task.kept_mode)
        task.kept_mode, task.is_changed = task.mode, 0
    source, target = (plan.visits, plan.kept_visits) if keep else (plan.kept_visits, plan.visits)
    for index in range(totals.touched):
        number = plan.lists[TOUCHED, index]
        if not keep:
            plan.routes[number] = plan.kept_routes[number]
        route = plan.routes[number]
        route.is_touched = 0
        plan.kept_routes[number] = route
        for slot in range(route.first, route.first + route.count + 2):
            target[unsigned(slot)] = source[unsigned(slot)]
        for slot in range(route.first + 1, route.first + route.count + 1):
            plan.tasks[unsigned(modes[unsigned(target[unsigned(slot)].mode)].task)].slot = slot
    totals.pooled = totals.changed = totals.touched = 0
