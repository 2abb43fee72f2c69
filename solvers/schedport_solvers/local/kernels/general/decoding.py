"""Serial schedule generation: the tasks of the list go to their first times, one after the other.

Only the list from its first changed place on is decoded, and the decoding stops as soon as the trial is
unlikely to be kept. A task that fits nowhere, for want of stock, lets the next ones go first. When a task
comes too late for a maximal delay, the task at its other end is *pushed* and the list is decoded again from
there (Franck, Neumann and Schwindt, 2001). A task that cannot span just its members pushes those.
"""

from schedport_solvers.local.kernels.general.layout import ENDLESS, NOTHING, Board, Draft, Tables
from schedport_solvers.local.kernels.general.neighbours import find_neighbours, missed_by
from schedport_solvers.local.kernels.general.placing import binds, book, choose, unbook
from schedport_solvers.local.kernels.general.pricing import lateness, peaks_cost, time_at, time_costs
from schedport_solvers.local.kernels.general.profiles import shortage
from schedport_solvers.local.kernels.general.splicing import can_splice, note_change
from schedport_solvers.local.kernels.general.turns import has_its_turn
from schedport_solvers.local.kernels.jit import Array, Record, inlined, signed, step, unsigned

DECODED, GIVEN_UP, UNCHANGED = range(3)
_MOST_PUSHES, _MOST_PASSES = 16, 4
_DRIFT_MEMORY = 0.9
_LOOKBACK = 96
"""A task looks for a gap no more places back than this, which keeps long lists from costing n^2."""


@step
def _wind(tables: Tables, board: Board, draft: Draft, place: int) -> None:
    """Leave just the tasks before this place on the board."""
    booked = draft.totals[0].booked
    for last in range(booked - 1, place - 1, -1):
        unbook(tables, board, last)
    for following in range(booked, place):
        task = draft.order[following]
        book(tables, board, task, draft.slots[task], following)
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
    if slot.place >= _LOOKBACK and not (totals.is_thorough or tables.tasks[task].is_spanning):
        far_back = draft.kept_slots[draft.kept_order[slot.place - _LOOKBACK]]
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
        if has_its_turn(tables, board.turns, task) and choose(tables, board, draft, task, place):
            draft.slots[task].is_lost = 0
            if source > place:
                _bring_forward(draft.order, draft.slots, source, place)
            return
        source = _next_ready(tables, draft, place, source)
    draft.slots[draft.order[place]].is_lost = 1


@step
def _push(tables: Tables, draft: Draft, task: int, side: int, amount: int, place: int) -> tuple[int, int]:
    """Have a placed task's start or end come so much later. Return where to go on, and what stays missed."""
    slot = draft.slots[task]
    _prepare(tables, draft, unsigned(task))
    if slot.pushes >= _MOST_PUSHES or slot.place >= place:
        return place, amount
    if side:
        slot.least_end = max(slot.least_end, slot.end + amount)
    else:
        slot.least_start = max(slot.least_start, slot.start + amount)
    slot.pushes += 1
    slot.is_free = 1 - tables.modes[slot.mode].is_absent
    return slot.place, 0


@step
def _push_members(tables: Tables, draft: Draft, task: int, place: int) -> tuple[int, int]:
    """Push the members that start before the spanning task, or else the last one if it ends too early."""
    slot, back, missed, last = draft.slots[task], place, 0, NOTHING
    for index in range(tables.tasks[task].first_link, tables.tasks[task].first_back_link):
        link = tables.links[index]
        member = draft.slots[link.other]
        if not (link.is_member and binds(tables.numbers, link, slot.mode, member, place)):
            continue
        if member.start < slot.start:
            again, left = _push(
                tables, draft, signed(link.other), signed(0), slot.start - member.start, place
            )
            back, missed = min(back, again), missed + left
        if last == NOTHING or member.end > draft.slots[last].end:
            last = signed(link.other)
    if back == place and last != NOTHING and draft.slots[last].end < slot.end:
        back, left = _push(tables, draft, last, signed(1), slot.end - draft.slots[last].end, place)
        missed += left
    return back, missed


@step
def _push_neighbours(tables: Tables, draft: Draft, task: int, place: int) -> tuple[int, int]:
    back, missed, index = place, 0, draft.slots[task].first_tie
    while index != NOTHING:
        amount, other, side = missed_by(tables, draft, index, place)
        if amount > 0 and other != NOTHING:
            again, amount = _push(tables, draft, other, side, amount, place)
            back = min(back, again)
        missed += max(0, amount)
        found = draft.neighbours[index]
        index = found.next_of_subject if tables.bonds[index].subject == task else found.next_of_neighbour
    return back, missed


