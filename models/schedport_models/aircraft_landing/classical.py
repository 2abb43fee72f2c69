from itertools import combinations

from pycsp3 import Sum, Table, VarArray, minimize, satisfy

from schedport_models.aircraft_landing.data import Plane, Runway
from schedport_models.aircraft_landing.dominance import settled_orders


def build(runway: Runway) -> None:
    planes, gap = runway.planes, runway.separations
    settled = settled_orders(runway)
    undecided = sorted(
        set(combinations(range(len(planes)), 2)) - {(min(pair), max(pair)) for pair in settled}
    )
    costs = [_costs(plane) for plane in planes]

    time = VarArray(size=len(planes), dom=lambda i: range(planes[i].earliest, planes[i].latest + 1))
    cost = VarArray(size=len(planes), dom=lambda i: set(costs[i].values()))

    satisfy(
        [time[i] + gap[i][j] <= time[j] for i, j in settled],
        [
            (time[i] + gap[i][j] <= time[j]) | (time[j] + gap[j][i] <= time[i])
            for i, j in undecided
            if planes[i].latest + gap[i][j] > planes[j].earliest
            and planes[j].latest + gap[j][i] > planes[i].earliest
        ],
    )
    satisfy(*(Table(scope=[time[i], cost[i]], supports=list(costs[i].items())) for i in range(len(planes))))
    minimize(Sum(cost))


def _costs(plane: Plane) -> dict[int, int]:
    return {
        time: max(plane.early_penalty * (plane.target - time), plane.late_penalty * (time - plane.target))
        for time in range(plane.earliest, plane.latest + 1)
    }
