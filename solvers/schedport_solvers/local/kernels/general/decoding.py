"""Serial schedule generation: the tasks of the list go to their first times, one after the other.

Only the list from its first changed place on is decoded, and the decoding stops as soon as the trial is
unlikely to be kept. A task that fits nowhere, for want of stock, lets the next ones go first. When a task
comes too late for a maximal delay, the task at its other end is *pushed* and the list is decoded again from
there (Franck, Neumann and Schwindt, 2001).
"""

from schedport_solvers.local.kernels.general.layout import ENDLESS, NOTHING, Board, Draft, Tables
from schedport_solvers.local.kernels.general.placing import binds, book, choose, unbook
from schedport_solvers.local.kernels.general.pricing import lateness, peaks_cost, time_at, time_costs
from schedport_solvers.local.kernels.general.profiles import shortage
from schedport_solvers.local.kernels.jit import Array, Record, inlined, signed, step, unsigned

DECODED, GIVEN_UP, UNCHANGED = range(3)
_MOST_PUSHES = 16
_LOOKBACK_PLACES = 96
"""A task looks for a gap no further back than this many places, which keeps long lists from costing n^2."""
_DRIFT_MEMORY = 0.9


@step
def _wind(tables: Tables, board: Board, draft: Draft, place: int) -> None:
    """Leave just the tasks before this place on the board."""
    booked = draft.totals[0].booked
    for last in range(booked - 1, place - 1, -1):
        unbook(tables, board, last)
    for following in range(booked, place):
        book(tables, board, draft.slots[draft.order[following]], following)
    draft.totals[0].booked = place


@inlined
def _prepare(tables: Tables, draft: Draft, task: int) -> None:
    """Set the task's least times, when this decoding first comes to it."""
    slot, totals = draft.slots[task], draft.totals[0]
    if slot.stamp == totals.stamp:
        return
    slot.stamp, slot.pushes, slot.least_end = totals.stamp, 0, 0
    totals.reached = max(totals.reached, slot.place + 1)
    slot.least_start = slot.wait
    if slot.place >= _LOOKBACK_PLACES and not totals.is_thorough:
        far_back = draft.kept_slots[draft.kept_order[slot.place - _LOOKBACK_PLACES]]
        slot.least_start = max(slot.wait, min(slot.start, far_back.start) - totals.typical_length)
    if tables.tasks[task].can_be_pushed and not slot.is_moved:
        # It would take many pushes to find out again how long this task has to hold back.
        slot.least_start = max(slot.least_start, slot.start - totals.slack)


@inlined
def _next_ready(tables: Tables, draft: Draft, place: int, tried: int) -> int:
    """Return the first place after `tried` whose task has all its forward links on the board."""
    for candidate in range(tried + 1, len(draft.order)):
        task, is_ready = tables.tasks[draft.order[candidate]], True
        for index in range(task.first_link, task.first_back_link):
            link = tables.links[index]
            is_ready &= link.is_forward == 0 or draft.slots[link.other].place < place
        if is_ready:
            return candidate
    return NOTHING


@inlined
def _bring_forward(order: Array, slots: Array, source: int, place: int) -> None:
    task = order[source]
    for index in range(source, place, -1):
        order[index] = order[index - 1]
        slots[order[index]].place = index
    order[place], slots[task].place = task, place


@inlined
def _fill_place(tables: Tables, board: Board, draft: Draft, place: int) -> None:
    """Choose times for the task at this place, or for the first after it that fits."""
    source = place
    while source != NOTHING:
        task = draft.order[unsigned(source)]
        _prepare(tables, draft, task)
        if choose(tables, board, draft, task, place):
            draft.slots[task].is_lost = 0
            if source > place:
                _bring_forward(draft.order, draft.slots, source, place)
            return
        source = _next_ready(tables, draft, place, source)
    draft.slots[draft.order[place]].is_lost = 1


@inlined
def _push_others(tables: Tables, draft: Draft, task: int, place: int) -> tuple[int, int]:
    """Push the tasks that this one comes too late for. Return where to go on, and what stays missed."""
    slot, totals = draft.slots[task], draft.totals[0]
    back, missed = place, 0
    for index in range(tables.tasks[task].first_back_link, tables.tasks[task].end_link):
        link = tables.links[index]
        other, needed = draft.slots[link.other], time_at(slot, link.own_side) + link.delay
        if needed <= time_at(other, link.other_side) or not binds(
            tables.numbers, link, slot.mode, other, place
        ):
            continue
        _prepare(tables, draft, link.other)
        if other.pushes >= _MOST_PUSHES:
            missed += needed - time_at(other, link.other_side)
            continue
        if link.other_side:
            other.least_end = max(other.least_end, needed)
        else:
            other.least_start = max(other.least_start, needed)
        other.pushes += 1
        other.is_free = 1 - tables.modes[other.mode].is_absent
        back = min(back, other.place)
    totals.first = min(totals.first, back)
    return back, missed