@inlined
def _push_others(tables: Tables, draft: Draft, task: int, place: int) -> tuple[int, int]:
    """Push the tasks that this one comes too late for. Return where to go on, and what stays missed."""
    slot, row, totals = draft.slots[task], tables.tasks[task], draft.totals[0]
    back, missed = _push_members(tables, draft, task, place) if row.is_spanning else (place, 0)
    if slot.first_tie != NOTHING:
        again, left = _push_neighbours(tables, draft, task, place)
        back, missed = min(back, again), missed + left
    for index in range(row.first_back_link, row.end_link):
        link = tables.links[index]
        other = draft.slots[link.other]
        amount = time_at(slot, link.own_side) + link.delay - time_at(other, link.other_side)
        if amount > 0 and binds(tables.numbers, link, slot.mode, other, place):
            again, left = _push(tables, draft, signed(link.other), link.other_side, amount, place)
            back, missed = min(back, again), missed + left
    totals.first = min(totals.first, back)
    return back, missed


@inlined
def _add_up(tables: Tables, draft: Draft, number: int, place: int, cost: int, fault: int) -> None:
    slot, task = draft.slots[number], tables.tasks[number]
    mode = tables.modes[unsigned(slot.mode)]
    own = mode.cost + time_costs(tables, task, slot)
    cost, slot.own_cost, rise = cost + own, own, own - draft.kept_slots[number].own_cost
    if slot.is_lost:
        fault += 16 * draft.totals[0].typical_length
    elif not mode.is_absent:
        fault += lateness(mode, slot.start, slot.end)
    reach, guide = slot.end + task.tail, draft.totals[0].guide_rate * mode.bulk * (slot.start + slot.end)
    if place:
        earlier = draft.slots[draft.order[unsigned(place - 1)]]
        cost, fault, guide = cost + earlier.paid, fault + earlier.fault, guide + earlier.guide
        reach = max(reach, earlier.reach)
        rise += earlier.rise if earlier.stamp == slot.stamp else 0
    slot.rise, slot.paid, slot.reach, slot.fault, slot.guide = rise, cost, reach, fault, guide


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
        return bool(slot.place >= totals.last_moved and slot.rise > limit + totals.margin)
    kept = draft.kept_slots[draft.kept_order[unsigned(slot.place)]]
    return bool(slot.paid - kept.paid + slot.guide - kept.guide + peak_weight * drift > limit)


@inlined
def _finish(tables: Tables, board: Board, draft: Draft, place: int) -> None:
    """Add up a trial that is decoded as far as this place."""
    totals, last = draft.totals[0], draft.slots[draft.order[place - 1]]
    totals.new_cost, totals.new_fault, totals.new_guide = last.paid, last.fault + totals.overspent, last.guide
    totals.new_cost += peaks_cost(tables, draft.slots)
    totals.splice = place
    if place < len(draft.order):
        old, end = draft.kept_slots[draft.kept_order[place - 1]], draft.kept_slots[draft.kept_order[-1]]
        totals.new_cost += end.paid - old.paid
        totals.new_guide += end.guide - old.guide
        return
    for number in range(len(board.lines)):
        if board.lines[number].begins_short:
            totals.new_fault += min(shortage(board.cells, board.lines[number]), ENDLESS)


@step
def decode(tables: Tables, board: Board, draft: Draft) -> int:
    """Decode the trial. The board is left with no task from the first changed place on."""
    totals = draft.totals[0]
    totals.stamp += 1
    if len(tables.bonds):
        find_neighbours(tables, board, draft)
    totals.reached, passes = totals.last, 1
    totals.disturbed_until, totals.last_moved = 0, totals.last - 1
    while totals.last_moved > totals.first and not draft.slots[draft.order[totals.last_moved]].is_moved:
        totals.last_moved -= 1
    totals.least_splice = ENDLESS if totals.is_thorough or totals.fault else 0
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
        _add_up(tables, draft, task, place, book(tables, board, task, slot, place), missed)
        totals.booked = place = place + 1
        note_change(tables, draft, task)
        if not slot.is_moved:
            drift = _DRIFT_MEMORY * drift + (1 - _DRIFT_MEMORY) * (slot.end - draft.kept_slots[task].end)
        if _is_hopeless(draft, slot, peak_weight, drift):
            outcome = GIVEN_UP
        elif place == totals.last and _is_unchanged(draft):
            outcome = UNCHANGED
        elif place < len(draft.order) and can_splice(tables, draft, place):
            break
        elif place == len(draft.order) and len(tables.bonds):
            # Tasks may have chosen other modes or places meanwhile, and so have other neighbours.
            changed = find_neighbours(tables, board, draft)
            passes += changed < place
            if passes <= _MOST_PASSES:
                place = changed
                _wind(tables, board, draft, place)
    if outcome == DECODED:
        _finish(tables, board, draft, place)
        totals.new_fault += totals.typical_length * (passes > _MOST_PASSES)
    _wind(tables, board, draft, signed(totals.first))
    return outcome
