"""From when the machines and state functions are free, at the place in the list that is being timed.

Timing may begin at any place. What came before is not stored, but looked up in the list when it is needed.
"""

from schedport_solvers.local.kernels.batches.layout import Plan
from schedport_solvers.local.kernels.general.earliest import setup_between
from schedport_solvers.local.kernels.general.layout import (
    DISTANT_MACHINE,
    NOTHING,
    PROFILE,
    STATE_FUNCTION,
    Tables,
)
from schedport_solvers.local.kernels.jit import Record, inlined, unsigned


@inlined
def forget_lines(plan: Plan, place: int) -> None:
    """Begin to time the list at this place."""
    totals = plan.totals[0]
    totals.stamp, totals.scanned = totals.stamp + 1, place


@inlined
def _note(line: Record, use: Record, node: Record, stamp: int) -> None:
    line.free = node.batch_end if use.kind == STATE_FUNCTION else node.end
    line.type, line.place, line.stamp = use.type, node.place, stamp


@inlined
def free_from(tables: Tables, plan: Plan, number: int, own_type: int) -> int:
    """Return when a line could start a task of this type, after the last one that it has taken."""
    line, totals = plan.lines[unsigned(number)], plan.totals[0]
    while line.stamp != totals.stamp:
        if totals.scanned == 0:
            line.free, line.type, line.place, line.stamp = 0, line.first_type, NOTHING, totals.stamp
            break
        totals.scanned -= 1
        node = plan.nodes[plan.order[unsigned(totals.scanned)]]
        for index in range(tables.modes[node.mode].first_use, tables.modes[node.mode].end_use):
            use = tables.uses[index]
            if use.kind != PROFILE and plan.lines[use.line].stamp != totals.stamp:
                _note(plan.lines[use.line], use, node, totals.stamp)
    return int(line.free + setup_between(tables.numbers, line, line.type, own_type))


@inlined
def _after_distant_setups(tables: Tables, plan: Plan, use: Record, place: int, start: int) -> int:
    line = plan.lines[use.line]
    for earlier in range(place - 1, -1, -1):
        node = plan.nodes[plan.order[unsigned(earlier)]]
        for index in range(tables.modes[node.mode].first_use, tables.modes[node.mode].end_use):
            if tables.uses[index].line != use.line:
                continue
            line.place = earlier
            if node.end + line.longest_gap <= start:
                return start
            gap = setup_between(tables.numbers, line, tables.uses[index].type, use.type)
            start = max(start, node.end + gap)
    line.place = NOTHING
    return start


@inlined
def when_free(tables: Tables, plan: Plan, mode: Record, place: int, start: int) -> int:
    """Return the first time from `start` on at which all the lines of a mode are ready for it."""
    for index in range(mode.first_use, mode.end_use):
        use = tables.uses[index]
        if use.kind != PROFILE:
            start = max(start, free_from(tables, plan, use.line, use.type))
        if use.kind == DISTANT_MACHINE:
            start = _after_distant_setups(tables, plan, use, place, start)
    return start


@inlined
def occupy(tables: Tables, plan: Plan, mode: Record, node: Record) -> bool:
    """Let the lines take a task. Return False if another member of its batch holds one of its machines."""
    is_free = True
    for index in range(mode.first_use, mode.end_use):
        use = tables.uses[index]
        if use.kind != PROFILE:
            line = plan.lines[use.line]
            is_free &= use.kind == STATE_FUNCTION or line.free <= node.start
            node.relies = min(node.relies, line.place)
            _note(line, use, node, plan.totals[0].stamp)
    return is_free
