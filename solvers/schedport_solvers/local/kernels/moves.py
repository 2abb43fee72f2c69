"""The neighbourhood of the tabu search: one critical path, its blocks, and estimates of moves.

Within a block, an operation moves to either end, or one at an end moves inside (Zhang and others' N7).
An operation may also move to the best place on another machine (Mastrolilli and Gambardella).
"""

from typing import NamedTuple

from schedport_solvers.local.kernels.chance import below, fraction
from schedport_solvers.local.kernels.graph import Graph, machine_lag, ready_in_mode, rest_in_mode, setup_time
from schedport_solvers.local.kernels.jit import Array, Record, inlined, step, unsigned
from schedport_solvers.local.kernels.layout import lag_of, record

STOP = record("task slot joined", "ready rest")
"""A critical operation, with its head and tail apart from the machine. `joined` continues a block."""
MOVE = record(wide="estimate ties task mode before first last")
"""The task goes behind `before`, past the stops `first` to `last` of the path."""
STATUS = record(wide="iteration record target earliest")


class Memory(NamedTuple):
    path: Array
    banned: Array
    """`banned[a, slot of b]` is the iteration until which `a` may not return in front of `b`."""
    moves: Array
    """The best move that is allowed, and a random one that is not."""
    status: Array
    seed: Array


@step
def trace_path(graph: Graph, memory: Memory, makespan: int) -> int:
    """Fill the end of `memory.path` with a random critical path, and return where it begins."""
    operations, none = graph.operations, len(graph.order)
    task, ties, rank = graph.order[0], 0, none
    while rank > 0 and graph.peaks[rank] == makespan:
        rank -= 1
        it = operations[graph.order[rank]]
        if it.head + it.finish == makespan:
            ties += 1
            task = graph.order[rank] if below(memory.seed, ties) == 0 else task
    position = none
    while True:
        position -= 1
        it, stop, mode = operations[task], memory.path[position], graph.chosen[task]
        stop.task, stop.slot = task, graph.modes[mode].slot
        stop.ready = max(it.release, operations[it.pred].head + it.pred_lag)
        stop.rest = max(it.finish, operations[it.succ].tail + it.succ_lag)
        pred = it.pred
        if it.branches:
            stop.ready = ready_in_mode(graph, task, mode)
            stop.rest = rest_in_mode(graph, task, mode, memory.status[0].target)
            ties = 0
            for index in range(graph.tasks[task].first_in, graph.tasks[task].first_out):
                link = graph.links[index]
                if (
                    operations[link.other].head + lag_of(link, graph.lags, mode, graph.chosen[link.other])
                    == it.head
                ):
                    ties += 1
                    pred = link.other if below(memory.seed, ties) == 0 else pred
        by_machine = operations[it.before].head + it.lag_in == it.head
        stop.joined = by_machine and (stop.ready < it.head or fraction(memory.seed) < 0.5)
        if it.head == it.release:
            stop.joined = False
            return position
        task = it.before if stop.joined else pred


@inlined
def _wins(memory: Memory, estimate: int, is_banned: bool) -> int:
    """Enter a move in the draw, and return which of `memory.moves` it is to replace, or -1."""
    kind = 1 if is_banned and estimate >= memory.status[0].record else 0
    move = memory.moves[kind]
    if kind == 0 and estimate < move.estimate:
        move.estimate, move.ties = estimate, 0
    move.ties += 1
    return kind if below(memory.seed, move.ties) == 0 else -1


@inlined
def _note(move: Record, task: int, mode: int, before: int, first: int, last: int) -> None:
    move.task, move.mode, move.before, move.first, move.last = task, mode, before, first, last


@inlined
def _may_follow(graph: Graph, task: int, last: int, latest_ready: int) -> bool:
    """Whether no path seems to lead from the task's successors into the segment that ends with `last`."""
    for index in range(graph.tasks[task].first_out, graph.tasks[task].end_out):
        other, end = graph.operations[graph.links[index].other], graph.operations[last]
        if other.rank <= end.rank and (
            other.machine == end.machine
            or (other.head + other.length <= latest_ready and other.tail - other.length >= end.tail)
        ):
            return False
    return True


@inlined
def _may_precede(graph: Graph, task: int, first: int, longest_rest: int) -> bool:
    for index in range(graph.tasks[task].first_in, graph.tasks[task].first_out):
        other, front = graph.operations[graph.links[index].other], graph.operations[first]
        if other.rank >= front.rank and (
            other.machine == front.machine
            or (other.tail <= longest_rest and other.head >= front.head + front.length)
        ):
            return False
    return True


@inlined
def _offer_forward(graph: Graph, memory: Memory, first: int, last: int, segment: tuple[int, ...]) -> None:
    """Consider moving the stop in front of the segment to just behind it."""
    across, to_last, from_first, inside, latest_ready, _ = segment
    path, operations = memory.path, graph.operations
    stop, final = path[first - 1], path[last].task
    before, after = operations[stop.task].before, operations[final].after
    entry = operations[before].head + machine_lag(graph, before, path[first].task)
    head = max(stop.ready, max(entry + across, to_last) + machine_lag(graph, final, stop.task))
    tail = max(stop.rest, machine_lag(graph, stop.task, after) + operations[after].tail)
    estimate = max(inside, entry + from_first, head + tail)
    if estimate <= memory.moves[0].estimate and _may_follow(graph, stop.task, final, latest_ready):
        until = 0
        for index in range(first, last + 1):
            until = max(until, memory.banned[path[index].task, stop.slot])
        kind = _wins(memory, estimate, until > memory.status[0].iteration)
        if kind >= 0:
            _note(memory.moves[kind], stop.task, graph.chosen[stop.task], final, first, last)


