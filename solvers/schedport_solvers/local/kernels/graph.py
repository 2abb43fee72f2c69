"""A shop schedule as a graph: machine sequences, a topological order, heads and tails.

A head is the earliest start, and a tail the longest path from the start to the end of the schedule.
One extra operation, `none`, stands for a missing neighbour: no path through it ever counts.
"""

from typing import NamedTuple

from schedport_solvers.local.kernels.jit import Array, inlined, signed, step, unsigned
from schedport_solvers.local.kernels.layout import NEVER, lag_of, record

OPERATION = record(
    "before after pred succ rank branches machine",
    "head tail release finish lag_in lag_out pred_lag succ_lag length",
)
"""`before` and `after` are on the machine, `pred` and `succ` the first arcs.

`branches` has bit 1 for more arcs in, and bit 2 for more arcs out.
"""
SHOP_MODE = record("machine slot type", "length release latest finish setups", "banned_until")
"""`slot` numbers the task on its machine, and `setups` is where its type's row of setups begins, or -1."""


class Graph(NamedTuple):
    operations: Array
    tasks: Array
    modes: Array
    links: Array
    lags: Array
    setups: Array
    chosen: Array
    """The mode of each operation."""
    firsts: Array
    """The first operation of each machine."""
    order: Array
    peaks: Array
    """`peaks[r]` is the latest end among the first `r` operations of the order."""
    marked: Array
    spare: Array


@inlined
def setup_time(graph: Graph, earlier_mode: int, later_mode: int) -> int:
    row = graph.modes[earlier_mode].setups
    setup: int = graph.setups[row + graph.modes[later_mode].type] if row >= 0 else 0
    return setup


@inlined
def machine_lag(graph: Graph, earlier: int, later: int) -> int:
    lag: int = graph.operations[earlier].length
    if len(graph.setups):
        lag += setup_time(graph, graph.chosen[earlier], graph.chosen[later])
    return lag


@inlined
def ready_in_mode(graph: Graph, task: int, mode: int) -> int:
    """The head that the operation would have without its machine."""
    time: int = graph.modes[mode].release
    for index in range(graph.tasks[task].first_in, graph.tasks[task].first_out):
        link = graph.links[index]
        time = max(
            time, graph.operations[link.other].head + lag_of(link, graph.lags, mode, graph.chosen[link.other])
        )
    return time


@inlined
def rest_in_mode(graph: Graph, task: int, mode: int, target: int) -> int:
    """The tail that the operation would have without its machine."""
    time: int = max(graph.modes[mode].finish, target - graph.modes[mode].latest)
    for index in range(graph.tasks[task].first_out, graph.tasks[task].end_out):
        link = graph.links[index]
        time = max(
            time, graph.operations[link.other].tail + lag_of(link, graph.lags, mode, graph.chosen[link.other])
        )
    return time


@step
def set_mode(graph: Graph, task: int, mode: int, target: int) -> None:
    """A deadline becomes a tail, so that a schedule meets all deadlines if it is no longer than `target`."""
    operation, way, links = graph.operations[task], graph.modes[mode], graph.tasks[task]
    graph.chosen[task] = mode
    operation.machine, operation.length, operation.release = way.machine, way.length, way.release
    operation.finish = max(way.finish, target - way.latest)
    for index in range(links.end_out - 1, links.first_in - 1, -1):
        link = graph.links[index]
        other, lag = graph.operations[link.other], lag_of(link, graph.lags, mode, graph.chosen[link.other])
        if index < links.first_out:
            operation.pred, operation.pred_lag = link.other, lag
            other.succ_lag = lag if other.succ == task else other.succ_lag
        else:
            operation.succ, operation.succ_lag = link.other, lag
            other.pred_lag = lag if other.pred == task else other.pred_lag


