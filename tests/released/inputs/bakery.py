"""Loaves are kneaded and then baked, one at a time, before the shop closes."""

from pycsp3 import Var, data, minimize, satisfy

from sched_core import IntervalVar, SeqNoOverlap, deadline, end_before_start, makespan

knead = [IntervalVar(f"knead {loaf.name}", size=loaf.knead) for loaf in data.loaves]
bake = [IntervalVar(f"bake {loaf.name}", size=loaf.bake) for loaf in data.loaves]
clean = IntervalVar("clean", size=40, optional=True)
trays = Var(range(5))
satisfy([end_before_start(a, b) for a, b in zip(knead, bake, strict=True)])
satisfy(SeqNoOverlap(knead), SeqNoOverlap(bake), trays == 3)
satisfy([deadline(task, data.closing) for task in bake])
minimize(makespan([*bake, clean]))
