"""An empty plan for an outline, and the way from a solution into a plan."""

import numpy as np

from schedport_solvers.local.engines.catalogue import Tabulation
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.kernels.layout import FAR
from schedport_solvers.local.kernels.modes import ENDLESS, Catalogue
from schedport_solvers.local.kernels.routes.plan import MISSING, PEAK, ROUTE, TASK, TOTALS, VISIT, Plan
from schedport_solvers.local.outline.parts import Outline, Solution


def empty_plan(outline: Outline, tables: Tabulation) -> Plan:
    """Return a plan in which every task is missing. It must pass through `restart` before it is searched."""
    tasks, routes = _tasks(tables), _routes(tables.catalogue)
    slots = int((tables.catalogue.modes["machine"] >= 0).sum()) + 2 * len(routes)
    visits = np.zeros(slots, VISIT)
    visits["reached"] = -ENDLESS
    peaks = np.zeros(len(outline.peaks), PEAK)
    for number, (peak, floor) in enumerate(zip(outline.peaks, tables.floors, strict=True)):
        members = tables.catalogue.machines["peak"] == number
        peaks[number] = peak.weight, floor, members.sum(), floor
        routes["least_reach"][members] = min(floor, 0)
    totals = np.zeros(1, TOTALS)
    totals["missing"], totals["best"] = len(tasks), FAR
    # A task that an insertion pushes out joins the pool a second time.
    lists = np.zeros((3, max(2 * len(tasks) + 8, len(routes))), np.int64)
    budgets = np.array(outline.budgets, np.int64)
    return Plan(
        tasks, visits, visits.copy(), routes, routes.copy(), peaks, tables.spending, budgets, lists, totals
    )


def _tasks(tables: Tabulation) -> Array:
    tasks = np.zeros(len(tables.first_modes) - 1, TASK)
    tasks["first_mode"], tasks["end_mode"] = tables.first_modes[:-1], tables.first_modes[1:]
    tasks["mode"] = tasks["kept_mode"] = MISSING
    first = tables.catalogue.modes[tasks["first_mode"]]
    tasks["is_pinned"] = (np.diff(tables.first_modes) == 1) & (first["release"] == first["latest"])
    tasks["is_pinned"][[task for task, _ in tables.ends]] = 1
    return tasks


def _routes(catalogue: Catalogue) -> Array:
    modes = catalogue.modes[catalogue.modes["machine"] >= 0]
    routes = np.zeros(len(catalogue.machines), ROUTE)
    sizes = np.bincount(modes["machine"], minlength=len(routes)) + 2
    routes["first"] = np.cumsum(sizes) - sizes
    is_intricate = (modes["first_due"] < modes["end_due"]) | (modes["is_plain"] == 0)
    routes["needs_walk"][modes["machine"][is_intricate]] = 1
    return routes


def modes_in_order(tables: Tabulation, solution: Solution) -> Array:
    """Return the solution's modes, in an order that agrees with that of each machine."""
    ranks = range(len(solution.modes)) if solution.ranks is None else solution.ranks
    order = np.lexsort([np.array(keys) for keys in (ranks, solution.ends, solution.starts)])
    chosen: Array = tables.first_modes[:-1] + np.array(solution.modes, np.int64)
    return chosen[order]


def modes_of(plan: Plan) -> Array:
    """Return the plan's modes, in an order that agrees with that of each machine."""
    modes = plan.tasks["mode"][np.argsort(plan.tasks["slot"])]
    present: Array = modes[modes != MISSING]
    return present
