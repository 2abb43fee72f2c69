from pycsp3 import Sum, minimize, satisfy

from sched_core import IntervalVar, SeqNoOverlap, SequenceVar, expr_max, start_before_start, start_of
from schedport_models.aircraft_landing.data import Runway
from schedport_models.aircraft_landing.dominance import settled_orders


def build(runway: Runway) -> None:
    landings = [
        IntervalVar(f"plane{i}", start=(plane.earliest, plane.latest), size=1)
        for i, plane in enumerate(runway.planes, 1)
    ]
    # A separation runs from start to start, and a transition from end to start.
    transitions = [[separation - 1 for separation in row] for row in runway.separations]

    satisfy(
        SeqNoOverlap(SequenceVar(landings, name="runway"), transitions),
        [
            start_before_start(landings[i], landings[j], runway.separations[i][j])
            for i, j in settled_orders(runway)
        ],
    )
    minimize(
        Sum(
            expr_max(
                plane.early_penalty * (plane.target - start_of(landing)),
                plane.late_penalty * (start_of(landing) - plane.target),
            )
            for plane, landing in zip(runway.planes, landings, strict=True)
        )
    )
