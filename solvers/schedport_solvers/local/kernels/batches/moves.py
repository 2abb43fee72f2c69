"""The changes that the annealing tries. Each is about one task, and returns whether it could be made."""

from schedport_solvers.local.kernels.batches.layout import Batching, Plan
from schedport_solvers.local.kernels.batches.listing import (
    ALL,
    IN_THE_WAY,
    TIED,
    batch_end,
    batch_first,
    bring_along,
    has_room,
    leave_batch,
    node_at,
    set_mode,
    shift_batch,
    trade_places,
)
from schedport_solvers.local.kernels.chance import below
from schedport_solvers.local.kernels.general.layout import NOTHING, Tables
from schedport_solvers.local.kernels.general.picking import any_mode, draw_offset, present_mode
from schedport_solvers.local.kernels.jit import Array, Record, inlined, signed, step, unsigned

SHIFT, SWAP, JOIN, TRADE, SHIFT_BATCH, SWAP_BATCHES, DISSOLVE, ADMIT, PASS = range(9)
_FARTHEST_LOOK, _SPARE_TRIES = 200, 3


@inlined
def _company(seed: Array) -> int:
    """Draw which partners follow a batch."""
    return TIED if below(seed, 4) else ALL


@inlined
def _mode_on(tables: Tables, batching: Batching, seed: Array, task: int, line: int, state: int) -> int:
    """Return a mode of the task with this line and this state, or `NOTHING`."""
    row, mode = tables.tasks[unsigned(task)], any_mode(tables, seed, unsigned(task))
    for _ in range(row.first_mode, row.end_mode):
        if batching.ways[mode].line == line and batching.ways[mode].state == state:
            return signed(mode)
        mode = unsigned(mode + 1 if mode + 1 < row.end_mode else row.first_mode)
    return NOTHING


@inlined
def _rival(batching: Batching, plan: Plan, own: Record, offset: int, state: int, has_any_state: bool) -> int:
    """Return the first task of another batch, from so many places away on, whose mode has this state."""
    direction = 1 if offset > 0 else -1
    place = min(max(own.place + offset, 0), len(plan.order) - 1)
    for _ in range(_FARTHEST_LOOK):
        other = node_at(plan, place)
        its_state = batching.ways[other.mode].state
        if other.batch != own.batch and (its_state != NOTHING if has_any_state else its_state == state):
            return signed(plan.order[unsigned(place)])
        place += direction
        if not 0 <= place < len(plan.order):
            break
    return NOTHING


@inlined
def shift(tables: Tables, batching: Batching, plan: Plan, seed: Array, task: int, offset: int) -> bool:
    """Take any mode, some places away. A member leaves its batch, and opens a new one."""
    node = plan.nodes[unsigned(task)]
    is_member = batching.ways[node.mode].state != NOTHING
    leave_batch(plan, task)
    set_mode(tables, plan, node, any_mode(tables, seed, unsigned(task)))
    shift_batch(plan, task, node.place + offset)
    bring_along(batching, plan, task, False, _company(seed) if is_member else signed(IN_THE_WAY))
    return True


@inlined
def _trade_machines(
    tables: Tables, batching: Batching, plan: Plan, seed: Array, one: int, other: int
) -> None:
    """Let two tasks that are in no batch trade their places, and their machines where they can."""
    first, second = plan.nodes[unsigned(one)], plan.nodes[unsigned(other)]
    here, there = batching.ways[first.mode].line, batching.ways[second.mode].line
    trade_places(plan, one, other)
    for task, line in (one, there), (other, here):
        mode = _mode_on(tables, batching, seed, task, line, NOTHING)
        if mode != NOTHING and here != there:
            set_mode(tables, plan, plan.nodes[unsigned(task)], mode)


@inlined
def swap(tables: Tables, batching: Batching, plan: Plan, seed: Array, task: int, offset: int) -> bool:
    """Trade places and machines with a task nearby. Neither is in a batch."""
    other = _rival(batching, plan, plan.nodes[unsigned(task)], offset, NOTHING, False)
    if other == NOTHING:
        return False
    _trade_machines(tables, batching, plan, seed, task, other)
    for moved in task, other:
        bring_along(batching, plan, moved, False, signed(IN_THE_WAY))
    return True


