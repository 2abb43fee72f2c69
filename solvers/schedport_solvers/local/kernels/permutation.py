"""Iterated greedy search (Ruiz and Stützle) for one order of jobs on all machines of a flow shop."""

from math import log

from schedport_solvers.local.kernels.chance import below, fraction
from schedport_solvers.local.kernels.jit import Array, kernel, step
from schedport_solvers.local.kernels.layout import FAR

_REMOVED = 4


@step
def _insert(lengths: Array, jobs: Array, count: int, ends: Array, tails: Array, seed: Array) -> int:
    """Move `jobs[count]` to its best earlier place, by Taillard's method. Return the makespan."""
    machines, job = lengths.shape[1], jobs[count]
    for machine in range(machines):
        tails[count, machine] = 0
    for index in range(count):
        end = tail = 0
        back = count - 1 - index
        for machine in range(machines):
            end = max(end, ends[index, machine]) + lengths[jobs[index], machine]
            ends[index + 1, machine] = end
            mirror = machines - 1 - machine
            tail = max(tail, tails[back + 1, mirror]) + lengths[jobs[back], mirror]
            tails[back, mirror] = tail
    best, place, ties = FAR, 0, 0
    for index in range(count + 1):
        end = makespan = 0
        for machine in range(machines):
            end = max(end, ends[index, machine]) + lengths[job, machine]
            makespan = max(makespan, end + tails[index, machine])
        if makespan <= best:
            ties = ties + 1 if makespan == best else 1
            best, place = makespan, index if below(seed, ties) == 0 else place
    for index in range(count, place, -1):
        jobs[index] = jobs[index - 1]
    jobs[place] = job
    return best


@step
def _move_to_end(jobs: Array, position: int) -> None:
    job = jobs[position]
    for index in range(position, len(jobs) - 1):
        jobs[index] = jobs[index + 1]
    jobs[len(jobs) - 1] = job


@kernel
def iterated_greedy(
    lengths: Array, orders: Array, tables: Array, unplaced: int, insertions: int, heat: float, seed: Array
) -> None:
    """Improve `orders[0]`, whose last `unplaced` jobs are inserted first. The other two rows are scratch."""
    count, best, current = orders.shape[1], FAR, FAR
    trial, ends, tails = orders[2], tables[0], tables[1]
    for index in range(count):
        trial[index] = orders[0, index]
    while True:
        makespan, idle = FAR, 0
        for placed in range(count - unplaced, count):
            makespan = _insert(lengths, trial, placed, ends, tails, seed)
        while idle < count and insertions > 0:
            _move_to_end(trial, below(seed, count))
            shortest = _insert(lengths, trial, count - 1, ends, tails, seed)
            idle = 0 if shortest < makespan else idle + 1
            makespan, insertions = shortest, insertions - 1
        is_accepted = makespan <= current - heat * log(fraction(seed))
        for index in range(count):
            orders[0, index] = trial[index] if makespan <= best else orders[0, index]
            trial[index] = orders[1, index] = trial[index] if is_accepted else orders[1, index]
        best, current = min(best, makespan), makespan if is_accepted else current
        if insertions <= 0:
            return
        unplaced = min(_REMOVED, count)
        for removed in range(unplaced):
            _move_to_end(trial, below(seed, count - removed))
