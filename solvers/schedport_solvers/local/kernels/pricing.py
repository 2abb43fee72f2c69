"""The cost of a schedule."""

from typing import NamedTuple

from schedport_solvers.local.kernels.jit import Array, kernel
from schedport_solvers.local.kernels.layout import record

GOAL = record("first end", "floor", "weight")
REACH = record("task", "offsets")
"""`offsets`, plus the task's mode, is a position in the numbers."""


class Prices(NamedTuple):
    goals: Array
    reaches: Array
    numbers: Array
    mode_costs: Array
    """Empty when no mode has a cost."""


@kernel
def price(prices: Prices, modes: Array, starts: Array) -> int:
    cost = 0
    for index in range(len(prices.goals)):
        goal = prices.goals[index]
        latest = goal.floor + 0
        for position in range(goal.first, goal.end):
            reach = prices.reaches[position]
            mode = modes[reach.task]
            end = starts[reach.task] + prices.numbers[reach.offsets + mode]
            latest = max(latest, end)
        cost += goal.weight * latest
    for task in range(len(modes) if len(prices.mode_costs) else 0):
        cost += prices.mode_costs[modes[task]]
    return cost
