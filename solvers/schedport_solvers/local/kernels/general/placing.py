"""One step of the serial generation: find a task its mode and its first times, and put it on the board."""

from schedport_solvers.local.kernels.general.budgets import rise_by, set_mode
from schedport_solvers.local.kernels.general.layout import (
    ENDLESS,
    LAST_TIME,
    MACHINE,
    NOTHING,
    PROFILE,
    STATE_FUNCTION,
    Board,
    Draft,
    Tables,
)
from schedport_solvers.local.kernels.general.lines import add_stay, fit_machine, fit_pairwise, remove_stay
from schedport_solvers.local.kernels.general.neighbours import after_neighbours
from schedport_solvers.local.kernels.general.pricing import is_among, lateness, time_at
from schedport_solvers.local.kernels.general.profiles import add_load, fit_profile, remove_load
from schedport_solvers.local.kernels.general.turns import take_turn, undo_turn
from schedport_solvers.local.kernels.general.windows import open_times
from schedport_solvers.local.kernels.jit import Array, Record, inlined, signed, unsigned

_LATENESS_SCORE = 1e10


@inlined
def binds(numbers: Array, link: Record, mode: int, other: Record, place: int) -> bool:
    """Whether the other end of the link is on the board, and both are in modes that the lag is about."""
    if other.place >= place:
        return False
    return is_among(numbers, link.own_modes, mode) and is_among(numbers, link.other_modes, other.mode)


@inlined
def _ready_times(tables: Tables, draft: Draft, task: int, number: int, place: int) -> tuple[int, int]:
    slot, mode, first_member = draft.slots[task], tables.modes[unsigned(number)], ENDLESS
    start, end = max(slot.least_start, mode.earliest_start), max(slot.least_end, mode.earliest_end)
    for index in range(tables.tasks[task].first_link, tables.tasks[task].first_back_link):
        link = tables.links[index]
        other = draft.slots[link.other]
        if binds(tables.numbers, link, number, other, place):
            time = time_at(other, link.other_side) + link.delay
            start, end = (start, max(end, time)) if link.own_side else (max(start, time), end)
            if link.is_member:
                first_member = min(first_member, other.start)
    if first_member < ENDLESS:
        start = max(start, first_member)
    if slot.first_tie != NOTHING:
        least_start, least_end = after_neighbours(tables, draft, task, number, place)
        start, end = max(start, least_start), max(end, least_end)
    return start, end


@inlined
def _after_last_stays(tables: Tables, board: Board, mode: Record, start: int) -> int:
    """Return a start after all that stands on the machines which keep the order of the list."""
    for index in range(mode.first_use, mode.end_use):
        line = board.lines[tables.uses[index].line]
        if line.keeps_order and line.count:
            start = max(start, board.stays[unsigned(line.first + line.count - 1)].end)
    return start


@inlined
def _fit_use(
    tables: Tables, board: Board, mode: Record, use: Record, start: int, end: int
) -> tuple[int, int]:
    line = board.lines[use.line]
    if use.kind == MACHINE:
        return fit_machine(tables.numbers, board.stays, line, use.type, start, end, mode.shortest), end
    if use.kind == PROFILE:
        return fit_profile(tables.demands, board.cells, line, mode, start, end)
    return fit_pairwise(tables.numbers, board.stays, line, use, start, end, mode.shortest)


@inlined
def _first_fit(
    tables: Tables, board: Board, mode: Record, start: int, end: int, limit: int
) -> tuple[int, int]:
    """Ask what the mode uses in turn, until all agree. Give up when the end passes the limit."""
    first, after = signed(mode.first_use), signed(mode.end_use)
    index, agreed = first, 0
    if mode.is_in_order:
        start = _after_last_stays(tables, board, mode, start)
    if not mode.is_plain and first < after and tables.uses[unsigned(first)].kind == MACHINE:
        # A calendar is slow to consult, so first skip the time in which the machine is busy anyway.
        use = tables.uses[unsigned(first)]
        line, soonest = board.lines[use.line], start + mode.shortest
        start = fit_machine(tables.numbers, board.stays, line, use.type, start, soonest, mode.shortest)
    while True:
        if mode.is_plain:
            end = max(end, start + mode.shortest)
            start = end - mode.shortest
        else:
            start, end = open_times(tables.numbers, mode, start, end)
        if end > limit:
            return ENDLESS, ENDLESS
        has_moved = False
        while agreed < after - first and not has_moved:
            use = tables.uses[unsigned(index)]
            later_start, later_end = _fit_use(tables, board, mode, use, start, end)
            has_moved = later_start != start or later_end != end
            start, end = later_start, later_end
            index = index + 1 if index + 1 < after else first
            if not has_moved:
                agreed += 1
            elif mode.is_plain and (
                use.kind == MACHINE or (use.kind == PROFILE and not board.lines[use.line].has_stock)
            ):
                agreed = 1  # its answer is final for a fixed length, so it need not be asked again
            else:
                agreed = 0
        if not has_moved:
            return start, end


