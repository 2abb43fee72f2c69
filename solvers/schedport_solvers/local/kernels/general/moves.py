"""The changes that the annealing tries. Each is about one task, and leaves the trial ready to be decoded.

A *rival* of a task is one that uses the same machine, state function or profile. Only passing a rival can
change the schedule, so distances in the list are counted in rivals.
"""

from schedport_solvers.local.kernels.chance import below, fraction
from schedport_solvers.local.kernels.general.budgets import set_mode, touch
from schedport_solvers.local.kernels.general.layout import NOTHING, PROFILE, Draft, Tables
from schedport_solvers.local.kernels.general.reordering import gather, mark, places_of
from schedport_solvers.local.kernels.jit import Array, Record, inlined, signed, step

SHIFT, SWAP, REMODE, JOIN, JOB, RUN, REFIT, WAIT, TRADE = range(9)
_LONGEST_RUN = 12


@step
def _meeting(uses: Array, mode: Record, other: Record) -> int:
    """Return 2 if the modes have one type on a line, 1 if they only share a line, and else 0."""
    found = 0
    for index in range(mode.first_use, mode.end_use):
        for other_index in range(other.first_use, other.end_use):
            use, other_use = uses[index], uses[other_index]
            # Nearly all tasks may share a profile, so it counts only for a mode that uses nothing else.
            if use.line == other_use.line and (use.kind != PROFILE or index == mode.first_use):
                found = max(found, 2 if use.type == other_use.type else 1)
    return found


@step
def _distance(seed: Array) -> int:
    """Mostly 1 or 2, and now and then far more."""
    return int(fraction(seed) ** -0.9)


@step
def _rival(tables: Tables, draft: Draft, task: int, number: int, closeness: int) -> int:
    """Return a task near this one that meets the mode at least so closely, or `NOTHING`."""
    direction, left, found = 2 * below(draft.seed, 2) - 1, _distance(draft.seed), NOTHING
    place = draft.slots[task].place + direction
    while left and 0 <= place < len(draft.order):
        other = tables.modes[draft.slots[draft.order[place]].mode]
        if not other.is_absent and _meeting(tables.uses, tables.modes[number], other) >= closeness:
            found, left = signed(draft.order[place]), left - 1
        place += direction
    return found


@step
def _shift_to(tables: Tables, draft: Draft, task: int, target: int) -> None:
    mark(tables.tasks, draft.marks, task)
    gather(tables, draft, target)


@step
def _change_mode(tables: Tables, draft: Draft, number: int) -> None:
    """Give this mode to its task, and to other tasks the modes that are tied to it."""
    other = number
    while True:
        slot = draft.slots[tables.modes[other].task]
        if slot.mode != other or other == number:
            set_mode(tables, draft, slot, other)
            touch(draft.totals[0], slot)
        other = tables.modes[other].next_tied
        if other == number:
            return


@step
def _any_mode(tasks: Array, modes: Array, seed: Array, task: int) -> int:
    """Draw two modes, and favour the one that takes less of the resources."""
    first = signed(tasks[task].first_mode)
    count = signed(tasks[task].end_mode) - first
    one, two = first + below(seed, count), first + below(seed, count)
    return two if modes[two].bulk < modes[one].bulk and not modes[two].is_absent else one


@step
def _take_line_of(tables: Tables, draft: Draft, task: int, model: int) -> None:
    """Give the task a mode that meets the model, if it has one."""
    first = signed(tables.tasks[task].first_mode)
    count = signed(tables.tasks[task].end_mode) - first
    offset = below(draft.seed, count)
    for index in range(count):
        number = first + (offset + index) % count
        if _meeting(tables.uses, tables.modes[number], tables.modes[model]):
            _change_mode(tables, draft, number)
            return


@inlined
def shift(tables: Tables, draft: Draft, task: int) -> None:
    """Pass a rival, or any task."""
    slot = draft.slots[task]
    closeness = 1 if below(draft.seed, 5) else 0
    other = _rival(tables, draft, task, slot.mode, closeness)
    if other != NOTHING:
        slot.is_free = below(draft.seed, 2)
        first, after = places_of(tables.tasks, draft.slots, other)
        _shift_to(tables, draft, task, after if first > slot.place else first)


