"""The way from an outline to its `Batching`, and from a solution to a plan."""

from collections import defaultdict

import numpy as np

from schedport_solvers.local.engines.catalogue import Unfit
from schedport_solvers.local.engines.general.numbers import table
from schedport_solvers.local.engines.general.tables import Compiled
from schedport_solvers.local.kernels.batches import layout
from schedport_solvers.local.kernels.batches.layout import AFTER, BEFORE, Batching, Plan
from schedport_solvers.local.kernels.general.layout import NOTHING, STATE_FUNCTION
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.outline.parts import Outline, Solution

_LONGEST_QUEUE = 256
"""A move that has to bring along more tasks than this is given up."""


def capacity_levels(outline: Outline) -> list[list[int]]:
    """Return the levels that limit the batches of each state function.

    Raise `Unfit` unless all needs are of batches, and all levels are such limits.
    """
    owners: dict[int, int] = {}
    for mode in (mode for task in outline.tasks for mode in task if mode.needs or mode.loads):
        if len(mode.needs) != 1 or not mode.needs[0].start_aligned or mode.length[0] == 0:
            raise Unfit("a mode with a need or a load does not start one batch")
        timeline = mode.needs[0].timeline
        if any(owners.setdefault(load.level, timeline) != timeline for load in mode.loads):
            raise Unfit("the batches of two state functions share a level")
    if any(not level.limits[0].least <= 0 <= level.limits[0].most for level in outline.levels):
        raise Unfit("a level is out of its limits while it is empty")
    levels: list[list[int]] = [[] for _ in outline.timelines]
    for level, timeline in owners.items():
        levels[timeline].append(level)
    return levels


def batching_of(compiled: Compiled) -> Batching:
    outline, modes = compiled.outline, compiled.tables.modes
    levels, machines = capacity_levels(outline), len(outline.machines)
    width = max(map(len, levels), default=0)
    capacities = np.zeros((machines + len(levels), width), np.int64)
    for line, own in enumerate(levels, machines):
        capacities[line, : len(own)] = [outline.levels[level].limits[0].most for level in own]

    columns = {level: column for own in levels for column, level in enumerate(own)}
    loads = np.zeros((len(modes) + 1, width), np.int64)
    for number, (task, origin) in enumerate(zip(modes["task"], compiled.origins, strict=True)):
        for load in outline.tasks[task][origin].loads:
            loads[number, columns[load.level]] = load.during
    return Batching(_ways(compiled), loads, capacities, *_partners(compiled))


def _ways(compiled: Compiled) -> Array:
    """A mode's use of a state function comes before its other uses."""
    modes = compiled.tables.modes
    ways, has_use = np.zeros(len(modes), layout.WAY), modes["first_use"] < modes["end_use"]
    uses = compiled.tables.uses[modes["first_use"][has_use]]
    ways["line"] = ways["state"] = NOTHING
    ways["line"][has_use] = uses["line"]
    ways["state"][has_use] = np.where(uses["kind"] == STATE_FUNCTION, uses["type"], NOTHING)
    ways["fills_batch"][has_use] = uses["has_fixed_end"]
    return ways


def _partners(compiled: Compiled) -> tuple[Array, Array]:
    tasks, links = compiled.tables.tasks, compiled.tables.links
    owners = np.repeat(np.arange(len(tasks)), tasks["end_link"] - tasks["first_link"])
    arcs = list(zip(links["other"].tolist(), owners.tolist(), links["is_forward"].tolist(), strict=True))
    tied = {(one, other) for one, other, is_forward in arcs if not is_forward}
    rows: list[list[dict[str, int]]] = [[] for _ in tasks]
    for earlier, later in sorted({(one, other) for one, other, is_forward in arcs if is_forward}):
        is_tied = (earlier, later) in tied
        rows[later].append({"task": earlier, "side": BEFORE, "is_tied": is_tied})
        rows[earlier].append({"task": later, "side": AFTER, "is_tied": is_tied})
    partners = table([row for own in rows for row in own], layout.PARTNER)
    return partners, np.cumsum([0, *map(len, rows)])


def in_order_of_time(batching: Batching, nodes: Array) -> Array:
    """Sort the tasks by the start of their batch, or by their end if they are in none.

    So the work that a batch waits for stands right before it, and its members stay side by side.
    """
    is_member = batching.ways["state"][nodes["mode"]] != NOTHING
    times = np.where(is_member, nodes["start"], nodes["end"])
    return np.lexsort([nodes["place"], is_member * nodes["batch"], nodes["start"], times])


def nodes_of(compiled: Compiled, batching: Batching, solution: Solution | None) -> Array:
    """Return the modes, times and batches of a solution. With none, each task is alone in its first mode."""
    tasks = compiled.tables.tasks
    nodes = np.zeros(len(tasks), layout.NODE)
    nodes["mode"], nodes["batch"], nodes["place"] = tasks["first_mode"], range(len(tasks)), range(len(tasks))
    if solution is None:
        return nodes
    owners = compiled.tables.modes["task"]
    taken = np.flatnonzero(compiled.origins == np.array(solution.modes)[owners])
    nodes["mode"][owners[taken]] = taken
    is_present = compiled.tables.modes["is_absent"][nodes["mode"]] == 0
    nodes["start"], nodes["end"] = is_present * solution.starts, is_present * solution.ends
    nodes["place"] = solution.ranks or nodes["place"]

    # A mode that leaves the state open has a variant for each. A batch takes a state that all members have.
    batches: dict[tuple[int, int], dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for mode in taken[batching.ways["state"][taken] != NOTHING]:
        line, state, _ = batching.ways[mode].tolist()
        batches[line, solution.starts[owners[mode]]][state].append(mode)
    for by_state in batches.values():
        modes = max(by_state.values(), key=len)
        nodes["mode"][owners[modes]], nodes["batch"][owners[modes]] = modes, owners[modes[0]]
    return nodes


def untimed_plan(compiled: Compiled, nodes: Array) -> Plan:
    """Return a plan with these nodes, which `follow` has yet to give a list."""
    outline, count = compiled.outline, len(nodes)
    known = compiled.resources.lines[: len(outline.machines) + len(outline.timelines)]
    lines = np.zeros(len(known), layout.LINE)
    for field in "setups", "width", "longest_gap":
        lines[field] = known[field]
    lines["first_type"] = lines["width"]
    for number, timeline in enumerate(outline.timelines, len(outline.machines)):
        if timeline.initial_state is not None:
            lines["first_type"][number] = timeline.initial_state

    budgets, totals = compiled.budgets_left(nodes["mode"]), np.zeros(1, layout.TOTALS)
    totals["fault"], totals["ends"] = np.maximum(0, -budgets["left"]).sum(), nodes["end"].sum()
    totals["batches"] = count
    return Plan(
        order=np.zeros(count, np.uint32),
        nodes=nodes,
        kept_order=np.zeros(count, np.uint32),
        kept_nodes=nodes.copy(),
        pulled=np.arange(count + 1),
        relies=np.arange(count + 1),
        budgets=budgets,
        totals=totals,
        lines=lines,
        spare=np.zeros(count, np.uint32),
        queue=np.zeros(_LONGEST_QUEUE, np.uint32),
    )
