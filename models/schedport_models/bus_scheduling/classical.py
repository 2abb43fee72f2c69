from pycsp3 import Sum, VarArray, minimize, satisfy

from schedport_models.bus_scheduling.data import Roster


def build(roster: Roster) -> None:
    worked = VarArray(size=roster.shifts, dom={0, 1})

    satisfy(Sum(worked[cover]) == 1 for cover in roster.covers)
    minimize(Sum(worked))