@inlined
def swap(tables: Tables, draft: Draft, task: int) -> None:
    """Exchange places and lines with a task that uses something which this one could."""
    slot = draft.slots[task]
    own_mode = slot.mode
    wanted = _any_mode(tables.tasks, tables.modes, draft.seed, task) if below(draft.seed, 2) else own_mode
    other = _rival(tables, draft, task, wanted, 1 + below(draft.seed, 2))
    if other == NOTHING:
        return
    if wanted != own_mode:
        _change_mode(tables, draft, wanted)
        _take_line_of(tables, draft, other, own_mode)
    early, late = (task, other) if slot.place < draft.slots[other].place else (other, task)
    after = places_of(tables.tasks, draft.slots, late)[1]
    _shift_to(tables, draft, late, places_of(tables.tasks, draft.slots, early)[0])
    _shift_to(tables, draft, early, after)


@inlined
def remode(tables: Tables, draft: Draft, task: int, closeness: int) -> None:
    """Take some mode, and perhaps go beside a rival in it. With a closeness of 2, always join its type."""
    number = _any_mode(tables.tasks, tables.modes, draft.seed, task)
    if number != draft.slots[task].mode:
        _change_mode(tables, draft, number)
    if closeness == 2 or below(draft.seed, 2):
        other = _rival(tables, draft, task, number, closeness)
        if other != NOTHING:
            first, after = places_of(tables.tasks, draft.slots, other)
            _shift_to(tables, draft, task, after if below(draft.seed, 3) else first)


@inlined
def admit(tables: Tables, draft: Draft, task: int) -> None:
    """Bring an absent task in at some time of its window, perhaps in the place of a rival."""
    slot, seed = draft.slots[task], draft.seed
    number = _any_mode(tables.tasks, tables.modes, seed, task)
    mode, count = tables.modes[number], len(draft.order)
    if mode.is_absent:
        return
    latest = min(mode.latest_start, draft.slots[draft.order[count - 1]].start + 1)
    time = mode.earliest_start + int(fraction(seed) * max(0, latest - mode.earliest_start))
    target = 0
    while target < count and draft.slots[draft.order[target]].start < time:
        target += 1
    _change_mode(tables, draft, number)
    slot.is_free = below(seed, 2)
    _shift_to(tables, draft, task, target)
    other = _rival(tables, draft, task, number, below(seed, 2)) if below(seed, 3) else NOTHING
    if other != NOTHING and tables.modes[tables.tasks[other].end_mode - 1].is_absent:
        _change_mode(tables, draft, signed(tables.tasks[other].end_mode) - 1)


@inlined
def shift_job(tables: Tables, draft: Draft, task: int) -> None:
    """Shift all the tasks of a job by about the same number of places."""
    seed, count = draft.seed, len(draft.order)
    places = (2 * below(seed, 2) - 1) * (1 + int(min(count / 2, 100) * fraction(seed) ** 2))
    is_free, other = below(seed, 2), task
    while True:
        slot = draft.slots[other]
        slot.is_free = is_free * (1 - tables.modes[slot.mode].is_absent)
        touch(draft.totals[0], slot)
        target = draft.kept_slots[other].place + places + (1 if places > 0 else 0)
        if (target - slot.place) * places > 0:
            draft.marks[other] = 1
            gather(tables, draft, min(max(target, 0), count))
        other = tables.tasks[other].next_in_job
        if other == task:
            return


@step
def _shift_with_run(tables: Tables, draft: Draft, task: int, model: int, target: int) -> None:
    """Shift the task with its neighbours of the same type, and give them the line of the model mode."""
    own = tables.modes[draft.kept_slots[task].mode]
    for direction in range(-1, 2, 2):
        place, left = draft.slots[task].place + (1 if direction > 0 else 0), _LONGEST_RUN
        while left and 0 <= place < len(draft.order):
            other = signed(draft.order[place])
            meeting = _meeting(tables.uses, own, tables.modes[draft.kept_slots[other].mode])
            if meeting == 1:
                break
            if meeting == 2:
                mark(tables.tasks, draft.marks, other)
                if model != NOTHING:
                    _take_line_of(tables, draft, other, model)
                left -= 1
            place += direction
    gather(tables, draft, target)


