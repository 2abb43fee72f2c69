"""Each demand travels down the tree as one lot.

Some optimal plan orders only into an empty stock, so a lot reaches a node with the node's latest order.
"""

from itertools import pairwise

from pycsp3 import Sum, VarArray, ift, minimize, satisfy

from schedport_models.echelon_stock.data import Network


def build(network: Network) -> None:
    nodes, periods = range(len(network.holding_costs)), range(len(network.demands[0]))

    orders = VarArray(size=[len(nodes), len(periods)], dom={0, 1})
    latest_order = VarArray(size=[len(nodes), len(periods)], dom=lambda _, t: range(-1, t + 1))

    satisfy(
        latest_order[i][t] == ift(orders[i][t], t, latest_order[i][t - 1] if t else -1)
        for i in nodes
        for t in periods
    )
    costs = [orders[i][t] * network.ordering_costs[i] for i in nodes for t in periods]
    for leaf, t, demand in network.lots:
        route = network.supply_route(leaf)
        arrival = VarArray(size=len(route), dom=range(t + 1), id=f"arrival{leaf}_{t}")
        satisfy(
            [orders[i][arrival[k]] == 1 for k, i in enumerate(route)],
            [above <= below for below, above in pairwise(arrival)],
            [latest_order[i][arrival[k - 1] if k else t] == arrival[k] for k, i in enumerate(route)],
        )
        costs.extend((t - arrival[k]) * (demand * network.added_holding_cost(i)) for k, i in enumerate(route))
    minimize(Sum(costs))
