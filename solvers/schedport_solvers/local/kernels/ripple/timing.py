"""Follow a change down the list, and give each disturbed task its earliest times."""

from typing import Any

from numba.cpython.unsafe import numbers as bits

from schedport_solvers.local.kernels.general.earliest import first_times, holds, hull, setup_between
from schedport_solvers.local.kernels.general.layout import Tables
from schedport_solvers.local.kernels.general.pricing import lateness, peaks_cost, time_at, time_costs
from schedport_solvers.local.kernels.jit import Record, inlined, signed, unsigned
from schedport_solvers.local.kernels.ripple.changeovers import copy_change, has_crew_changed, time_changeover
from schedport_solvers.local.kernels.ripple.layout import Plan, Terms

_trailing_zeros: Any = bits.trailing_zeros


@inlined
def score(totals: Record, terms: Terms) -> float:
    """Return the cost, plus the priced sums that guide the search where the cost is flat."""
    guide = terms.busy_price * totals.busy + terms.end_price * totals.ends
    return float(totals.cost + terms.fault_price * totals.fault + guide)


@inlined
def disturb(plan: Plan, task: int) -> None:
    """Have a task timed again, unless it is the node that stands for none."""
    if task < len(plan.order):
        place = plan.nodes[task].place
        plan.disturbed[unsigned(place >> 6)] |= 1 << (place & 63)


@inlined
def _after_distant_setups(tables: Tables, plan: Plan, seat: Record, start: int) -> int:
    line, earlier = plan.lines[seat.line], seat.before
    while earlier != seat.line:
        other = plan.seats[earlier]
        end = plan.nodes[other.task].end
        if end + seat.memory <= start:
            break
        start = max(start, end + setup_between(tables.numbers, line, other.type, seat.type))
        earlier = other.before
    return start


@inlined
def _disturb_distant(plan: Plan, seat: Record, end: int) -> None:
    """Disturb the later tasks of a machine that a setup from this end could hold back."""
    later, until = seat.after, end + seat.memory
    while later != seat.line and plan.nodes[plan.seats[later].task].start <= until:
        disturb(plan, plan.seats[later].task)
        later = plan.seats[later].after


@inlined
def _earliest_times(tables: Tables, plan: Plan, task: int, mode: Record, start: int) -> tuple[int, int]:
    nodes, node = plan.nodes, plan.nodes[task]
    start, end = max(start, mode.earliest_start), mode.earliest_end
    for index in range(tables.tasks[task].first_link, tables.tasks[task].end_link):
        link = tables.links[index]
        other = nodes[link.other]
        if holds(tables, link, node, other):
            time = time_at(other, link.other_side) + link.delay
            start, end = (start, max(end, time)) if link.own_side else (max(start, time), end)
    for number in range(node.first_seat, node.end_seat):
        seat = plan.seats[number]
        if seat.line < plan.changeovers.first_crew:
            start = max(start, nodes[plan.seats[seat.before].task].end + seat.gap)
        if seat.memory:
            start = _after_distant_setups(tables, plan, seat, start)
    return first_times(tables.numbers, mode, start, end)


@inlined
def _retime(tables: Tables, plan: Plan, task: int) -> None:
    node, totals = plan.nodes[task], plan.totals[0]
    mode = tables.modes[node.mode]
    start, end, fault = node.start, node.end, 0  # an absent task keeps its times, and so its place
    ready, row = 0, unsigned(totals.timings)
    if plan.changes.shape[1]:
        copy_change(plan.changes, task, plan.old_changes, row)
        ready, fault = time_changeover(plan, task)
    if not mode.is_absent:
        first, last = hull(tables, plan.nodes, task)
        start, end = _earliest_times(tables, plan, task, mode, max(ready, first) if first <= last else ready)
        fault += lateness(mode, start, end) + (start - first + end - last if first <= last else 0)
    old = plan.timings[row]
    old.task, old.start, old.end, old.cost, old.fault = task, node.start, node.end, node.cost, node.fault
    totals.timings += 1
    node.start, node.end, node.fault = start, end, fault
    node.cost = mode.cost + time_costs(tables, tables.tasks[task], node)
    totals.cost += node.cost - old.cost
    totals.fault += fault - old.fault
    totals.ends += node.urgency * (end - old.end)
    has_moved = start != old.start or end != old.end
    for number in range(node.first_seat, node.end_seat):
        seat = plan.seats[number]
        if end != old.end if seat.line < plan.changeovers.first_crew else has_crew_changed(plan, task, row):
            disturb(plan, plan.seats[seat.after].task)
        if seat.memory:
            _disturb_distant(plan, seat, max(end, old.end))
    for index in range(node.first_next, node.end_next if has_moved else node.first_next):
        disturb(plan, plan.nexts[index])


@inlined
def ripple(tables: Tables, plan: Plan, terms: Terms, last_moved: int, limit: float) -> bool:
    """Time the disturbed tasks in the order of the list. Return whether the score is within the limit.

    Past the place of the last task that moved, a score far above the limit ends the work early.
    """
    totals, is_hopeless = plan.totals[0], False
    for word in range(len(plan.disturbed)):
        while plan.disturbed[word] and not is_hopeless:
            waiting = plan.disturbed[word]
            place = 64 * word + signed(_trailing_zeros(waiting))
            plan.disturbed[word] = waiting & (waiting - 1)
            _retime(tables, plan, plan.order[unsigned(place)])
            is_hopeless = place >= last_moved and score(totals, terms) > limit + terms.margin
        plan.disturbed[word] = 0
    if is_hopeless:
        return False
    height = peaks_cost(tables, plan.nodes)
    totals.cost += height - totals.height
    totals.height = height
    return score(totals, terms) <= limit


@inlined
def restore_times(plan: Plan, height: int) -> None:
    """Undo `ripple`. `height` is what the peaks cost before."""
    totals = plan.totals[0]
    for index in range(totals.timings):
        old = plan.timings[index]
        node = plan.nodes[old.task]
        totals.cost += old.cost - node.cost
        totals.fault += old.fault - node.fault
        totals.ends += node.urgency * (old.end - node.end)
        node.start, node.end, node.cost, node.fault = old.start, old.end, old.cost, old.fault
        copy_change(plan.old_changes, index, plan.changes, old.task)
    totals.cost += height - totals.height
    totals.height = height
