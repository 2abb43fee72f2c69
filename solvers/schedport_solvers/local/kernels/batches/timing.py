"""Give each batch its earliest times, in the order of the list.

A batch that misses a maximal delay *pushes* the task at the other end of it: timing goes back to that task,
which now sees the batch's time. If that makes the batch start later still, the two wait for each other, and
the batch is broken. Closed periods can delay a batch without such a cycle, so with them it gets more tries.
"""

from schedport_solvers.local.kernels.batches.layout import BROKEN, Batching, Plan, Terms
from schedport_solvers.local.kernels.batches.lines import forget_lines, free_from, occupy, when_free
from schedport_solvers.local.kernels.batches.listing import (
    batch_end,
    batch_first,
    has_room,
    node_at,
    set_mode,
)
from schedport_solvers.local.kernels.general.earliest import first_times, holds, hull
from schedport_solvers.local.kernels.general.layout import ENDLESS, NOTHING, Tables
from schedport_solvers.local.kernels.general.pricing import lateness, peaks_cost, time_at, time_costs
from schedport_solvers.local.kernels.jit import Record, inlined, signed, unsigned

_MOST_ROUNDS = 6
"""Members whose calendars or lengths differ get so many rounds to agree on their times."""
_MOST_RETURNS = 24
"""Pushed tasks may push others, so often for each batch."""


@inlined
def score(totals: Record, terms: Terms) -> float:
    """Return the cost, plus the priced sums that guide the search where the cost is flat."""
    return float(totals.cost + terms.fault_price * totals.fault + terms.end_price * totals.ends)


@inlined
def _after_lags(
    tables: Tables, batching: Batching, plan: Plan, task: int, first: int
) -> tuple[int, int, bool]:
    """Return how early a task could start and end, and whether its forward lags lead from before `first`."""
    node, row = plan.nodes[task], tables.tasks[task]
    mode, is_in_order = tables.modes[node.mode], True
    start, end = mode.earliest_start, mode.earliest_end
    for index in range(row.first_link, row.first_back_link):
        link = tables.links[index]
        other = plan.nodes[link.other]
        node.relies = min(node.relies, other.place)
        if not holds(tables, link, node, other):
            continue
        is_in_order &= other.place < first or not link.is_forward
        way = batching.ways[other.mode]
        if other.place < plan.totals[0].timed:
            time = time_at(other, link.other_side) + link.delay
        elif way.state != NOTHING:  # that batch has to wait for its line, and knowing this saves a push
            time = free_from(tables, plan, way.line, way.state) + link.delay
        else:
            continue
        start, end = (start, max(end, time)) if link.own_side else (max(start, time), end)
    if row.is_spanning:
        earliest, latest = hull(tables, plan.nodes, task)
        start = max(start, earliest) if earliest <= latest else start
    return start, end, is_in_order


@inlined
def _agree(
    tables: Tables, batching: Batching, plan: Plan, first: int, end: int, start: int
) -> tuple[int, bool]:
    """Give the members one start. Return when the batch ends, and whether they all agree."""
    finish = start + tables.modes[node_at(plan, first).mode].shortest
    for _ in range(_MOST_ROUNDS):
        offered = start, finish
        for place in range(first, end):
            node = node_at(plan, place)
            least_end = max(node.end, finish) if batching.ways[node.mode].fills_batch else node.end
            node.start, node.end = first_times(tables.numbers, tables.modes[node.mode], start, least_end)
            start, finish = node.start, max(finish, node.end)
        if end == first + 1 or offered == (start, finish):
            return finish, True
    return finish, False


@inlined
def _charge(tables: Tables, plan: Plan, task: int, fault: int) -> None:
    """Bring the sums up to date with a task's new times."""
    node, totals, row = plan.nodes[task], plan.totals[0], tables.tasks[task]
    mode = tables.modes[node.mode]
    if not mode.is_absent:
        fault += lateness(mode, node.start, node.end)
        earliest, latest = hull(tables, plan.nodes, task)
        fault += node.start - earliest + node.end - latest if earliest <= latest else 0
    cost = mode.cost + time_costs(tables, row, node)
    totals.cost += cost - node.cost
    totals.fault += fault - node.fault
    totals.ends += node.end
    node.cost, node.fault = cost, fault


@inlined
def _time_batch(tables: Tables, batching: Batching, plan: Plan, first: int, end: int) -> None:
    totals, leader = plan.totals[0], node_at(plan, first)
    if tables.modes[leader.mode].is_absent:  # it keeps its times, and so its place
        totals.ends, leader.relies = totals.ends - leader.end, first
        _charge(tables, plan, plan.order[unsigned(first)], signed(0))
        return
    way, start, is_sound = batching.ways[leader.mode], 0, True
    for place in range(first, end):
        node = node_at(plan, place)
        totals.ends, node.relies = totals.ends - node.end, first
        least_start, node.end, is_in_order = _after_lags(
            tables, batching, plan, plan.order[unsigned(place)], first
        )
        own = batching.ways[node.mode]
        start = when_free(tables, plan, tables.modes[node.mode], first, max(start, least_start))
        is_sound &= is_in_order
        is_sound &= own.line == way.line and own.state == way.state
    finish, is_agreed = _agree(tables, batching, plan, first, end, start)
    is_sound &= is_agreed
    is_sound &= (
        has_room(batching, plan, first, end, NOTHING, NOTHING) if way.state != NOTHING else end == first + 1
    )
    for place in range(first, end):
        node = node_at(plan, place)
        node.batch_end = finish
        is_sound &= occupy(tables, plan, tables.modes[node.mode], node)
        _charge(tables, plan, plan.order[unsigned(place)], 0 if is_sound else BROKEN)


