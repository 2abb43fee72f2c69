from pycsp3 import Cumulative, Maximum, Sum, VarArray, minimize, satisfy

from schedport_models.mspsp.data import SkilledProject
from schedport_models.resources import limited_use


def build(project: SkilledProject) -> None:
    d, horizon = project.durations, sum(project.durations)
    duties: list[list[int]] = [[] for _ in range(project.workers)]
    pairs = [(t, w) for t in range(len(d)) for w in project.candidates(t)]
    for t, w in pairs:
        if d[t]:
            duties[w].append(t)

    start = VarArray(size=len(d), dom=lambda t: range(horizon - d[t] + 1))
    assigned = VarArray(size=len(pairs), dom={0, 1}) if pairs else []
    works = dict(zip(pairs, assigned, strict=True))

    satisfy(
        [start[t] + d[t] <= start[u] for t, later in enumerate(project.successors) for u in later],
        [
            Sum(works[t, w] for w in masters) >= need
            for masters, needs in zip(project.masters, project.needs, strict=True)
            for t, need in enumerate(needs)
            if need
        ],
        [
            Cumulative(origins=start[own], lengths=[d[t] for t in own], heights=[works[t, w] for t in own])
            <= 1
            for w, own in enumerate(duties)
            if len(own) > 1
        ],
        # The workers with a skill as one pool  tag(redundant)
        [limited_use(start, d, needs, len(project.masters[k])) for k, needs in enumerate(project.needs)],
    )
    minimize(Maximum(start[t] + d[t] for t, later in enumerate(project.successors) if not later))
