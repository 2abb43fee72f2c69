from pycsp3 import Maximum, NoOverlap, VarArray, minimize, satisfy

from schedport_models.resources import limited_use
from schedport_models.test_scheduling.data import Laboratory


def build(lab: Laboratory) -> None:
    d = [test.duration for test in lab.tests]
    horizon, number = sum(d), {name: m for m, name in enumerate(lab.machines)}
    lasting = [t for t, duration in enumerate(d) if duration]
    users: dict[str, list[int]] = {name: [] for name in lab.resources}
    for t in lasting:
        for resource in lab.tests[t].resources:
            users[resource].append(t)

    start = VarArray(size=len(d), dom=lambda t: range(horizon - d[t] + 1))
    machine = VarArray(size=len(d), dom=lambda t: {number[name] for name in lab.tests[t].machines})

    if len(lasting) > 1:
        satisfy(
            NoOverlap(origins=[(start[t], machine[t]) for t in lasting], lengths=[(d[t], 1) for t in lasting])
        )
    satisfy(
        NoOverlap(origins=start[held], lengths=[d[t] for t in held])
        for held in users.values()
        if len(held) > 1
    )
    satisfy(
        # The machines as one pool, and a bound  tag(redundant)
        [
            limited_use(start, d, [1 for _ in d], len(lab.machines)),
            Maximum(start[t] + d[t] for t in range(len(d))) >= lab.heaviest_load,
        ]
    )
    minimize(Maximum(start[t] + d[t] for t in range(len(d))))
