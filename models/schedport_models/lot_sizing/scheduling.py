from itertools import pairwise

from pycsp3 import Sum, minimize, satisfy

from sched_core import (
    ElementMatrix,
    IntervalVar,
    SeqNoOverlap,
    SequenceVar,
    end_before_start,
    expr_min,
    next_arg,
    start_of,
    start_of_next,
)
from schedport_models.lot_sizing.data import Production


def build(plan: Production) -> None:
    orders = {
        IntervalVar(f"item{item + 1}_due{due}", start=(0, due), size=1): (item, due)
        for item, periods in enumerate(plan.due)
        for due in periods
    }
    machine = SequenceVar(list(orders), types=[item for item, _ in orders.values()], name="machine")
    change = ElementMatrix(plan.change_costs, last_value=0)

    satisfy(
        SeqNoOverlap(machine),
        # Symmetry: the orders of an item are made in the order in which they are due.
        [end_before_start(a, b) for a, b in pairwise(orders) if orders[a][0] == orders[b][0]],
        # Dominance: an order is made as late as its due period and the next order allow.
        [
            start_of(order) == expr_min(due, start_of_next(machine, order, last_value=plan.periods) - 1)
            for order, (_, due) in orders.items()
        ],
    )
    minimize(
        Sum(plan.stocking_costs[item] * (due - start_of(order)) for order, (item, due) in orders.items())
        + Sum(change[item, next_arg(machine, order)] for order, (item, _) in orders.items())
    )
