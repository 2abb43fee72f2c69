"""Iterated greedy search (Ruiz and Stützle) for one order of jobs on all machines of a flow shop."""

from math import log

from schedport_solvers.local.kernels.chance import below, fraction
from schedport_solvers.local.kernels.jit import Array, kernel, signed, step, unsigned
from schedport_solvers.local.kernels.layout import FAR

_REMOVED = 4
_NOISE = 0.01


@step
def fill_ends(lengths: Array, jobs: Array, known: int, count: int, ends: Array) -> None:
    """Fill the rows past `known`. Row `i` says when each machine is through with the first `i` jobs."""
    for index in range(known, count):
        end, job = 0, unsigned(jobs[index])
        for machine in range(lengths.shape[1]):
            end = max(end, ends[unsigned(index), machine]) + lengths[job, machine]
            ends[unsigned(index + 1), machine] = end


@step
def fill_tails(lengths: Array, jobs: Array, known: int, count: int, tails: Array) -> None:
    """Row `i` has the time that the last `i` jobs take from their start on each machine to the very end."""
    for index in range(known, count):
        tail, job = 0, unsigned(jobs[count - 1 - index])
        for mirror in range(lengths.shape[1]):
            machine = unsigned(lengths.shape[1] - 1 - mirror)
            tail = max(tail, tails[unsigned(index), machine]) + lengths[job, machine]
            tails[unsigned(index + 1), machine] = tail


@step
def best_place(lengths: Array, count: int, ends: Array, tails: Array, seed: Array) -> tuple[int, int]:
    """Return the least makespan with one more job of these lengths, and its place, by Taillard's method.

    Of equal places, those that leave the other machines the most slack are likely to be chosen.
    """
    best, place, best_load = FAR, 0, 0.0
    for index in range(count + 1):
        end = makespan = load = 0
        for machine in range(len(lengths)):
            end = max(end, ends[unsigned(index), machine]) + lengths[machine]
            through = end + tails[unsigned(count - index), machine]
            makespan, load = max(makespan, through), load + through
        if makespan <= best:
            noisy = load * (1 + _NOISE * fraction(seed))
            if makespan < best or noisy < best_load:
                best, place, best_load = makespan, index, noisy
    return best, place


@step
def _insert(lengths: Array, jobs: Array, count: int, ends: Array, tails: Array, seed: Array) -> int:
    """Move `jobs[count]` to its best earlier place. Return the makespan."""
    job = jobs[count]
    fill_ends(lengths, jobs, signed(0), count, ends)
    fill_tails(lengths, jobs, signed(0), count, tails)
    best, place = best_place(lengths[job], count, ends, tails, seed)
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
