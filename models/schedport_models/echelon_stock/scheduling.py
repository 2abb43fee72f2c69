"""Each demand travels down the tree as one lot.

Some optimal plan orders only into an empty stock, so a lot reaches a node with the node's latest order.
"""

from itertools import pairwise

from pycsp3 import Sum, VarArray, ift, minimize, satisfy

from sched_core import IntervalVar, IntervalVarArray, presence_of, start_before_start, start_of
from schedport_models.echelon_stock.data import Network


def build(network: Network) -> None:
    nodes, periods = range(len(network.holding_costs)), range(len(network.demands[0]))
    shape = [len(nodes), len(periods)]
    orders = IntervalVarArray(shape, start=lambda _, t: t, size_range=1, optional=True, name="order")
    latest_order = VarArray(size=shape, dom=lambda _, t: range(-1, t + 1))

    satisfy(
        latest_order[i][t] == ift(presence_of(orders[i][t]), t, latest_order[i][t - 1] if t else -1)
        for i in nodes
        for t in periods
    )
    costs = [network.ordering_costs[i] * presence_of(order) for i in nodes for order in orders[i]]
    for leaf, t, demand in network.lots:
        # From the lot's arrival at each node until the end of the period of its sale.
        since = {
            i: IntervalVar(f"lot{leaf}_{t}_since_node{i}", start=(0, t), end=t + 1)
            for i in network.supply_route(leaf)
        }
        satisfy(
            [presence_of(orders[i][start_of(stay)]) == 1 for i, stay in since.items()],
            [start_before_start(since[parent], since[child]) for child, parent in pairwise(since)],
            latest_order[leaf][t] == start_of(since[leaf]),
            [
                latest_order[parent][start_of(since[child])] == start_of(since[parent])
                for child, parent in pairwise(since)
            ],
        )
        costs += [demand * network.added_holding_cost(i) * (t - start_of(stay)) for i, stay in since.items()]
    minimize(Sum(costs))