@inlined
def join(graph: Graph, machine: int, earlier: int, later: int) -> None:
    """Make two operations neighbours on the machine. Either may be `none`."""
    none = len(graph.order)
    lag = machine_lag(graph, earlier, later) if earlier != none and later != none else 0
    graph.operations[earlier].after, graph.operations[earlier].lag_out = later, lag
    graph.operations[later].before, graph.operations[later].lag_in = earlier, lag
    if earlier == none:
        graph.firsts[machine] = later


@step
def build(graph: Graph, order: Array, modes: Array, target: int) -> None:
    """Sequence each machine as the order lists its operations."""
    none = unsigned(len(order))
    for machine in range(len(graph.firsts)):
        graph.firsts[machine] = none
    for task in range(len(order)):
        graph.chosen[task] = modes[task]
    for rank in range(len(order) - 1, -1, -1):
        task = order[rank]
        set_mode(graph, signed(task), signed(modes[task]), target)
        graph.order[rank], graph.operations[task].rank = task, rank
        machine = graph.operations[task].machine
        join(graph, machine, task, graph.firsts[machine])
        join(graph, machine, none, task)


@step
def update_times(graph: Graph, first: int, last: int) -> int:
    """Renew the heads from rank `first` on, and the tails from `last` back. Return the makespan."""
    operations, order = graph.operations, graph.order
    peak = graph.peaks[first]
    for rank in range(unsigned(first), unsigned(len(order))):
        task = order[rank]
        it = operations[task]
        head = max(it.release, operations[it.pred].head + it.pred_lag, operations[it.before].head + it.lag_in)
        if it.branches & 1:
            head = max(head, ready_in_mode(graph, task, graph.chosen[task]))
        it.head = head
        peak = max(peak, head + it.finish)
        graph.peaks[unsigned(rank + 1)] = peak
    for rank in range(last, -1, -1):
        task = order[unsigned(rank)]
        it = operations[task]
        tail = max(it.finish, operations[it.succ].tail + it.succ_lag, operations[it.after].tail + it.lag_out)
        if it.branches & 2:
            tail = max(tail, rest_in_mode(graph, task, graph.chosen[task], NEVER))
        it.tail = tail
    makespan: int = peak
    return makespan


@step
def reorder(graph: Graph, task: int, obstacle: int) -> bool:
    """Carry the task past the obstacle in the order, with all between that depends on it.

    Return False, with the order unchanged, if the obstacle itself would have to move: a cycle.
    """
    operations, order, marked = graph.operations, graph.order, graph.marked
    first, last = operations[task].rank + 0, operations[obstacle].rank + 0
    direction = 1 if first < last else -1
    marked[task] = 1
    for rank in range(first + direction, last + direction, direction):
        other = order[unsigned(rank)]
        it, links = operations[other], graph.tasks[other]
        mark = marked[it.before] | marked[it.pred] if direction > 0 else marked[it.after] | marked[it.succ]
        if it.branches:
            for index in range(links.first_in, links.end_out):
                mark |= marked[graph.links[index].other]
        marked[other] = mark
    is_acyclic = not marked[obstacle]
    carried, free = 0, first
    for rank in range(first, last + direction, direction):
        other = order[unsigned(rank)]
        if marked[other] and is_acyclic:
            graph.spare[carried] = other
            carried += 1
        else:
            order[free], operations[other].rank = other, free
            free += direction
        marked[other] = 0
    for index in range(carried):
        order[free], operations[graph.spare[index]].rank = graph.spare[index], free
        free += direction
    return is_acyclic


@step
def relocate(graph: Graph, task: int, mode: int, before: int, target: int) -> None:
    """Take the operation off its machine, and put it on that of the mode, behind `before`."""
    it = graph.operations[task]
    join(graph, it.machine, it.before, it.after)
    if mode != graph.chosen[task]:
        set_mode(graph, task, mode, target)
    after = graph.firsts[it.machine] if before == len(graph.order) else graph.operations[before].after
    join(graph, it.machine, unsigned(before), unsigned(task))
    join(graph, it.machine, unsigned(task), after)
