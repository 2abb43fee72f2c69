"""Time the changeover in the gap before a task, when that task is timed.

The tasks whose changeovers share a crew form a ring, in the order of the list. Each takes from the one before
it the times from which the members of the crew are free, and hands them on. So a change ripples along that
ring too.
"""

from schedport_solvers.local.kernels.general.earliest import first_times
from schedport_solvers.local.kernels.general.layout import ENDLESS, NOTHING
from schedport_solvers.local.kernels.general.pricing import lateness
from schedport_solvers.local.kernels.jit import Array, inlined, unsigned
from schedport_solvers.local.kernels.ripple.layout import CREW, END, START, SUBJECT, Plan


@inlined
def copy_change(source: Array, row: int, target: Array, target_row: int) -> None:
    for column in range(source.shape[1]):
        target[target_row, column] = source[row, column]


@inlined
def _engage(changes: Array, task: int, size: int, heads: int) -> None:
    """Give the changeover those members who became free last before it, and keep the times in order."""
    start, end, column = changes[task, START], changes[task, END], CREW + heads
    while column < CREW + size and changes[task, unsigned(column)] <= start:
        column += 1
    while column < CREW + size and changes[task, unsigned(column)] < end:
        changes[task, unsigned(column - heads)] = changes[task, unsigned(column)]
        column += 1
    for engaged in range(column - heads, column):
        changes[task, unsigned(engaged)] = end


@inlined
def time_changeover(plan: Plan, task: int) -> tuple[int, int]:
    """Return when the changeover before a task ends, and how late it is. Both are 0 if there is none."""
    tables, changes, node = plan.changeovers, plan.changes, plan.nodes[task]
    duty = tables.duties[node.mode]
    changes[task, SUBJECT] = NOTHING
    if duty.seat == NOTHING:
        return 0, 0
    for column in range(CREW, CREW + duty.crew_size):
        handed_by = plan.seats[plan.seats[node.end_seat - 1].before].task
        changes[task, unsigned(column)] = changes[handed_by, unsigned(column)]

    seat = plan.seats[unsigned(node.first_seat + duty.seat)]
    earlier = plan.seats[seat.before]
    owner = tables.duties[plan.nodes[earlier.task].mode] if duty.is_trailing else duty
    if owner.subject == NOTHING or (duty.is_trailing and seat.before == seat.line):
        return 0, 0
    neighbour_type = seat.type if duty.is_trailing else earlier.type
    variant = tables.variants[unsigned(tables.numbers[unsigned(owner.variants + neighbour_type)])]
    start = max(plan.nodes[earlier.task].end, variant.earliest_start)
    needs_crew = owner.heads > 0 and (variant.shortest > 0 or variant.work > 0)
    if needs_crew:
        is_enough = owner.heads <= duty.crew_size
        start = max(start, changes[task, unsigned(CREW + owner.heads - 1)]) if is_enough else ENDLESS
        needs_crew = is_enough
    start, end = first_times(tables.numbers, variant, start, variant.earliest_end)
    changes[task, SUBJECT], changes[task, START], changes[task, END] = owner.subject, start, end
    if needs_crew:
        _engage(changes, task, duty.crew_size, owner.heads)
    return end, lateness(variant, start, end)


@inlined
def has_crew_changed(plan: Plan, task: int, old_row: int) -> bool:
    has_changed = False
    for column in range(CREW, plan.changes.shape[1]):
        has_changed |= plan.changes[task, column] != plan.old_changes[old_row, column]
    return has_changed
