from pycsp3 import Cumulative, Maximum, Sum, VarArray, minimize, satisfy

from schedport_models.mspsp.data import SkilledProject
from schedport_models.resources import limit_use


def build(project: SkilledProject) -> None:
    d, horizon = project.durations, sum(project.durations)
    duties: list[list[int]] = [[] for _ in range(project.workers)]
    useful = {(t, w): {0, 1} for t in range(len(d)) for w in project.candidates(t)}
    for t, w in useful:
        if d[t]:
            duties[w].append(t)

    start = VarArray(size=len(d), dom=lambda t: range(horizon - d[t] + 1))
    works = VarArray(size=[len(d), project.workers], dom=lambda t, w: useful.get((t, w), {0}))

    satisfy(
        [start[t] + d[t] <= start[u] for t, later in enumerate(project.successors) for u in later],
        [
            Sum(works[t][masters]) >= need
            for masters, needs in zip(project.masters, project.needs, strict=True)
            for t, need in enumerate(needs)
            if need
        ],
        [
            Cumulative(origins=start[own], lengths=[d[t] for t in own], heights=[works[t][w] for t in own])
            <= 1
            for w, own in enumerate(duties)
            if len(own) > 1
        ],
    )
    # Redundant: the workers with a skill as one pool.
    for masters, needs in zip(project.masters, project.needs, strict=True):
        limit_use(start, d, needs, len(masters))
    minimize(Maximum(start[t] + d[t] for t, later in enumerate(project.successors) if not later))