@inlined
def _add_up(tables: Tables, draft: Draft, number: int, place: int, cost: int, fault: int) -> None:
    slot, task = draft.slots[number], tables.tasks[number]
    mode = tables.modes[unsigned(slot.mode)]
    cost += mode.cost + time_costs(tables, task, slot)
    if slot.is_lost:
        fault += 16 * draft.totals[0].typical_length
    elif not mode.is_absent:
        fault += lateness(mode, slot.start, slot.end)
    reach, guide = slot.end + task.tail, draft.totals[0].guide_rate * mode.bulk * (slot.start + slot.end)
    if place:
        earlier = draft.slots[draft.order[unsigned(place - 1)]]
        cost, fault, guide = cost + earlier.paid, fault + earlier.fault, guide + earlier.guide
        reach = max(reach, earlier.reach)
    slot.paid, slot.reach, slot.fault, slot.guide = cost, reach, fault, guide


@inlined
def _is_unchanged(draft: Draft) -> bool:
    totals = draft.totals[0]
    if totals.is_thorough or totals.reached > totals.last:
        return False
    for place in range(totals.first, totals.last):
        slot, kept = draft.slots[draft.order[place]], draft.kept_slots[draft.order[place]]
        if slot.start != kept.start or slot.end != kept.end or slot.mode != kept.mode:
            return False
    return bool(slot.paid == draft.kept_slots[draft.kept_order[totals.last - 1]].paid)


@inlined
def _is_hopeless(draft: Draft, slot: Record, peak_weight: int, drift: float) -> bool:
    """`drift` is how much later the last few tasks end than they did. The peak tends to follow it."""
    totals = draft.totals[0]
    if slot.fault > totals.fault + totals.fault_allowance:
        return True
    limit = totals.allowance + totals.margin
    if slot.paid + peak_weight * slot.reach - totals.cost > limit:
        return True
    if slot.place + 1 < totals.last:
        return False
    kept = draft.kept_slots[draft.kept_order[unsigned(slot.place)]]
    return bool(slot.paid - kept.paid + slot.guide - kept.guide + peak_weight * drift > limit)


@inlined
def _finish(tables: Tables, board: Board, draft: Draft) -> None:
    totals, last = draft.totals[0], draft.slots[draft.order[len(draft.order) - 1]]
    totals.new_cost, totals.new_fault, totals.new_guide = last.paid, last.fault + totals.overspent, last.guide
    totals.new_cost += peaks_cost(tables, draft.slots)
    for number in range(len(board.lines)):
        if board.lines[number].begins_short:
            totals.new_fault += min(shortage(board.cells, board.lines[number]), ENDLESS)


@step
def decode(tables: Tables, board: Board, draft: Draft) -> int:
    """Decode the trial. The board is left with no task from the first changed place on."""
    totals = draft.totals[0]
    totals.stamp += 1
    totals.reached = totals.last
    peak_weight = tables.peaks[0].weight if len(tables.peaks) else 0
    place, drift, outcome = totals.first, 0.0, DECODED
    _wind(tables, board, draft, place)
    while place < len(draft.order) and outcome == DECODED:
        _fill_place(tables, board, draft, place)
        task = draft.order[unsigned(place)]
        slot = draft.slots[task]
        back, missed = _push_others(tables, draft, task, place)
        if back < place:
            _wind(tables, board, draft, back)
            place = back
            continue
        _add_up(tables, draft, task, place, book(tables, board, slot, place), missed)
        totals.booked = place = place + 1
        if not slot.is_moved:
            drift = _DRIFT_MEMORY * drift + (1 - _DRIFT_MEMORY) * (slot.end - draft.kept_slots[task].end)
        if _is_hopeless(draft, slot, peak_weight, drift):
            outcome = GIVEN_UP
        elif place == totals.last and _is_unchanged(draft):
            outcome = UNCHANGED
    if outcome == DECODED:
        _finish(tables, board, draft)
    _wind(tables, board, draft, signed(totals.first))
    return outcome
