from itertools import accumulate, pairwise

from pycsp3 import BinPacking, Cardinality, Maximum, Minimum, Precedence, Sum, VarArray, minimize, satisfy

from schedport_models.nursing_workload.data import Ward


def build(ward: Ward) -> None:
    acuities = [acuity for zone in ward.zones for acuity in zone]
    candidates = [ward.nurses_for(z) for z, zone in enumerate(ward.zones) for _ in zone]

    nurse = VarArray(size=len(acuities), dom=lambda p: candidates[p])
    workload = VarArray(size=ward.nurses, dom=range(ward.max_workload + 1))

    zones = [nurse[first:end] for first, end in pairwise([0, *accumulate(map(len, ward.zones))])]
    allowed = range(ward.min_patients, ward.max_patients + 1)
    satisfy(
        Cardinality(nurse, occurrences=dict.fromkeys(range(ward.nurses), allowed)),
        BinPacking(nurse, sizes=acuities, loads=workload),
        # Nurses are alike, so they are numbered in the order of their first patient, zone after zone.
        [Maximum(a) < Minimum(b) for a, b in pairwise(zones)],
        Precedence(nurse, values=range(ward.nurses)) if len(nurse) > 2 else None,
        # tag(redundant)
        Sum(workload) == sum(acuities),
    )
    minimize(Sum(load * load for load in workload))
