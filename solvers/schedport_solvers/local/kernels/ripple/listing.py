"""Changes to the list and to the modes. They keep the machines' rings in step, and leave the times alone."""

from schedport_solvers.local.kernels.general.budgets import respend
from schedport_solvers.local.kernels.general.earliest import setup_between
from schedport_solvers.local.kernels.general.layout import DISTANT_MACHINE, LAST_TIME, NOTHING, Tables
from schedport_solvers.local.kernels.jit import Array, Record, inlined, signed, unsigned
from schedport_solvers.local.kernels.ripple.layout import MOST_STEPS, Plan


@inlined
def _link(numbers: Array, plan: Plan, line: Record, earlier: int, later: int, sign: int) -> None:
    """Make two seats neighbours. With a sign of -1, take back what their succession has cost."""
    one, two, totals = plan.seats[earlier], plan.seats[later], plan.totals[0]
    if sign > 0:
        one.after, two.before = later, earlier
        two.gap = setup_between(numbers, line, one.type, two.type)
    totals.busy += sign * min(two.gap, LAST_TIME)
    if line.costs != NOTHING:
        totals.cost += sign * numbers[unsigned(line.costs + one.type * (line.width + 1) + two.type)]


@inlined
def _touch(plan: Plan, task: int) -> None:
    totals = plan.totals[0]
    plan.touched[unsigned(totals.touches)] = task
    totals.touches += 1


@inlined
def _unseat(numbers: Array, plan: Plan, number: int) -> None:
    seat = plan.seats[number]
    line, before, after = plan.lines[seat.line], seat.before, seat.after
    _link(numbers, plan, line, before, number, -1)
    _link(numbers, plan, line, number, after, -1)
    _link(numbers, plan, line, before, after, 1)
    plan.cursors[seat.line] = before
    _touch(plan, plan.seats[after].task)


@inlined
def seat_before(plan: Plan, machine: int, place: int) -> int:
    """Return the machine's last seat before this place in the list, or the one that closes its ring."""
    seats, nodes, number = plan.seats, plan.nodes, plan.cursors[machine]
    while number != machine and nodes[seats[number].task].place >= place:
        number = seats[number].before
    while seats[number].after != machine and nodes[seats[seats[number].after].task].place < place:
        number = seats[number].after
    plan.cursors[machine] = number
    return unsigned(number)


@inlined
def _sit(numbers: Array, plan: Plan, number: int, place: int) -> None:
    seat = plan.seats[number]
    line, before = plan.lines[seat.line], seat_before(plan, seat.line, place)
    after = plan.seats[before].after
    _link(numbers, plan, line, before, after, -1)
    _link(numbers, plan, line, before, number, 1)
    _link(numbers, plan, line, number, after, 1)
    _touch(plan, plan.seats[after].task)


@inlined
def _shift_in_list(order: Array, nodes: Array, task: int, target: int) -> None:
    place = nodes[task].place
    direction = 1 if target > place else -1
    while place != target:
        other = order[unsigned(place)] = order[unsigned(place + direction)]
        nodes[other].place = place
        place += direction
    order[unsigned(target)], nodes[task].place = task, target


@inlined
def _keeps_its_seats(plan: Plan, node: Record) -> bool:
    seats, nodes, keeps = plan.seats, plan.nodes, True
    for number in range(node.first_seat, node.end_seat):
        seat = seats[number]
        keeps &= seat.before == seat.line or nodes[seats[seat.before].task].place < node.place
        keeps &= seat.after == seat.line or nodes[seats[seat.after].task].place > node.place
    return keeps


@inlined
def take_seats(tables: Tables, plan: Plan, task: int) -> None:
    """Seat a task on the machines of its mode."""
    node = plan.nodes[task]
    mode = tables.modes[node.mode]
    node.end_seat = node.first_seat
    for index in range(mode.first_use, mode.end_use):
        seat, use = plan.seats[node.end_seat], tables.uses[index]
        seat.line, seat.type = use.line, use.type
        seat.memory = plan.lines[use.line].longest_gap if use.kind == DISTANT_MACHINE else 0
        _sit(tables.numbers, plan, node.end_seat, node.place)
        plan.totals[0].busy += mode.shortest if use.line < plan.changeovers.first_crew else 0
        node.end_seat += 1


@inlined
def relocate(tables: Tables, plan: Plan, task: int, mode: int, place: int) -> None:
    """Give a task a mode and a place, and note the tasks whose times may change as touched."""
    node, totals = plan.nodes[task], plan.totals[0]
    _shift_in_list(plan.order, plan.nodes, task, place)
    if mode == node.mode and _keeps_its_seats(plan, node):
        return
    old = tables.modes[node.mode]
    for number in range(node.first_seat, node.end_seat):
        _unseat(tables.numbers, plan, unsigned(number))
        totals.busy -= old.shortest if plan.seats[number].line < plan.changeovers.first_crew else 0
    if len(plan.budgets):
        totals.fault += respend(tables.spending, plan.budgets, old, tables.modes[mode])
    node.mode = mode
    take_seats(tables, plan, task)
    _touch(plan, task)


@inlined
def _in_the_way(tables: Tables, plan: Plan, task: int, target: int) -> int:
    """Follow the lags from a task towards the target. Return the last task that has to go there first."""
    nodes, found = plan.nodes, signed(task)
    is_later = target > nodes[task].place
    while True:
        current = unsigned(found)
        if is_later:
            for index in range(nodes[current].first_next, nodes[current].end_next):
                found = signed(plan.nexts[index]) if nodes[plan.nexts[index]].place <= target else found
        else:
            for index in range(tables.tasks[current].first_link, tables.tasks[current].end_link):
                other = tables.links[index].other
                found = signed(other) if nodes[other].place >= target else found
        if found == current:
            return found


@inlined
def grant(tables: Tables, plan: Plan, wish: Record) -> bool:
    """Carry out a wish. The task drags along those that lags tie to it. False if they are too many."""
    totals, own = plan.totals[0], plan.nodes[wish.task]
    gap = min(max(plan.nodes[wish.anchor].place + wish.offset, 0), len(plan.order))
    target = gap - 1 if gap > own.place else gap
    while totals.steps < MOST_STEPS:
        task = unsigned(_in_the_way(tables, plan, wish.task, target))
        node, step = plan.nodes[task], plan.steps[unsigned(totals.steps)]
        step.task, step.mode, step.place = task, node.mode, node.place
        totals.steps += 1
        relocate(tables, plan, task, wish.mode if task == wish.task else node.mode, target)
        if task == wish.task:
            return True
        target += -1 if target > own.place else 1
    return False


@inlined
def sort_by_time(tables: Tables, plan: Plan, first: int, end: int) -> None:
    """Bring these places into the order of time, as far as no lag and no machine forbids it.

    The schedule stays the same. But moves look for their targets nearby in the list, which must be near in
    time too.
    """
    order, nodes, seats = plan.order, plan.nodes, plan.seats
    for place in range(first + 1, end):
        task = order[place]
        node, lowest = nodes[task], first
        for index in range(tables.tasks[task].first_link, tables.tasks[task].end_link):
            lowest = max(lowest, nodes[tables.links[index].other].place + 1)
        for number in range(node.first_seat, node.end_seat):
            lowest = max(lowest, nodes[seats[seats[number].before].task].place + 1)
        target = place
        while target > lowest:
            other = nodes[order[target - 1]]
            if other.start + other.end <= node.start + node.end:
                break
            target -= 1
        _shift_in_list(order, nodes, task, target)
