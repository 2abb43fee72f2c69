from pycsp3 import Maximum, NoOverlap, VarArray, minimize, satisfy

from schedport_models.openshop.data import OpenShop


def build(shop: OpenShop) -> None:
    d = shop.durations
    jobs, machines, horizon = range(len(d)), range(len(d[0])), sum(map(sum, d))

    start = VarArray(size=[len(jobs), len(machines)], dom=lambda j, m: range(horizon - d[j][m] + 1))

    on_machine = [[(j, m) for j in jobs if d[j][m]] for m in machines]
    of_job = [[(j, m) for m in machines if d[j][m]] for j in jobs]
    satisfy(
        [
            NoOverlap(origins=[start[j][m] for j, m in tasks], lengths=[d[j][m] for j, m in tasks])
            for tasks in [*on_machine, *of_job]
            if len(tasks) > 1
        ],
        # tag(redundant)
        Maximum(start[j][m] + d[j][m] for j in jobs for m in machines) >= shop.heaviest_load,
    )
    minimize(Maximum(start[j][m] + d[j][m] for j in jobs for m in machines))
