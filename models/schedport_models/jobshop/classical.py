from pycsp3 import Maximum, NoOverlap, VarArray, minimize, satisfy

from schedport_models.jobshop.data import JobShop


def build(shop: JobShop) -> None:
    d = [[operation.duration for operation in job.operations] for job in shop.jobs]
    horizon = max(job.release for job in shop.jobs) + sum(map(sum, d))
    on_machine: list[list[tuple[int, int]]] = [[] for _ in range(shop.machines)]
    for j, job in enumerate(shop.jobs):
        for k, (machine, duration) in enumerate(job.operations):
            if duration:
                on_machine[machine].append((j, k))

    def window(j: int, k: int) -> range | None:
        if k >= len(d[j]):
            return None
        return range(shop.jobs[j].release + sum(d[j][:k]), horizon - sum(d[j][k:]) + 1)

    start = VarArray(size=[len(d), max(map(len, d))], dom=window)

    last = [len(durations) - 1 for durations in d]
    satisfy(
        [start[j][k] + d[j][k] <= start[j][k + 1] for j in range(len(d)) for k in range(last[j])],
        [
            NoOverlap(origins=[start[j][k] for j, k in tasks], lengths=[d[j][k] for j, k in tasks])
            for tasks in on_machine
            if len(tasks) > 1
        ],
        [start[j][last[j]] + d[j][-1] <= job.due for j, job in enumerate(shop.jobs) if job.due is not None],
        # tag(redundant)
        Maximum(start[j][last[j]] + d[j][-1] for j in range(len(d))) >= shop.machine_bound,
    )
    minimize(Maximum(start[j][last[j]] + d[j][-1] for j in range(len(d))))
