"""Changes to the list, the batches and the modes. They leave the times alone."""

from schedport_solvers.local.kernels.batches.layout import AFTER, BEFORE, Batching, Plan
from schedport_solvers.local.kernels.general.budgets import respend
from schedport_solvers.local.kernels.general.layout import NOTHING, Tables
from schedport_solvers.local.kernels.jit import Record, inlined, signed, step, unsigned

IN_THE_WAY, TIED, ALL = range(3)
"""Which of its partners a task brings along."""


@inlined
def node_at(plan: Plan, place: int) -> Record:
    return plan.nodes[plan.order[unsigned(place)]]


@inlined
def batch_first(plan: Plan, place: int) -> int:
    """Return the first place of the batch at this place."""
    batch = node_at(plan, place).batch
    while place > 0 and node_at(plan, place - 1).batch == batch:
        place -= 1
    return place


@inlined
def batch_end(plan: Plan, place: int) -> int:
    """Return the place after the batch at this place."""
    batch = node_at(plan, place).batch
    while place < len(plan.order) and node_at(plan, place).batch == batch:
        place += 1
    return place


@inlined
def has_room(batching: Batching, plan: Plan, first: int, end: int, coming: int, leaving: int) -> bool:
    """Whether a batch keeps its capacities when one mode comes and one leaves. Each may be `NOTHING`."""
    loads, line, fits = batching.loads, batching.ways[node_at(plan, first).mode].line, True
    for column in range(loads.shape[1]):
        load = loads[coming, column] - loads[leaving, column]
        for place in range(first, end):
            load += loads[node_at(plan, place).mode, column]
        fits &= load <= batching.capacities[unsigned(line), column]
    return fits


@inlined
def _touch(plan: Plan, first: int, end: int) -> None:
    totals = plan.totals[0]
    totals.first, totals.last = min(totals.first, first), max(totals.last, end)


@inlined
def set_mode(tables: Tables, plan: Plan, node: Record, mode: int) -> None:
    if mode == node.mode:
        return
    _touch(plan, node.place, node.place + 1)
    if len(plan.budgets):
        old, new = tables.modes[node.mode], tables.modes[unsigned(mode)]
        plan.totals[0].fault += respend(tables.spending, plan.budgets, old, new)
    node.mode = mode


@inlined
def _put(plan: Plan, task: int, place: int) -> None:
    plan.order[unsigned(place)], plan.nodes[unsigned(task)].place = task, place


@inlined
def trade_places(plan: Plan, one: int, other: int) -> None:
    """Each of the two tasks takes the other's place, in the other's batch."""
    first, second = plan.nodes[unsigned(one)], plan.nodes[unsigned(other)]
    here, there = first.place, second.place
    _touch(plan, min(here, there), max(here, there) + 1)
    _put(plan, one, there)
    _put(plan, other, here)
    first.batch, second.batch = second.batch, first.batch


@inlined
def leave_batch(plan: Plan, task: int) -> None:
    """Make the task a batch of its own, right after the one that it was in."""
    node, totals = plan.nodes[unsigned(task)], plan.totals[0]
    end = batch_end(plan, node.place)
    _touch(plan, batch_first(plan, node.place), end)
    trade_places(plan, task, plan.order[unsigned(end - 1)])
    totals.batches += 1
    node.batch = totals.batches


@inlined
def shift_batch(plan: Plan, task: int, target: int) -> None:
    """Put the task's batch before the one at the target place, or last if that is past the list."""
    order, place = plan.order, signed(plan.nodes[unsigned(task)].place)
    first, end = batch_first(plan, place), batch_end(plan, place)
    target, size = batch_first(plan, max(target, 0)) if target < len(order) else len(order), end - first
    if first <= target <= end:
        return
    _touch(plan, min(first, target), max(end, target))
    for index in range(size):
        plan.spare[index] = order[unsigned(first + index)]
    for place in range(first - 1, target - 1, -1):
        _put(plan, order[unsigned(place)], place + size)
    for place in range(end, target):
        _put(plan, order[unsigned(place)], place - size)
    for index in range(size):
        _put(plan, plan.spare[index], index + (target if target < first else target - size))


@inlined
def _queue_partners(
    batching: Batching, plan: Plan, place: int, side: int, which: int, since: int, size: int
) -> int:
    """Add those partners of the task at a place that are to follow it. Return the queue's new size.

    The queue is kept farthest first from `since` on, so that they keep their order among themselves.
    """
    task, nodes, queue = plan.order[unsigned(place)], plan.nodes, plan.queue
    for index in range(batching.first_partners[task], batching.first_partners[task + 1]):
        partner = batching.partners[index]
        other = nodes[partner.task]
        is_invited = which + partner.is_tied >= ALL and batching.ways[other.mode].state == NOTHING
        if partner.side == side and is_invited:
            other.is_free = 1
            _touch(plan, other.place, other.place + 1)
        if partner.side == side and size < len(queue) and (is_invited or side * (other.place - place) < 0):
            position = size
            while position > since and side * (other.place - nodes[queue[position - 1]].place) > 0:
                queue[position] = queue[position - 1]
                position -= 1
            queue[position], size = partner.task, size + 1
    return size


@inlined
def _place_when_over(plan: Plan, node: Record, which: int) -> int:
    """Guess where in the list a task that has moved is over, from the old times of its new neighbours.

    What follows a long task would hold its machine back if it stood right after it.
    """
    place = batch_end(plan, signed(node.place))
    if which == IN_THE_WAY:
        return place
    while place < len(plan.order) and node_at(plan, place).is_free:  # it has moved too
        place += 1
    if place < len(plan.order):
        over = node_at(plan, place).start + node.end - node.start
        while place < len(plan.order) and (node_at(plan, place).start < over or node_at(plan, place).is_free):
            place += 1
    return place


@step
def bring_along(batching: Batching, plan: Plan, task: int, is_whole_batch: bool, which: int) -> None:
    """Put partners of a task that has moved, or of its whole batch, right beside it, and theirs beside them.

    If they are too many, the list is left out of order, and timing finds it broken.
    """
    for side in range(BEFORE, AFTER + 1, 2):
        plan.queue[0], head, size = task, 0, 1
        while head < size:
            leader, since = plan.nodes[plan.queue[head]], size
            first, end = signed(leader.place), leader.place + 1
            if head or is_whole_batch:
                first, end = batch_first(plan, first), batch_end(plan, first)
            for place in range(first, end):
                size = _queue_partners(batching, plan, place, side, which, since, size)
            for index in range(since, size):
                target = signed(leader.place) if side == BEFORE else _place_when_over(plan, leader, which)
                shift_batch(plan, plan.queue[index], target)
            head += 1
