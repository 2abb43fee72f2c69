"""A van visits four shops within their opening hours and returns to its depot, by the shortest way."""

from pycsp3 import Sum, minimize, satisfy

from sched_core import ElementMatrix, IntervalVar, SeqNoOverlap, SequenceVar, next_arg

opening = {"depot": (0, 0), "baker": (0, 30), "butcher": (0, 9), "florist": (10, 30), "grocer": (0, 30)}
distance = [
    [0, 3, 7, 4, 6],
    [3, 0, 5, 6, 8],
    [7, 5, 0, 9, 4],
    [4, 6, 9, 0, 5],
    [6, 8, 4, 5, 0],
]

stops = [IntervalVar(place, start=hours, size=1) for place, hours in opening.items()]
route = SequenceVar(stops, name="van")
# After the last stop comes the way home.
leg = ElementMatrix(distance, last_value=[row[0] for row in distance])

satisfy(SeqNoOverlap(route, distance, is_direct=True))
minimize(Sum(leg[i, next_arg(route, stop)] for i, stop in enumerate(stops)))
