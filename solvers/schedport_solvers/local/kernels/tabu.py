"""Tabu search for the makespan of a shop."""

from schedport_solvers.local.kernels.chance import below
from schedport_solvers.local.kernels.graph import Graph, build, relocate, reorder, update_times
from schedport_solvers.local.kernels.jit import Array, Record, kernel, signed, step
from schedport_solvers.local.kernels.layout import FAR, NEVER, record
from schedport_solvers.local.kernels.moves import Memory, offer_block_moves, offer_mode_moves, trace_path

TABU_RUN = record(wide="patience most_steps enough tenure tenure_spread mode_tenure mode_spread steps idle")
"""A run ends after `patience` steps without a new best, after `most_steps`, or at a makespan of `enough`."""


@step
def _apply(graph: Graph, move: Record, target: int) -> int:
    """Make the move and return the new makespan, or `FAR` for a cycle, which leaves all as it was."""
    it, none = graph.operations[move.task], len(graph.order)
    old_mode, old_before, old_after = graph.chosen[move.task] + 0, it.before + 0, it.after + 0
    first = last = it.rank + 0
    relocate(graph, move.task, move.mode, move.before, target)
    obstacle = none
    if it.before != none and graph.operations[it.before].rank > it.rank:
        obstacle = it.before + 0
        last = graph.operations[obstacle].rank + 0
    elif it.after != none and graph.operations[it.after].rank < it.rank:
        obstacle = it.after + 0
        first = graph.operations[obstacle].rank + 0
    if obstacle != none and not reorder(graph, move.task, obstacle):
        relocate(graph, move.task, old_mode, old_before, target)
        return FAR
    if old_after != none:
        first = min(first, graph.operations[old_after].rank)
    if old_before != none:
        last = max(last, graph.operations[old_before].rank)
    return update_times(graph, first, last)


@step
def _ban_return(graph: Graph, memory: Memory, move: Record, run: Record) -> None:
    now, mode = memory.status[0].iteration, graph.modes[graph.chosen[move.task]]
    if move.mode != graph.chosen[move.task]:
        mode.banned_until = now + run.mode_tenure + below(memory.seed, run.mode_spread)
        return
    until = now + run.tenure + below(memory.seed, run.tenure_spread)
    for index in range(move.first, move.last + 1):
        passed = memory.path[index]
        if move.before == memory.path[move.last].task:
            memory.banned[move.task, passed.slot] = until
        else:
            memory.banned[passed.task, mode.slot] = until


@step
def _advance(graph: Graph, memory: Memory, run: Record, makespan: int) -> int:
    """Make one move, and return the new makespan."""
    status = memory.status[0]
    status.iteration += 1
    for kind in range(2):
        memory.moves[kind].estimate, memory.moves[kind].ties = FAR, 0
    begin = trace_path(graph, memory, makespan)
    offer_block_moves(graph, memory, begin)
    if len(graph.modes) > len(graph.order):
        offer_mode_moves(graph, memory, begin)
    for kind in range(2):
        move = memory.moves[kind]
        if move.ties:
            _ban_return(graph, memory, move, run)
            changed = _apply(graph, move, status.target)
            if changed < FAR:
                return changed
            # The filters can miss a cycle when lags are short. The same move must not be chosen for ever.
            graph.modes[move.mode].banned_until = status.iteration + run.tenure
            for index in range(move.first, move.last + 1):
                memory.banned[memory.path[index].task, graph.modes[move.mode].slot] = (
                    status.iteration + run.tenure
                )
                memory.banned[move.task, memory.path[index].slot] = status.iteration + run.tenure
    return makespan


@step
def _keep(graph: Graph, order: Array, modes: Array, starts: Array) -> int:
    """Copy the schedule out, and return its makespan without regard to deadlines."""
    makespan = NEVER
    for task in range(len(order)):
        order[task], modes[task], starts[task] = (
            graph.order[task],
            graph.chosen[task],
            graph.operations[task].head,
        )
        makespan = max(makespan, starts[task] + graph.modes[modes[task]].finish)
    return makespan


@kernel
def tabu_search(
    graph: Graph, memory: Memory, runs: Array, order: Array, modes: Array, starts: Array, stop: Array
) -> None:
    """Search from the order and modes, and replace them and the starts by the best found."""
    run, status = runs[0], memory.status[0]
    status.iteration += run.tenure + run.tenure_spread + run.mode_tenure + run.mode_spread
    run.steps = run.idle = 0
    is_stale, makespan = True, FAR
    while True:
        if is_stale:
            build(graph, order, modes, status.target)
            makespan, status.record, is_stale = update_times(graph, signed(0), len(order) - 1), FAR, False
        if makespan < status.record:
            status.record, run.idle = makespan, 0
            length = _keep(graph, order, modes, starts)
            if makespan <= status.target:
                if length <= run.enough:
                    return
                status.target, is_stale = length - 1, True
                continue
        if run.idle >= run.patience or run.steps >= run.most_steps or stop[0]:
            return
        run.steps += 1
        run.idle += 1
        makespan = _advance(graph, memory, run, makespan)
