"""A furniture works cuts, paints and packs a week of orders. docs/tutorial.md walks through it."""

from datetime import datetime, timedelta

from pycsp3 import *

from sched_core import *

set_timescale(datetime(2027, 1, 4), timedelta(minutes=1))
minutes_per_piece = {row.product: row for row in data.products}
colours = {row.machine: {} for row in data.machines}  # for each machine, the colour of each task it may get
packing, changeovers = [], []

for order in data.orders:
    tasks = {step: IntervalVar(f"{order.order} {step}") for step in ("cut", "paint", "pack")}
    for step, task in tasks.items():
        size = timedelta(minutes=order.quantity * minutes_per_piece[order.product][step])
        machines = [row.machine for row in data.machines if row.step == step]
        ways = {name: IntervalVar(f"{task.name} on {name}", size=size, optional=True) for name in machines}
        satisfy(alternative(task, list(ways.values())))
        for name, way in ways.items():
            colours[name][way] = order.colour
    satisfy(end_before_start(tasks["cut"], tasks["paint"]))
    satisfy(end_before_start(tasks["paint"], tasks["pack"], timedelta(hours=2)))  # the paint dries
    packing.append(tasks["pack"])

downtime = {row.machine: [] for row in data.machines}
for stop in data.downtime:
    downtime[stop.machine].append((stop.start, stop.end))

for row in data.machines:
    shifts = Calendar({row.days: row.shift}, closed=downtime[row.machine])
    work = colours[row.machine]
    machine = SequenceVar(list(work), types=list(work.values()), name=row.machine, calendar=shifts)
    satisfy(SeqNoOverlap(machine, data.changeovers if row.step == "paint" else None))
    if row.step == "paint":
        changeovers.append(total_setup_time(machine))

due = [order.due for order in data.orders]
kpi("late orders", count_late(packing, due))
late = kpi("minutes late", tardiness(packing, due))
minimize(lexicographic(late, kpi("minutes of changeover", sum(changeovers))))
