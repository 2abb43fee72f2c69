from pycsp3 import Sum, minimize, satisfy

from sched_core import IntervalVar, SeqNoOverlap, SequenceVar, end_before_start, size_of, span
from schedport_models.rehearsal.data import Rehearsal


def build(rehearsal: Rehearsal) -> None:
    total = sum(rehearsal.durations)
    pieces = [IntervalVar(f"piece{p}", end=(0, total), size=d) for p, d in enumerate(rehearsal.durations, 1)]

    satisfy(SeqNoOverlap(SequenceVar(pieces, name="stage")))
    if len(pieces) > 1:
        # Symmetry: the reverse order costs the same.
        satisfy(end_before_start(pieces[0], pieces[1]))
    waits = []
    for player, part in rehearsal.parts.items():
        playing = sum(rehearsal.durations[p] for p in part)
        stay = IntervalVar(f"player{player + 1}", end=(0, total), size=(playing, total))
        satisfy(span(stay, [pieces[p] for p in part]))
        waits.append(size_of(stay) - playing)
    minimize(Sum(waits))
