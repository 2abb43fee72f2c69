"""The changes that the annealing tries. Each is about one task, and is written down as a few wishes."""

from schedport_solvers.local.kernels.chance import below
from schedport_solvers.local.kernels.general.layout import NOTHING, Tables
from schedport_solvers.local.kernels.general.picking import any_mode, present_mode
from schedport_solvers.local.kernels.jit import Array, Record, inlined, signed, unsigned
from schedport_solvers.local.kernels.ripple.layout import END, START, SUBJECT, Plan
from schedport_solvers.local.kernels.ripple.listing import seat_before

SHIFT, SWAP, JOIN, JOB, ADMIT, TIDY = range(6)
_FARTHEST_JOIN = 8


@inlined
def _wish(plan: Plan, task: int, mode: int, anchor: int, offset: int) -> None:
    totals = plan.totals[0]
    wish = plan.wishes[unsigned(totals.wishes)]
    wish.task, wish.mode, wish.anchor, wish.offset = task, mode, anchor, offset
    totals.wishes += 1


@inlined
def _mode_on(tables: Tables, seed: Array, task: int, machine: int) -> int:
    """Return a mode of the task that uses the machine, or any mode if none does."""
    row, mode = tables.tasks[task], any_mode(tables, seed, task)
    for _ in range(row.first_mode, row.end_mode):
        for index in range(tables.modes[mode].first_use, tables.modes[mode].end_use):
            if tables.uses[index].line == machine:
                return mode
        mode = unsigned(mode + 1 if mode + 1 < row.end_mode else row.first_mode)
    return mode


@inlined
def _rival(plan: Plan, seed: Array, task: int, use: Record, offset: int, is_alike: bool) -> int:
    """Return another task on the machine of this use, about so many places away, or `NOTHING`."""
    seats, machine = plan.seats, use.line
    number, is_forward = seat_before(plan, machine, plan.nodes[task].place + offset), below(seed, 2)
    if is_forward:
        number = seats[number].after
    for _ in range(_FARTHEST_JOIN):
        seat = seats[number]
        if number == machine:
            break
        if seat.task != task and (seat.type == use.type or not is_alike):
            return signed(seat.task)
        number = seat.after if is_forward else seat.before
    return NOTHING


@inlined
def with_rival(tables: Tables, plan: Plan, seed: Array, task: int, offset: int, is_swap: bool) -> None:
    """Trade places and machines with a task that is in the way, or else go beside one of the same type."""
    node, number = plan.nodes[task], present_mode(tables, seed, task)
    mode = tables.modes[number]
    if mode.first_use == mode.end_use:
        return
    use = tables.uses[unsigned(mode.first_use + below(seed, signed(mode.end_use) - signed(mode.first_use)))]
    rival = _rival(plan, seed, task, use, offset, not is_swap)
    if rival == NOTHING:
        return
    other = unsigned(rival)
    _wish(plan, task, number, other, 0 if is_swap else below(seed, 2))
    if not is_swap:
        return
    its_mode, nobody = plan.nodes[other].mode, unsigned(len(plan.order))
    if number != node.mode:
        has_seat = node.first_seat < node.end_seat
        if not has_seat or below(seed, 4) == 0:  # it makes way, and goes anywhere
            _wish(plan, other, any_mode(tables, seed, other), other, 0)
            return
        its_mode = _mode_on(tables, seed, other, plan.seats[node.first_seat].line)
    _wish(plan, other, its_mode, nobody, node.place + (plan.nodes[other].place < node.place))


@inlined
def shift(tables: Tables, plan: Plan, seed: Array, task: int, offset: int) -> None:
    """Take any mode, some places away."""
    _wish(plan, task, any_mode(tables, seed, task), task, offset)


@inlined
def _begins(plan: Plan, task: int) -> int:
    """Return when the task starts, or the changeover before it if that is not empty."""
    change = plan.changes[task]
    is_set_up = change[SUBJECT] != NOTHING and change[START] < change[END]
    return int(change[START] if is_set_up else plan.nodes[task].start)


@inlined
def tidy(plan: Plan, task: int) -> None:
    """Go back in the list past the tasks that begin later, as `sort_by_time` cannot in a crew's ring."""
    node, begins = plan.nodes[task], _begins(plan, task)
    place = node.place
    while place > 0 and _begins(plan, plan.order[unsigned(place - 1)]) > begins:
        place -= 1
    if place < node.place:
        _wish(plan, task, node.mode, task, place - node.place)


@inlined
def shift_job(tables: Tables, plan: Plan, seed: Array, task: int, offset: int, toggles: bool) -> None:
    """Shift all the tasks of a job by the same number of places. If it toggles, it comes in or leaves."""
    nobody, other = unsigned(len(plan.order)), unsigned(task)
    leaves = toggles and not tables.modes[plan.nodes[task].mode].is_absent
    while True:
        node, last = plan.nodes[other], unsigned(tables.tasks[other].end_mode - 1)
        mode = node.mode
        if leaves and tables.modes[last].is_absent:
            mode = last
        elif toggles if tables.modes[mode].is_absent else below(seed, 3) == 0:
            mode = present_mode(tables, seed, other)
        _wish(plan, other, mode, nobody, node.place + offset)
        other = unsigned(tables.tasks[other].next_in_job)
        if other == task:
            return
