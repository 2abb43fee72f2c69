"""Operations on orders of tasks that keep every precedence."""

from schedport_solvers.local.kernels.chance import below, fraction
from schedport_solvers.local.kernels.jit import Array, kernel, step


@step
def sort_by_keys(order: Array, keys: Array, tasks: Array, links: Array) -> None:
    """Sort a valid order, stably. A key is first raised to those of the task's predecessors."""
    for position in range(len(order)):
        task = order[position]
        key = keys[task]
        for index in range(tasks[task].first_in, tasks[task].first_out):
            key = max(key, keys[links[index].other])
        keys[task] = key
        place = position
        while place > 0 and keys[order[place - 1]] > key:
            order[place] = order[place - 1]
            place -= 1
        order[place] = task


@step
def shift_task(order: Array, position: int, tasks: Array, links: Array, marked: Array, seed: Array) -> None:
    """Move the task at the position to a random place between its predecessors and its successors."""
    task = order[position]
    for index in range(tasks[task].first_in, tasks[task].end_out):
        marked[links[index].other] = 1
    first = last = position
    while first > 0 and not marked[order[first - 1]]:
        first -= 1
    while last + 1 < len(order) and not marked[order[last + 1]]:
        last += 1
    for index in range(tasks[task].first_in, tasks[task].end_out):
        marked[links[index].other] = 0
    place = first + below(seed, last - first + 1)
    for index in range(position, place):
        order[index] = order[index + 1]
    for index in range(position, place, -1):
        order[index] = order[index - 1]
    order[place] = task


@step
def drag_task(order: Array, position: int, place: int, tasks: Array, links: Array, keys: Array) -> None:
    """Move the task at the position to the place, and with it the tasks that it may not overtake."""
    for index in range(len(order)):
        keys[order[index]] = 2 * index
    keys[order[position]] = 2 * place + 1
    for index in range(position, place, -1):
        task = order[index]
        for link in range(tasks[task].first_in, tasks[task].first_out):
            keys[links[link].other] = min(keys[links[link].other], keys[task])
    sort_by_keys(order, keys, tasks, links)


@step
def slide_chain(order: Array, position: int, offset: int, tasks: Array, links: Array, keys: Array) -> None:
    """Move the task at the position by the offset, and likewise all that lead to it or follow from it."""
    for index in range(len(order)):
        keys[order[index]] = 2 * index
    keys[order[position]] += 1  # an odd key marks a task of the chain
    for index in range(position, -1, -1):
        task = order[index]
        for link in range(tasks[task].first_in, tasks[task].first_out):
            keys[links[link].other] |= keys[task] & 1
    for index in range(position, len(order)):
        task = order[index]
        for link in range(tasks[task].first_out, tasks[task].end_out):
            keys[links[link].other] |= keys[task] & 1
    for task in range(len(order)):
        keys[task] += 2 * offset * (keys[task] & 1)
    sort_by_keys(order, keys, tasks, links)


@kernel
def relink(order: Array, guide_ranks: Array, share: float, seed: Array) -> None:
    """Walk towards another order by random swaps of neighbours, for a share of the way."""
    remaining = 0
    for position in range(len(order)):
        remaining += abs(guide_ranks[order[position]] - position)
    goal = remaining * (1 - share)
    while remaining > goal:
        for position in range(below(seed, min(2, len(order))), len(order) - 1, 2):
            left, right = guide_ranks[order[position]], guide_ranks[order[position + 1]]
            if left > right and fraction(seed) < 0.5 and remaining > goal:
                order[position], order[position + 1] = order[position + 1], order[position]
                remaining += abs(left - position - 1) + abs(right - position)
                remaining -= abs(left - position) + abs(right - position - 1)
