"""Put the pending tasks back by a depth-first search that may fail only so often.

Each level takes the task with the fewest places, and tries first those that leave the most slack. A task with
several seats takes a level for each. Heads, tails and the limit on the cost cut off what cannot succeed.
"""

from schedport_solvers.local.kernels.chance import below
from schedport_solvers.local.kernels.jit import Record, inlined, signed, step
from schedport_solvers.local.kernels.layout import FAR
from schedport_solvers.local.kernels.network.bounds import propagate, undo_bounds
from schedport_solvers.local.kernels.network.layout import NONE, Network, Search
from schedport_solvers.local.kernels.network.wiring import (
    earliest,
    has_arc,
    is_on,
    latest,
    set_mode,
    sit,
    unseat,
)


@inlined
def _skip_hopeless_places(net: Network, seat: Record) -> None:
    """Find the last seat that must come before this one. Bounds only tighten, so that holds at all levels."""
    end = earliest(net, seat.end) + seat.end_offset
    seat.scan_from = seat.machine
    while True:
        after = net.seats[seat.scan_from].after
        if (
            after == seat.machine
            or latest(net, net.seats[after].start) + net.seats[after].start_offset >= end
        ):
            return
        seat.scan_from = after


@inlined
def _offer(search: Search, depth: int, slack: int, cost: int, mode: int, seat: int, before: int) -> None:
    """Sort an option into those of its level. Only the best few are kept."""
    progress, level, options = search.progress[0], search.levels[depth], search.options[depth]
    score = (slack + below(search.seed, progress.noise)) * progress.cost_per_time - cost
    place = level.options
    level.options = min(place + 1, len(options) - 1)
    while place and options[place - 1].score < score:
        options[place] = options[place - 1]
        place -= 1
    it = options[place]
    it.score, it.mode, it.seat, it.before = score, mode, seat, before


@inlined
def _scan(net: Network, search: Search, mode: int, seat: int, cost: int, enough: int, depth: int) -> int:
    """Count the places of a seat, up to `enough`. Offer them to the level at `depth`, if not `NONE`."""
    it, table, count = net.seats[seat], net.table, 0
    spare = net.status[0].limit - net.status[0].least_cost
    first_start, last_start = (
        earliest(net, it.start) + it.start_offset,
        latest(net, it.start) + it.start_offset,
    )
    first_end, last_end = earliest(net, it.end) + it.end_offset, latest(net, it.end) + it.end_offset
    place = it.scan_from
    while count < enough:
        before = net.seats[place]
        after, free = net.seats[before.after], earliest(net, before.end) + before.end_offset
        if free > last_start:
            break
        start = max(first_start, free + table[before.setups + it.type])
        end = min(last_end, latest(net, after.start) + after.start_offset - table[it.setups + after.type])
        slack = min(last_start - start, end - first_end, end - start - it.length)
        if slack >= 0:
            detour = table[before.prices + it.type] + table[it.prices + after.type]
            added = cost + detour - table[before.prices + after.type]
            count += added <= spare
            if added <= spare and depth != NONE:
                _offer(search, depth, slack, added, mode, seat, place)
        place = before.after
        if place == it.machine:
            break
    return count


@inlined
def _is_ruled_out(net: Network, mode: Record) -> bool:
    """Whether another task's mode is in conflict with it, which a loop of positive length stands for."""
    for index in range(mode.first_switch, mode.end_switch):
        switch = net.switches[index]
        if switch.source == switch.target and switch.weight > 0 and is_on(net, switch):
            return True
    return bool(net.status[0].least_cost + mode.cost > net.status[0].limit)