@inlined
def _find_batch(
    tables: Tables, batching: Batching, plan: Plan, seed: Array, task: int, offset: int
) -> tuple[int, int]:
    """Return a member of another batch that the task could join, and its mode for that, or `NOTHING`."""
    state = batching.ways[present_mode(tables, seed, unsigned(task))].state
    other = _rival(batching, plan, plan.nodes[unsigned(task)], offset, state, False)
    if other == NOTHING or state == NOTHING:
        return NOTHING, NOTHING
    line = batching.ways[plan.nodes[unsigned(other)].mode].line
    return other, _mode_on(tables, batching, seed, task, line, state)


@step
def join(tables: Tables, batching: Batching, plan: Plan, seed: Array, task: int, offset: int) -> bool:
    """Go to another batch that has room."""
    other, mode = _find_batch(tables, batching, plan, seed, task, offset)
    if mode == NOTHING:
        return False
    node, host = plan.nodes[unsigned(task)], plan.nodes[unsigned(other)]
    place = signed(host.place)
    if not has_room(batching, plan, batch_first(plan, place), batch_end(plan, place), mode, NOTHING):
        return False
    leave_batch(plan, task)
    set_mode(tables, plan, node, mode)
    shift_batch(plan, task, signed(host.place))
    node.batch = host.batch
    bring_along(batching, plan, task, False, _company(seed))
    return True


@inlined
def dissolve(tables: Tables, batching: Batching, plan: Plan, seed: Array, task: int, reach: float) -> bool:
    """Let all the members of a batch join others. One by one, only the last to leave would gain anything."""
    node, failures = plan.nodes[unsigned(task)], 0
    while failures <= _SPARE_TRIES:
        place = batch_first(plan, signed(node.place))
        place = batch_end(plan, place) - 1 if place == node.place else place  # the task itself goes last
        member = signed(plan.order[unsigned(place)])
        if not join(tables, batching, plan, seed, member, draw_offset(seed, reach)):
            failures += 1
        elif member == task:
            return True
    return False


@inlined
def _trade_partners(
    tables: Tables, batching: Batching, plan: Plan, seed: Array, one: int, other: int
) -> None:
    """Let the work before and after two members trade places and machines, as the members have."""
    firsts, partners = batching.first_partners, batching.partners
    for index in range(min(firsts[one + 1] - firsts[one], firsts[other + 1] - firsts[other])):
        own, its = partners[firsts[one] + index], partners[firsts[other] + index]
        states = (
            batching.ways[plan.nodes[own.task].mode].state,
            batching.ways[plan.nodes[its.task].mode].state,
        )
        if own.side == its.side and states == (NOTHING, NOTHING):
            _trade_machines(tables, batching, plan, seed, signed(own.task), signed(its.task))


@inlined
def trade(tables: Tables, batching: Batching, plan: Plan, seed: Array, task: int, offset: int) -> bool:
    """Trade batches with a member of another one."""
    host, mode = _find_batch(tables, batching, plan, seed, task, offset)
    if mode == NOTHING:
        return False
    node, place = plan.nodes[unsigned(task)], signed(plan.nodes[unsigned(host)].place)
    first, end = batch_first(plan, place), batch_end(plan, place)
    other = signed(plan.order[unsigned(first + below(seed, end - first))])
    rival, way = plan.nodes[unsigned(other)], batching.ways[node.mode]
    its_mode = _mode_on(tables, batching, seed, other, way.line, way.state)
    if its_mode == NOTHING or not has_room(batching, plan, first, end, mode, signed(rival.mode)):
        return False
    place = signed(node.place)
    first, end = batch_first(plan, place), batch_end(plan, place)
    if not has_room(batching, plan, first, end, its_mode, signed(node.mode)):
        return False
    trade_places(plan, task, other)
    set_mode(tables, plan, node, mode)
    set_mode(tables, plan, rival, its_mode)
    _trade_partners(tables, batching, plan, seed, task, other)
    which = _company(seed) if below(seed, 2) else IN_THE_WAY
    for moved in task, other:
        bring_along(batching, plan, moved, False, which)
    return True