@inlined
def _offer_backward(graph: Graph, memory: Memory, first: int, last: int, segment: tuple[int, ...]) -> None:
    """Consider moving the stop behind the segment to just in front of it."""
    across, to_last, from_first, inside, _, longest_rest = segment
    path, operations = memory.path, graph.operations
    stop, front = path[last + 1], path[first].task
    before, after = operations[front].before, operations[stop.task].after
    head = max(stop.ready, operations[before].head + machine_lag(graph, before, stop.task))
    leaving = machine_lag(graph, path[last].task, after) + operations[after].tail
    tail = max(stop.rest, machine_lag(graph, stop.task, front) + max(across + leaving, from_first))
    estimate = max(inside, to_last + leaving, head + tail)
    if estimate <= memory.moves[0].estimate and _may_precede(graph, stop.task, front, longest_rest):
        until = 0
        for index in range(first, last + 1):
            until = max(until, memory.banned[stop.task, path[index].slot])
        kind = _wins(memory, estimate, until > memory.status[0].iteration)
        if kind >= 0:
            _note(memory.moves[kind], stop.task, graph.chosen[stop.task], before, first, last)


@inlined
def _sweep(graph: Graph, memory: Memory, anchor: int, limit: int, is_forward: bool) -> None:
    """Grow a segment of the path from `anchor` to `limit`, and offer a move past it at each size.

    Four longest paths sum up the segment: from its first start to its last, from a job to the last
    start, from the first start into a job, and from job to job. So each estimate takes constant time.
    """
    stop = memory.path[anchor]
    across, to_last, from_first, inside = 0, stop.ready + 0, stop.rest + 0, stop.ready + stop.rest
    latest_ready, longest_rest = to_last, stop.rest - graph.operations[stop.task].length
    first = last = anchor
    while True:
        segment = across, to_last, from_first, inside, latest_ready, longest_rest
        if is_forward:
            _offer_forward(graph, memory, first, last, segment)
        elif first < last:  # a swap of neighbours counts as a move forward
            _offer_backward(graph, memory, first, last, segment)
        if last < limit:
            last += 1
            stop = memory.path[last]
            lag = graph.operations[stop.task].lag_in
            to_last = max(to_last + lag, stop.ready)
            from_first = max(from_first, across + lag + stop.rest)
            inside = max(inside, to_last + stop.rest)
        elif first > limit:
            first -= 1
            stop = memory.path[first]
            lag = graph.operations[stop.task].lag_out
            from_first = max(from_first + lag, stop.rest)
            to_last = max(to_last, stop.ready + across + lag)
            inside = max(inside, stop.ready + from_first)
        else:
            return
        across += lag
        latest_ready = max(latest_ready, stop.ready)
        longest_rest = max(longest_rest, stop.rest - graph.operations[stop.task].length)


@step
def offer_block_moves(graph: Graph, memory: Memory, begin: int) -> None:
    path, first = memory.path, begin
    while first < len(path):
        last = first
        while last + 1 < len(path) and path[last + 1].joined:
            last += 1
        front, back = graph.operations[path[first].task], graph.operations[path[last].task]
        has_setups = graph.modes[graph.chosen[path[first].task]].setups >= 0
        # A new first operation cannot help the opening block, nor a new last one the closing block.
        opens, closes = front.head <= memory.status[0].earliest, back.tail <= back.length
        for sweep in range(0 if first == last else 2 * (last - first) if has_setups else 4):
            is_forward = sweep % 2 == 0
            if has_setups:
                anchor, limit = (
                    (first + sweep // 2 + 1, last) if is_forward else (first + sweep // 2, last - 1)
                )
            elif opens if sweep < 2 else closes:
                continue
            elif sweep < 2:
                anchor, limit = (first + 1, last) if is_forward else (first, last - 1)
            else:
                anchor, limit = (last, first + 1) if is_forward else (last - 1, first)
            _sweep(graph, memory, anchor, limit, is_forward)
        first = last + 1


@inlined
def _offer_places(graph: Graph, memory: Memory, task: int, mode: int, ready: int, rest: int) -> None:
    """Consider each place on the mode's machine between what must come before and what must come after."""
    operations, none, way = graph.operations, len(graph.order), graph.modes[mode]
    is_banned = way.banned_until > memory.status[0].iteration
    before, after = unsigned(none), graph.firsts[way.machine]
    while True:
        after = operations[task].after if after == task else after
        earlier, later = operations[before], operations[after]
        head, tail = earlier.head + earlier.length, way.length + later.tail
        if way.setups >= 0:
            head += setup_time(graph, graph.chosen[before], mode)
            tail += setup_time(graph, mode, graph.chosen[after])
        if after == none or later.head + later.length > ready:
            estimate = max(ready, head) + max(rest, tail)
            if estimate <= memory.moves[0].estimate:
                kind = _wins(memory, estimate, is_banned)
                if kind >= 0:
                    _note(memory.moves[kind], task, mode, before, 1, 0)
            if after == none or way.length + later.tail <= rest:
                return
        before, after = after, later.after


@step
def offer_mode_moves(graph: Graph, memory: Memory, begin: int) -> None:
    for position in range(begin, len(memory.path)):
        task = memory.path[position].task
        for mode in range(graph.tasks[task].first_mode, graph.tasks[task].end_mode):
            if mode != graph.chosen[task]:
                ready = ready_in_mode(graph, task, mode)
                rest = rest_in_mode(graph, task, mode, memory.status[0].target)
                if ready + rest <= memory.moves[0].estimate:
                    _offer_places(graph, memory, task, mode, ready, rest)
