"""The times and the cost of a route. This is exact, while the moves may go by estimates."""

from schedport_solvers.local.kernels.jit import Array, Record, inlined, step, unsigned
from schedport_solvers.local.kernels.modes import (
    ENDLESS,
    Catalogue,
    earliest_times,
    is_in_time,
    reach_of,
    succession,
    time_cost,
)
from schedport_solvers.local.kernels.routes.plan import Plan, take_out


@inlined
def _ready_time(successions: Array, machine: Record, visits: Array, first: int, last: int, kind: int) -> int:
    """Return when the setups from the visits up to slot `last` let a task of this type start."""
    before = visits[unsigned(last)]
    ready: int = before.end + succession(successions, machine, before.type, kind).setup
    while last > first + 1 and visits[unsigned(last - 1)].end + machine.memory > ready:
        last -= 1
        before = visits[unsigned(last)]
        ready = max(ready, before.end + succession(successions, machine, before.type, kind).setup)
    return ready


@step
def time_forward(catalogue: Catalogue, plan: Plan, number: int, since: int) -> None:
    """Start each visit from slot `since` on as early as it can, and close the gaps of tasks taken out.

    A visit that comes too late is taken out too. So a route is always valid, whatever a move did to it.
    """
    route, machine, visits = plan.routes[number], catalogue.machines[number], plan.visits
    last = since - 1
    for slot in range(since, route.first + route.count + 1):
        chosen = visits[unsigned(slot)].mode
        mode = catalogue.modes[unsigned(chosen)]
        task = plan.tasks[unsigned(mode.task)]
        if task.mode != chosen:
            continue
        ready = _ready_time(catalogue.successions, machine, visits, route.first, last, mode.type)
        start, end = earliest_times(catalogue, mode, ready)
        if not is_in_time(mode, start, end):
            take_out(catalogue.modes, plan, mode.task)
            continue
        before, visit = visits[unsigned(last)], visits[unsigned(last + 1)]
        visit.mode, visit.type, visit.start, visit.end = chosen, mode.type, start, end
        visit.time_cost = time_cost(catalogue.dues, mode, start, end)
        visit.paid = before.paid + visit.time_cost
        visit.paid += succession(catalogue.successions, machine, before.type, mode.type).cost
        visit.reached = max(before.reached, reach_of(mode, start, end))
        last += 1
        task.slot = last
    final = visits[last]
    route.count, route.reach = last - route.first, max(final.reached, route.least_reach)
    route.cost = final.paid + succession(catalogue.successions, machine, final.type, 0).cost


@inlined
def _slope(dues: Array, mode: Record, visit: Record) -> int:
    slope = 0
    for index in range(mode.first_due, mode.end_due):
        due = dues[unsigned(index)]
        slope += due.tardy if (visit.end if due.at_end else visit.start) >= due.time else 0
    return slope


@step
def time_backward(catalogue: Catalogue, plan: Plan, number: int) -> None:
    """Sum up, in each visit of a timed route, what a delay would do from there on."""
    route, machine = plan.routes[number], catalogue.machines[number]
    after = plan.visits[route.first + route.count + 1]
    after.type, after.slope, after.start, after.latest = 0, 0, ENDLESS, ENDLESS
    after.tail, after.floor = -ENDLESS, -ENDLESS
    for slot in range(route.first + route.count, route.first, -1):
        visit = plan.visits[unsigned(slot)]
        mode = catalogue.modes[unsigned(visit.mode)]
        setup = succession(catalogue.successions, machine, visit.type, after.type).setup
        visit.latest = min(mode.latest, after.latest - setup - mode.length)
        visit.slope = 0
        if mode.is_plain:
            passed_on = after.slope if visit.end + setup == after.start else 0
            visit.slope = passed_on + _slope(catalogue.dues, mode, visit)
        if machine.peak >= 0:
            length = visit.end - visit.start
            visit.tail = max(reach_of(mode, 0, length), length + setup + after.tail)
            visit.floor = max(after.floor, mode.release + visit.tail)
        after = visit


@step
def update_peaks(machines: Array, routes: Array, peaks: Array) -> None:
    for peak in peaks:
        peak.value = peak.floor
    for number in range(len(routes) if len(peaks) else 0):
        if machines[number].peak >= 0:
            peak = peaks[machines[number].peak]
            peak.value = max(peak.value, routes[number].reach)
