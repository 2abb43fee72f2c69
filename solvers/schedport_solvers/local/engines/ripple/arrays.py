"""The way from a list of tasks with their modes to a plan."""

import numpy as np

from schedport_solvers.local.engines.general.numbers import ranges_by_owner
from schedport_solvers.local.engines.general.tables import Compiled
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.kernels.ripple import layout
from schedport_solvers.local.kernels.ripple.layout import CREW, MOST_STEPS, Changeovers, Plan


def unsettled_plan(compiled: Compiled, changeovers: Changeovers, order: Array, modes: Array) -> Plan:
    """Return a plan with this list, which agrees with the lags, and no task on any machine."""
    tables, count = compiled.tables, len(order)
    lines = compiled.resources.lines
    most_seats = int((tables.modes["end_use"] - tables.modes["first_use"]).max())

    nodes = np.zeros(count + 1, layout.NODE)
    nodes["place"][order], nodes["mode"][:count] = np.arange(count), modes
    nodes["urgency"] = 1
    nodes["first_seat"] = nodes["end_seat"] = len(lines) + most_seats * np.arange(count + 1)
    sources = tables.links["other"]
    targets = np.repeat(
        np.arange(count, dtype=np.uint32), tables.tasks["end_link"] - tables.tasks["first_link"]
    )
    nodes["first_next"], nodes["end_next"] = ranges_by_owner(sources, count + 1)

    rings = np.arange(len(lines), dtype=np.uint32)
    seats = np.zeros(len(lines) + most_seats * count, layout.SEAT)
    seats["task"] = np.concatenate([np.full(len(lines), count), np.repeat(np.arange(count), most_seats)])
    for field in "line", "before", "after":
        seats[field][rings] = rings
    seats["type"][rings] = lines["width"]

    budgets, totals = compiled.budgets_left(modes), np.zeros(1, layout.TOTALS)
    totals["fault"] = np.maximum(0, -budgets["left"]).sum()
    width = CREW + max(0, changeovers.duties["crew_size"].max()) if len(changeovers.variants) else 0
    return Plan(
        order=order.astype(np.uint32),
        nodes=nodes,
        seats=seats,
        cursors=rings.copy(),
        budgets=budgets,
        totals=totals,
        changes=np.zeros((count + 1, width), np.int64),
        changeovers=changeovers,
        lines=lines,
        nexts=targets[np.argsort(sources, kind="stable")],
        wishes=np.zeros(MOST_STEPS, layout.WISH),
        steps=np.zeros(MOST_STEPS, layout.STEP),
        touched=np.zeros(2 * MOST_STEPS * (1 + 2 * most_seats), np.uint32),  # undoing touches them again
        timings=np.zeros(count, layout.TIMING),
        old_changes=np.zeros((count, width), np.int64),
        disturbed=np.zeros(count // 64 + 1, np.int64),
    )
