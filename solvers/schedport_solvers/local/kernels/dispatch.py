"""Schedules for open shops that leave no machine idle while it could work."""

from typing import NamedTuple

from schedport_solvers.local.kernels.chance import below, fraction
from schedport_solvers.local.kernels.jit import Array, kernel, step
from schedport_solvers.local.kernels.layout import FAR, record

OPEN_TASK = record("first second", wide="length bias start")
"""A task holds two machines. `bias` adds to its priority."""
OPEN_MACHINE = record(wide="work left free")


class OpenShop(NamedTuple):
    tasks: Array
    machines: Array
    waiting: Array


@step
def _dispatch(shop: OpenShop, limit: int) -> int:
    """Of the tasks that can start first, start that with the most work left on its machines.

    Return the makespan, or give up with a larger number once it must pass `limit`.
    """
    tasks, machines, waiting = shop
    for index in range(len(machines)):
        machines[index].left, machines[index].free = machines[index].work, 0
    for index in range(len(tasks)):
        waiting[index] = index
    makespan = 0
    for count in range(len(tasks), 0, -1):
        chosen, earliest, highest = 0, FAR, 0
        for index in range(count):
            task = tasks[waiting[index]]
            first, second = machines[task.first], machines[task.second]
            start = max(first.free, second.free)
            if start <= earliest:
                priority = first.left + second.left + task.bias
                if start < earliest or priority > highest:
                    chosen, earliest, highest = index, start, priority
        task = tasks[waiting[chosen]]
        waiting[chosen], task.start = waiting[count - 1], earliest
        first, second = machines[task.first], machines[task.second]
        makespan = max(makespan, earliest + first.left, earliest + second.left)
        if makespan > limit:
            break
        first.free = second.free = earliest + task.length
        first.left -= task.length
        second.left -= task.length
    return makespan


@kernel
def search_biases(shop: OpenShop, steps: int, spread: int, enough: int, seed: Array) -> None:
    """Change one bias at a time, and keep the change unless it lengthens the schedule."""
    best = _dispatch(shop, FAR)
    for _ in range(steps):
        if best <= enough:
            break
        task = shop.tasks[below(seed, len(shop.tasks))]
        old, task.bias = task.bias, int(spread * fraction(seed))
        makespan = _dispatch(shop, best)
        best, task.bias = min(best, makespan), task.bias if makespan <= best else old
    _dispatch(shop, best)
