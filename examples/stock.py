"""Batches fill a tank as they end, and orders draw from it as they start. It must not run dry or spill."""

from pycsp3 import Sum, minimize, satisfy

from sched_core import (
    CumulFunction,
    IntervalVarArray,
    chain,
    cumul_range,
    end_of,
    step_at,
    step_at_end,
    step_at_start,
)

litres = [4, 3, 5]
batches = IntervalVarArray(3, size_range=3, name="batch")
orders = IntervalVarArray(len(litres), size_range=1, name="order")

filled = sum(step_at_end(batch, 4) for batch in batches)
drawn = sum(step_at_start(order, amount) for order, amount in zip(orders, litres, strict=True))
tank = CumulFunction([step_at(0, 1), filled, -drawn], name="tank")

satisfy(chain(batches), cumul_range(tank, 0, 6))
minimize(Sum(end_of(order) for order in orders))
