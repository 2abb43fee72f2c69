from itertools import pairwise

from pycsp3 import AllDifferent, Cardinality, Sum, Table, VarArray, minimize, satisfy

from schedport_models.lot_sizing.data import Production


def build(plan: Production) -> None:
    orders = [(item, due) for item, periods in enumerate(plan.due) for due in periods]
    items = range(len(plan.due))
    idle = len(items)  # also the machine's setting before the first order
    # Rows: setting before, item made, setting after, change cost.
    steps = [(setting, idle, setting, 0) for setting in range(idle + 1)]
    steps += [(idle, item, item, 0) for item in items]
    steps += [(a, b, b, plan.change_costs[a][b]) for a in items for b in items]

    period = VarArray(size=len(orders), dom=lambda o: range(orders[o][1] + 1))
    made = VarArray(size=plan.periods + 1, dom=lambda t: range(idle + 1) if t < plan.periods else {idle})
    made_next = VarArray(size=len(orders), dom=range(idle + 1))
    setting = VarArray(size=plan.periods + 1, dom=lambda t: range(idle + 1) if t else {idle})
    change = VarArray(size=plan.periods, dom={step[-1] for step in steps})

    following = made[1:]
    # Item by item, since PyCSP3 is slow to sort a mixed list into groups.
    for item in items:
        satisfy(made[period[o]] == item for o, (own, _) in enumerate(orders) if own == item)
    satisfy(
        AllDifferent(period),
        Cardinality(made, occurrences={item: len(plan.due[item]) for item in items}),
        [
            Table(scope=[setting[t], made[t], setting[t + 1], change[t]], supports=steps)
            for t in range(plan.periods)
        ],
        # Symmetry: the orders of an item are made in the order in which they are due.
        [period[a] < period[b] for a, b in pairwise(range(len(orders))) if orders[a][0] == orders[b][0]],
        # Dominance: an order that is made early has no idle period after it.
        [following[period[o]] == made_next[o] for o in range(len(orders))],
        [(period[o] == due) | (made_next[o] != idle) for o, (_, due) in enumerate(orders)],
    )
    minimize(
        Sum((due - period[o]) * plan.stocking_costs[item] for o, (item, due) in enumerate(orders))
        + Sum(change)
    )