@inlined
def _choose_mode(tables: Tables, batching: Batching, plan: Plan, place: int) -> None:
    """Give a free task the mode that ends first, allowing for its length. It stays present, and alone."""
    task, thrift = plan.order[unsigned(place)], plan.totals[0].thrift
    node, row = plan.nodes[task], tables.tasks[task]
    node.is_free = 0
    if thrift == NOTHING or row.end_mode == row.first_mode + 1 or tables.modes[node.mode].is_absent:
        return
    start, end, _ = _after_lags(tables, batching, plan, task, place)
    best, least_score = node.mode, ENDLESS
    for number in range(row.first_mode, row.end_mode):
        mode = tables.modes[number]
        if mode.is_absent or mode.cost > tables.modes[node.mode].cost:
            continue
        _, finish = first_times(tables.numbers, mode, when_free(tables, plan, mode, place, start), end)
        if finish + thrift * mode.shortest < least_score:
            best, least_score = number, finish + thrift * mode.shortest
    set_mode(tables, plan, node, best)


@inlined
def _first_pushed(tables: Tables, plan: Plan, first: int, end: int) -> int:
    """Return the first place of a task that is too early for this batch, or `end` if there is none."""
    pushed = end
    for place in range(first, end):
        task = plan.order[unsigned(place)]
        node = plan.nodes[task]
        node.pulled = place
        for index in range(tables.tasks[task].first_back_link, tables.tasks[task].end_link):
            link = tables.links[index]
            other = plan.nodes[link.other]
            node.pulled = min(node.pulled, other.place)
            is_early = time_at(other, link.other_side) < time_at(node, link.own_side) + link.delay
            if is_early and holds(tables, link, node, other):
                pushed = min(pushed, other.place)
        node.relies = min(node.relies, node.pulled)
    return pushed


@inlined
def _has_moved(plan: Plan, first: int, end: int) -> bool:
    has_moved = False
    for place in range(first, end):
        task = plan.order[unsigned(place)]
        node, kept = plan.nodes[task], plan.kept_nodes[task]
        has_moved |= node.start != kept.start or node.end != kept.end
    return has_moved


@inlined
def time_list(tables: Tables, batching: Batching, plan: Plan, terms: Terms, limit: float) -> bool:
    """Time the list from the first change on. Return whether the score is within the limit.

    The work ends early where the score is far above the limit, or where the rest of the list relies on no
    task that has changed.
    """
    totals, pushes, returns = plan.totals[0], 0, 0
    was_sound, moved_until = totals.fault < BROKEN, 0
    # Tasks that the changed part had pushed may now start earlier again.
    place = totals.first = totals.timed = batch_first(plan, signed(plan.pulled[unsigned(totals.first)]))
    forget_lines(plan, place)
    while place < len(plan.order):
        end = batch_end(plan, place)
        if end > totals.timed:
            pushes, returns = 0, 0
        # The two branches do the same. Knowing that a task is alone lets the compiler drop the loops.
        if end == place + 1:
            if node_at(plan, place).is_free:
                _choose_mode(tables, batching, plan, place)
            _time_batch(tables, batching, plan, place, place + 1)
            pushed = _first_pushed(tables, plan, place, place + 1)
        else:
            _time_batch(tables, batching, plan, place, end)
            pushed = _first_pushed(tables, plan, place, end)
        totals.timed = max(totals.timed, end)
        if pushed < end:
            pushes, returns = pushes + (end == totals.timed), returns + 1
            if pushes <= terms.most_pushes and returns <= _MOST_RETURNS:
                place = batch_first(plan, pushed)
                totals.first, moved_until = min(totals.first, place), min(moved_until, place)
                forget_lines(plan, place)
                continue
            node_at(plan, place).fault += BROKEN
            totals.fault += BROKEN
        is_judged = end >= totals.last or (was_sound and totals.fault >= BROKEN)
        if is_judged and score(totals, terms) > limit + terms.margin:
            return False
        moved_until = end if _has_moved(plan, place, end) else moved_until
        if end == totals.timed and max(moved_until, totals.last) <= plan.relies[unsigned(end)]:
            break
        place = end
    height = peaks_cost(tables, plan.nodes)
    totals.cost += height - totals.height
    totals.height = height
    return score(totals, terms) <= limit