@step
def _open_level(net: Network, search: Search, depth: int) -> None:
    """Choose the task with the fewest options, and list them. The last round does the listing."""
    level, pending = search.levels[depth], search.progress[0].pending
    level.options = level.tried = 0
    fewest, choice = FAR, 0
    for index in range(pending + 1):
        is_listing = index == pending
        task = net.tasks[search.pending[choice if is_listing else index]]
        is_new, count, enough = task.mode == NONE, 0, FAR if is_listing else fewest
        for mode in range(
            task.first_mode if is_new else task.mode, task.end_mode if is_new else task.mode + 1
        ):
            it = net.modes[mode]
            if is_new and _is_ruled_out(net, it):
                continue
            seat, cost = (it.first_seat, it.cost) if is_new else (task.next_seat, 0)
            if seat < it.end_seat:
                count += _scan(net, search, mode, seat, cost, enough - count, depth if is_listing else NONE)
                continue
            count += 1
            if is_listing:
                slack = latest(net, task.start) - earliest(net, task.start)
                _offer(search, depth, slack, cost, mode, signed(NONE), signed(NONE))
        if count == 0:
            return
        if count < fewest and not is_listing:
            fewest, choice = count, index
    level.task = search.pending[choice]
    search.pending[choice], search.pending[pending - 1] = search.pending[pending - 1], level.task
    level.pending, level.has_chosen = pending, net.tasks[level.task].mode == NONE
    level.trail_size, level.least_cost = net.status[0].trail_size, net.status[0].least_cost


@step
def _apply(net: Network, search: Search, level: Record, option: Record) -> bool:
    """Carry out an option, and return whether the bounds allow it. Either way `_retract` undoes it."""
    status, task, mode = net.status[0], net.tasks[level.task], net.modes[option.mode]
    status.least_cost -= status.fixed_cost
    if level.has_chosen:
        set_mode(net, level.task, option.mode)
    level.seat = option.seat
    if option.seat != NONE:
        sit(net, option.seat, option.before)
        task.next_seat += 1
    status.least_cost += status.fixed_cost
    search.progress[0].pending -= task.next_seat == mode.end_seat
    for side in range(2):
        for index in range(mode.first_switch, mode.end_switch if level.has_chosen else 0):
            switch = net.switches[index]
            if is_on(net, switch) and not propagate(net, search.trail, side, switch.arc):
                return False
        for turn in range(0 if option.seat == NONE else 2):
            # The arc that pushes the task goes first, or all beyond the task would rise twice.
            arc = option.before if turn == side else option.seat
            if has_arc(net, arc) and not propagate(net, search.trail, side, arc):
                return False
    return True


@step
def retract(net: Network, search: Search, first: int, end: int) -> None:
    """Take back the decisions of a range of levels, which must be the deepest."""
    for depth in range(end - 1, first - 1, -1):
        level = search.levels[depth]
        undo_bounds(net, search.trail, level.trail_size)
        if level.seat != NONE:
            unseat(net, level.seat)
            net.tasks[level.task].next_seat -= 1
        if level.has_chosen:
            set_mode(net, level.task, signed(NONE))
        net.status[0].least_cost, search.progress[0].pending = level.least_cost, level.pending
        _move_to_end(search, level)


@inlined
def _move_to_end(search: Search, level: Record) -> None:
    """Make the level's task the last pending one again. Deeper levels move a task that has seats left."""
    index = level.pending - 1
    while search.pending[index] != level.task:
        index -= 1
    search.pending[index], search.pending[level.pending - 1] = search.pending[level.pending - 1], level.task


@step
def insert_pending(net: Network, search: Search) -> int:
    """Return the number of levels that placed all pending tasks, or `NONE` with nothing changed."""
    progress = search.progress[0]
    if not progress.pending:
        return 0
    for task in search.pending[: progress.pending]:
        first, last = net.modes[net.tasks[task].first_mode], net.modes[net.tasks[task].end_mode - 1]
        for seat in range(first.first_seat, last.end_seat):
            _skip_hopeless_places(net, net.seats[seat])
    net.status[0].trail_size = 0
    depth, failures = signed(0), 0
    _open_level(net, search, depth)
    while failures <= progress.most_failures:
        level = search.levels[depth]
        if level.tried == level.options:
            if depth == 0:
                break
            failures += level.options == 0
            depth -= 1
        else:
            level.tried += 1
            if _apply(net, search, level, search.options[depth, level.tried - 1]):
                depth += 1
                if not progress.pending:
                    return depth
                _open_level(net, search, depth)
                continue
            failures += 1
        retract(net, search, depth, depth + 1)
    retract(net, search, signed(0), depth)
    return NONE
