from pycsp3 import Maximum, Minimum, NoOverlap, Sum, VarArray, minimize, satisfy

from schedport_models.rehearsal.data import Rehearsal


def build(rehearsal: Rehearsal) -> None:
    d, total, parts = rehearsal.durations, sum(rehearsal.durations), list(rehearsal.parts.values())
    playing = [sum(d[p] for p in part) for part in parts]

    start = VarArray(size=len(d), dom=lambda p: range(total - d[p] + 1))
    arrival = VarArray(size=len(parts), dom=lambda i: range(total - playing[i] + 1))
    departure = VarArray(size=len(parts), dom=lambda i: range(playing[i], total + 1))
    wait = VarArray(size=len(parts), dom=lambda i: range(total - playing[i] + 1))

    if len(d) > 1:
        # The second breaks a symmetry: the reverse order costs the same.
        satisfy(NoOverlap(origins=start, lengths=d), start[0] + d[0] <= start[1])
    satisfy(
        [Minimum(start[part]) == arrival[i] for i, part in enumerate(parts)],
        [Maximum(start[p] + d[p] for p in part) == departure[i] for i, part in enumerate(parts)],
        [departure[i] - arrival[i] - playing[i] == wait[i] for i in range(len(parts))],
    )
    minimize(Sum(wait))
