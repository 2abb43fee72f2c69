from pycsp3 import Cumulative, Maximum, Sum, Table, VarArray, minimize, satisfy

from schedport_models.mrcpsp.data import MultiModeProject


def build(project: MultiModeProject) -> None:
    n, renewable = len(project.modes), len(project.capacities)
    resources = renewable + len(project.budgets)
    rows = [
        [(m, mode.duration, *mode.demands, *mode.consumptions) for m, mode in enumerate(modes, 1)]
        for modes in project.modes
    ]
    horizon = sum(max(mode.duration for mode in modes) for modes in project.modes)

    start = VarArray(size=n, dom=range(horizon + 1))
    mode = VarArray(size=n, dom=lambda i: range(1, len(rows[i]) + 1))
    length = VarArray(size=n, dom=lambda i: {row[1] for row in rows[i]})
    use = VarArray(size=[n, resources], dom=lambda i, r: {row[2 + r] for row in rows[i]}) if resources else []

    satisfy(
        [
            Table(scope=[mode[i], length[i], *(use[i][r] for r in range(resources))], supports=rows[i])
            for i in range(n)
        ],
        [start[i] + length[i] <= start[j] for i, later in enumerate(project.successors) for j in later],
        [Sum(own[r] for own in use) <= budget for r, budget in enumerate(project.budgets, renewable)],
    )
    for r, capacity in enumerate(project.capacities):
        users = [i for i in range(n) if any(row[1] and row[2 + r] for row in rows[i])]
        if len(users) == 1:
            satisfy((length[users[0]] == 0) | (use[users[0]][r] <= capacity))
        elif users:
            satisfy(
                Cumulative(origins=start[users], lengths=length[users], heights=[use[i][r] for i in users])
                <= capacity
            )
    minimize(Maximum(start[i] + length[i] for i, later in enumerate(project.successors) if not later))
