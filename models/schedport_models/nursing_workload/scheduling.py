"""The time axis stands for the nurses: a patient is a unit interval at the number of their nurse."""

from itertools import pairwise

from pycsp3 import BinPacking, Precedence, Sum, VarArray, minimize, satisfy

from sched_core import CumulFunction, IntervalVar, always_in, earliest_start, latest_end, pulse, start_time
from schedport_models.nursing_workload.data import Ward


def build(ward: Ward) -> None:
    zones = [
        [IntervalVar(f"zone{z}_patient{p}", start=ward.nurses_for(z), size=1) for p in range(len(acuities))]
        for z, acuities in enumerate(ward.zones)
    ]
    patients = [patient for zone in zones for patient in zone]
    acuities = [acuity for zone in ward.zones for acuity in zone]
    nurse = [start_time(patient) for patient in patients]
    cared_for = CumulFunction([pulse(patient, 1) for patient in patients], name="patients")
    workload = VarArray(size=ward.nurses, dom=range(ward.max_workload + 1))

    satisfy(
        always_in(cared_for, (0, ward.nurses), ward.min_patients, ward.max_patients),
        BinPacking(nurse, sizes=acuities, loads=workload),
        # Nurses are alike, so they are numbered in the order of their first patient, zone after zone.
        [latest_end(a) <= earliest_start(b) for a, b in pairwise(zones)],
        Precedence(nurse, values=range(ward.nurses)) if len(nurse) > 2 else None,
        # tag(redundant)
        Sum(workload) == sum(acuities),
    )
    minimize(Sum(load * load for load in workload))
