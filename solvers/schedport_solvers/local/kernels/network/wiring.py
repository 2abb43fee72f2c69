"""Change modes and orders, and with them the arcs and the fixed cost. Heads and tails are left alone."""

from schedport_solvers.local.kernels.jit import Record, inlined, signed, step
from schedport_solvers.local.kernels.network.layout import HEAD, NONE, TAIL, Network


@inlined
def _link(net: Network, arc: int, source: int, target: int, weight: int) -> None:
    for side in range(2):
        owner, it = net.bounds[side, target if side else source], net.arcs[side, arc]
        it.to, it.weight, it.next = source if side else target, weight, owner.first_arc
        owner.first_arc = arc


@inlined
def _unlink(net: Network, arc: int) -> None:
    for side in range(2):
        arcs, owner = net.arcs[side], net.bounds[side, net.arcs[1 - side, arc].to]
        earlier = owner.first_arc
        if earlier == arc:
            owner.first_arc = arcs[arc].next
            continue
        while arcs[earlier].next != arc:
            earlier = arcs[earlier].next
        arcs[earlier].next = arcs[arc].next


@inlined
def has_arc(net: Network, seat: int) -> bool:
    """Whether the seat and the next both belong to tasks."""
    return bool(min(seat, net.seats[seat].after) >= net.status[0].machines)


@step
def _set_succession(net: Network, seat: int, sign: int) -> None:
    """Add (1) or remove (-1) the arc and the cost between a seat and the next."""
    it = net.seats[seat]
    following = net.seats[it.after]
    net.status[0].fixed_cost += sign * net.table[it.prices + following.type]
    if not has_arc(net, seat):
        return
    if sign < 0:
        _unlink(net, seat)
    else:
        weight = it.end_offset + net.table[it.setups + following.type] - following.start_offset
        _link(net, seat, it.end, following.start, weight)


@step
def sit(net: Network, seat: int, before: int) -> None:
    """Put a seat on its machine, right after another."""
    it, after = net.seats[seat], net.seats[before].after
    _set_succession(net, before, signed(-1))
    it.before, it.after = before, after
    net.seats[before].after = net.seats[after].before = seat
    _set_succession(net, before, signed(1))
    _set_succession(net, seat, signed(1))


@step
def unseat(net: Network, seat: int) -> None:
    """Take a seat off its machine."""
    it = net.seats[seat]
    _set_succession(net, it.before, signed(-1))
    _set_succession(net, seat, signed(-1))
    net.seats[it.before].after, net.seats[it.after].before = it.after, it.before
    _set_succession(net, it.before, signed(1))


@inlined
def is_on(net: Network, switch: Record) -> bool:
    return bool(net.tasks[switch.task].mode == switch.mode)


@step
def set_mode(net: Network, task: int, mode: int) -> None:
    """Give a mode to a task that has none, or take its mode away with `NONE`. The seats are not touched."""
    it = net.modes[max(mode, net.tasks[task].mode)]
    if mode != NONE:
        net.tasks[task].mode, net.tasks[task].next_seat = mode, it.first_seat
    for index in range(it.first_switch, it.end_switch):
        switch = net.switches[index]
        if is_on(net, switch) and mode == NONE:
            _unlink(net, switch.arc)
        elif is_on(net, switch):
            _link(net, switch.arc, switch.source, switch.target, switch.weight)
    net.status[0].fixed_cost += -it.cost if mode == NONE else it.cost
    net.tasks[task].mode = mode


@step
def link_distant_setups(net: Network) -> bool:
    """Renew the arcs for setups that the tasks in between do not cover. False if there are too many."""
    status, seats = net.status[0], net.seats
    while status.end_distant > status.first_distant:
        status.end_distant -= 1
        _unlink(net, status.end_distant)
    for machine in range(status.machines):
        seat = seats[machine].after if seats[machine].reach else machine
        while seat != machine:
            it, between, covered = seats[seat], seat, 0
            while has_arc(net, between) and covered < seats[machine].reach:
                later = seats[seats[between].after]
                covered += net.table[seats[between].setups + later.type]
                setup = net.table[it.setups + later.type]
                if setup > covered:
                    if status.end_distant == net.arcs.shape[1]:
                        return False
                    weight = it.end_offset + setup - later.start_offset
                    _link(net, status.end_distant, it.end, later.start, weight)
                    status.end_distant += 1
                between, covered = seats[between].after, max(covered, setup) + later.length
            seat = it.after
    return True


@inlined
def earliest(net: Network, node: int) -> int:
    return signed(net.bounds[HEAD, node].value)


@inlined
def latest(net: Network, node: int) -> int:
    return signed(-net.bounds[TAIL, node].value)
