from pycsp3 import minimize, satisfy

from sched_core import IntervalVar, count_present, exactly_k_present
from schedport_models.bus_scheduling.data import Roster


def build(roster: Roster) -> None:
    # The data give no times: all that matters is whether a shift is worked.
    shifts = [IntervalVar(f"shift{s}", start=0, size=1, optional=True) for s in range(roster.shifts)]

    satisfy(exactly_k_present([shifts[s] for s in cover], 1) for cover in roster.covers)
    minimize(count_present(shifts))
