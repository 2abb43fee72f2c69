"""Each demand travels down the tree as one lot.

Some optimal plan orders only into an empty stock, so a lot reaches a node with the node's latest order.
"""

from pycsp3 import Sum, VarArray, ift, minimize, satisfy

from sched_core import IntervalVar, presence_of, start_of
from schedport_models.echelon_stock.data import Network


def build(network: Network) -> None:
    nodes, periods = range(len(network.holding_costs)), range(len(network.demands[0]))
    orders = [
        [IntervalVar(f"node{i}_order{t}", start=t, size=1, optional=True) for t in periods] for i in nodes
    ]
    latest_order = VarArray(size=[len(nodes), len(periods)], dom=lambda _, t: range(-1, t + 1))

    satisfy(
        latest_order[i][t] == ift(presence_of(orders[i][t]), t, latest_order[i][t - 1] if t else -1)
        for i in nodes
        for t in periods
    )
    costs = [network.ordering_costs[i] * presence_of(order) for i in nodes for order in orders[i]]
    for leaf, demands in enumerate(network.demands):
        for t, demand in enumerate(demands):
            needed = t
            for i in network.supply_route(leaf) if demand else ():
                # From its arrival at the node until the end of the period of its sale.
                lot = IntervalVar(f"lot{leaf}_{t}_from_node{i}", start=(0, t), end=t + 1)
                satisfy(latest_order[i][needed] == start_of(lot))
                costs.append(demand * network.added_holding_cost(i) * (t - start_of(lot)))
                needed = start_of(lot)
    minimize(Sum(costs))