@inlined
def shift_run(tables: Tables, draft: Draft, task: int) -> None:
    """Shift a batch, or a run of tasks that need no setup between them, or exchange it with another."""
    own_mode, place = draft.slots[task].mode, draft.slots[task].place
    wanted = _any_mode(tables.tasks, tables.modes, draft.seed, task)
    other = _rival(tables, draft, task, wanted, signed(1))
    if other == NOTHING:
        return
    is_exchange, is_later = below(draft.seed, 2) > 0, draft.slots[other].place > place
    is_elsewhere = _meeting(tables.uses, tables.modes[wanted], tables.modes[own_mode]) == 0
    own_first, own_after = places_of(tables.tasks, draft.slots, task)
    first, after = places_of(tables.tasks, draft.slots, other)
    origin, target = (own_first, after) if is_later else (own_after, first)
    # The rival may be in the middle of its own run, so that run is gathered even if it does not move.
    model = own_mode if is_exchange and is_elsewhere else NOTHING
    _shift_with_run(tables, draft, other, model, origin if is_exchange else target)
    _shift_with_run(tables, draft, task, wanted if is_elsewhere else NOTHING, target)


@inlined
def _kempe_chain(tables: Tables, draft: Draft, task: int, start: int) -> int:
    """Fill `draft.chain` with the task, and all that machines link to it at its own start and this one."""
    slots, chain, count = draft.slots, draft.chain, 1
    chain[0] = task
    for other in draft.order:
        mode = tables.modes[slots[other].mode]
        has_machine = mode.first_use < mode.end_use and tables.uses[mode.first_use].kind != PROFILE
        if has_machine and other != task and slots[other].start in (start, slots[task].start):
            chain[count] = other
            count += 1
    reached, looked = 1, 0
    while looked < reached:  # the first `reached` of the candidates are in the chain
        own = slots[chain[looked]]
        for index in range(reached, count):
            candidate = slots[chain[index]]
            if _meeting(tables.uses, tables.modes[own.mode], tables.modes[candidate.mode]):
                chain[reached], chain[index] = chain[index], chain[reached]
                reached += 1
        looked += 1
    return reached


@inlined
def trade_times(tables: Tables, draft: Draft, task: int) -> None:
    """Exchange starts with a rival, together with all the tasks that would then be in the way.

    This is a Kempe chain: the one move that stays valid where tasks fill several machines without a gap.
    """
    slots, rival = draft.slots, _rival(tables, draft, task, draft.slots[task].mode, signed(1))
    if rival == NOTHING or slots[rival].start == slots[task].start:
        return
    early, late = min(slots[task].start, slots[rival].start), max(slots[task].start, slots[rival].start)
    count, first, after = _kempe_chain(tables, draft, task, slots[rival].start), len(slots), 0
    for index in range(count):
        low, high = places_of(tables.tasks, slots, signed(draft.chain[index]))
        first, after = min(first, low), max(after, high)
    for start, target in ((late, first), (early, after)):
        for index in range(count):
            if slots[draft.chain[index]].start == start:
                mark(tables.tasks, draft.marks, signed(draft.chain[index]))
        gather(tables, draft, target)


@inlined
def refit(draft: Draft, task: int) -> None:
    """Let the next few tasks choose their modes afresh."""
    first = draft.slots[task].place
    for place in range(first, min(len(draft.order), first + 2 * _distance(draft.seed))):
        slot = draft.slots[draft.order[place]]
        slot.is_free = 1
        touch(draft.totals[0], slot)


@inlined
def wait(tables: Tables, draft: Draft, task: int) -> None:
    """Hold a task back: a little more or less, until it is due, or no longer."""
    slot, row, seed = draft.slots[task], tables.tasks[task], draft.seed
    if not row.may_wait:
        return
    kind = below(seed, 4)
    change = 1 + int(draft.totals[0].typical_length * 2 * fraction(seed) ** 2)
    slot.wait = 0 if kind == 0 else max(0, slot.start + (change if below(seed, 2) else -change))
    if kind == 1 and row.first_price < row.end_price:
        price = tables.prices[row.first_price + below(seed, signed(row.end_price) - signed(row.first_price))]
        slot.wait = max(0, slot.start + price.due - (slot.end if price.side else slot.start))
    touch(draft.totals[0], slot)
