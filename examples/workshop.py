"""Three orders are cut, then painted, on one saw and in one booth."""

from pycsp3 import minimize, satisfy

from sched_core import IntervalVar, SeqNoOverlap, SequenceVar, end_before_start, makespan

hours = {"table": (3, 4), "chair": (2, 5), "shelf": (4, 1)}
cut = [IntervalVar(f"cut {order}", size=h[0]) for order, h in hours.items()]
paint = [IntervalVar(f"paint {order}", size=h[1]) for order, h in hours.items()]

satisfy(
    [end_before_start(a, b) for a, b in zip(cut, paint, strict=True)],
    SeqNoOverlap(SequenceVar(cut, name="saw")),
    SeqNoOverlap(SequenceVar(paint, name="booth")),
)
minimize(makespan(paint))