@inlined
def choose(tables: Tables, board: Board, draft: Draft, task: int, place: int) -> bool:
    """Give the task its times, and return whether it fits anywhere.

    It keeps its mode, unless it is free or would be late. Then it takes the best that the budgets allow, and
    is absent only if that is the one way to be in time.
    """
    slot, totals = draft.slots[task], draft.totals[0]
    first, count = signed(tables.tasks[task].first_mode), signed(tables.tasks[task].end_mode)
    count -= first
    best, best_score, limit = NOTHING, _LATENESS_SCORE * ENDLESS, LAST_TIME
    for turn in range(count):
        number = slot.mode + turn if slot.mode + turn < first + count else slot.mode + turn - count
        mode = tables.modes[unsigned(number)]
        if mode.size != NOTHING and mode.size != slot.size:
            continue
        if turn and rise_by(tables.spending, draft.budgets, tables.modes[slot.mode], mode) > 0:
            continue
        if mode.is_absent:
            start = end = draft.slots[draft.order[place - 1]].start if place else 0
            score = _LATENESS_SCORE / 2
        else:
            start, end = _ready_times(tables, draft, task, number, place)
            extra = totals.thrift * mode.shortest + mode.cost / totals.time_price
            if turn and best_score < _LATENESS_SCORE:
                limit = min(mode.latest_end, int(best_score - extra))
            start, end = _first_fit(tables, board, mode, start, end, limit)
            if end == ENDLESS:
                continue
            late = lateness(mode, start, end)
            score = _LATENESS_SCORE * late + end + min(extra, _LATENESS_SCORE / 4)
        if score < best_score:
            best, best_score, slot.start, slot.end = number, score, start, end
        if turn == 0 and score < _LATENESS_SCORE and not slot.is_free:
            return True
    if best != NOTHING:
        set_mode(tables, draft, slot, best)
    return best != NOTHING


@inlined
def book(tables: Tables, board: Board, task: int, slot: Record, place: int) -> int:
    """Put the task on the board, and return how much more the successions cost."""
    booking, mode = board.bookings[unsigned(place)], tables.modes[unsigned(slot.mode)]
    booking.mode, booking.start, booking.end = NOTHING if slot.is_lost else slot.mode, slot.start, slot.end
    booking.task, cost = task, 0
    take_turn(tables, board.turns, task)
    for index in range(mode.first_use, mode.first_use if slot.is_lost else mode.end_use):
        use = tables.uses[index]
        line = board.lines[use.line]
        if use.kind == PROFILE:
            booking.new_rows = add_load(tables.demands, board.cells, line, mode, slot.start, slot.end)
        elif use.kind != STATE_FUNCTION or slot.start < slot.end:
            cost += add_stay(tables.numbers, board.stays, line, use, slot.start, slot.end)
    return cost


@inlined
def unbook(tables: Tables, board: Board, place: int) -> None:
    booking = board.bookings[unsigned(place)]
    undo_turn(tables, board.turns, unsigned(booking.task))
    if booking.mode == NOTHING:
        return
    mode = tables.modes[unsigned(booking.mode)]
    for index in range(mode.first_use, mode.end_use):
        use = tables.uses[index]
        line = board.lines[use.line]
        if use.kind == PROFILE:
            remove_load(tables.demands, board.cells, line, mode, booking)
        elif use.kind != STATE_FUNCTION or booking.start < booking.end:
            remove_stay(board.stays, line, booking.start, booking.end)