@inlined
def _reload(
    tables: Tables, batching: Batching, plan: Plan, seed: Array, task: int, line: int, state: int
) -> bool:
    """Give the task's whole batch this line and this state. Return whether it fits there."""
    place = signed(plan.nodes[unsigned(task)].place)
    way = batching.ways[node_at(plan, place).mode]
    if way.line == line and way.state == state:
        return True
    first, end = batch_first(plan, place), batch_end(plan, place)
    for place in range(first, end):
        mode = _mode_on(tables, batching, seed, plan.order[unsigned(place)], line, state)
        if mode == NOTHING:
            return False
        set_mode(tables, plan, node_at(plan, place), mode)
    return has_room(batching, plan, first, end, NOTHING, NOTHING)


@inlined
def shift_whole(tables: Tables, batching: Batching, plan: Plan, seed: Array, task: int, offset: int) -> bool:
    """Shift a batch, and perhaps give it another line or state."""
    node = plan.nodes[unsigned(task)]
    way = batching.ways[present_mode(tables, seed, unsigned(task)) if below(seed, 2) else node.mode]
    if way.state == NOTHING or not _reload(tables, batching, plan, seed, task, way.line, way.state):
        return False
    shift_batch(plan, task, node.place + offset)
    bring_along(batching, plan, task, True, _company(seed))
    return True


@inlined
def swap_batches(tables: Tables, batching: Batching, plan: Plan, seed: Array, task: int, offset: int) -> bool:
    """Let two batches trade their places and their lines."""
    other = _rival(batching, plan, plan.nodes[unsigned(task)], offset, NOTHING, True)
    if other == NOTHING:
        return False
    early, late = (task, other) if offset > 0 else (other, task)
    first, second = plan.nodes[unsigned(early)], plan.nodes[unsigned(late)]
    here, there = batching.ways[first.mode], batching.ways[second.mode]
    for moved, line, state in (early, there.line, here.state), (late, here.line, there.state):
        if not _reload(tables, batching, plan, seed, moved, line, state):
            return False
    end = batch_end(plan, signed(second.place))
    shift_batch(plan, late, signed(first.place))
    shift_batch(plan, early, end)
    which = _company(seed)
    for moved in early, late:
        bring_along(batching, plan, moved, True, which)
    return True


@inlined
def toggle_job(tables: Tables, plan: Plan, seed: Array, task: int) -> None:
    """Take in all the tasks of a job that is left out, or leave out all that can be."""
    is_coming, other = tables.modes[plan.nodes[unsigned(task)].mode].is_absent, unsigned(task)
    while True:
        node, last = plan.nodes[other], unsigned(tables.tasks[other].end_mode - 1)
        if tables.modes[last].is_absent and (node.mode == last) == is_coming:
            leave_batch(plan, signed(other))
            set_mode(tables, plan, node, present_mode(tables, seed, other) if is_coming else last)
        other = unsigned(tables.tasks[other].next_in_job)
        if other == task:
            return


@inlined
def admit(tables: Tables, batching: Batching, plan: Plan, seed: Array, task: int, offset: int) -> bool:
    """Leave a job out, or take it in: into a batch if there is one, and often in place of another job."""
    node = plan.nodes[unsigned(task)]
    is_coming, place = tables.modes[node.mode].is_absent, node.place + offset
    toggle_job(tables, plan, seed, task)
    if not is_coming:
        return True
    if (
        below(seed, 2)
        and 0 <= place < len(plan.order)
        and not tables.modes[node_at(plan, place).mode].is_absent
    ):
        toggle_job(tables, plan, seed, signed(plan.order[unsigned(place)]))
    if tables.modes[node.mode].is_absent:
        return False
    if below(seed, 4) == 0 or not join(tables, batching, plan, seed, task, offset):
        shift_batch(plan, task, place)
        bring_along(batching, plan, task, False, signed(ALL))
    return True
