"""Rules on a task's neighbour on a machine, such as a setup whose length depends on the next task.

Those machines keep the order of the list. So one pass over the list tells all neighbours before any time is
known, and each rule becomes a plain size or a plain lag for this decoding.
"""

from schedport_solvers.local.kernels.general.layout import (
    ADJACENT,
    LAGGED,
    NOTHING,
    SIZED,
    Board,
    Draft,
    Tables,
)
from schedport_solvers.local.kernels.general.pricing import is_among, time_at
from schedport_solvers.local.kernels.jit import Record, inlined, signed, step, unsigned

_BOUNDARY, _ABSENT = NOTHING, -2
"""In place of a neighbour: the anchor has none, or is not on the machine."""


@inlined
def _pass_task(tables: Tables, board: Board, draft: Draft, task: int) -> None:
    number, found = draft.slots[task].mode, draft.neighbours
    for index in range(tables.tasks[task].first_bond, tables.tasks[task].end_bond):
        bond = tables.bonds[index]
        line, own = board.lines[bond.line], found[index]
        own.task, own.type = (_BOUNDARY, 0) if bond.is_forward else (line.last_task, line.last_type)
        if not is_among(tables.numbers, bond.anchor_modes, number):
            own.task, own.type = _ABSENT, 0
    mode = tables.modes[unsigned(number)]
    for row in range(mode.first_use, mode.end_use if mode.is_in_order else mode.first_use):
        use = tables.uses[row]
        line = board.lines[use.line]
        if line.keeps_order and line.last_task != _BOUNDARY:
            earlier = tables.tasks[unsigned(line.last_task)]
            for index in range(earlier.first_bond, earlier.end_bond):
                bond = tables.bonds[index]
                if bond.is_forward and bond.line == use.line and found[index].task != _ABSENT:
                    found[index].task, found[index].type = task, use.type
        line.last_task, line.last_type = task, use.type


@inlined
def _stand_in(bond: Record, neighbour: Record) -> int:
    """Return the size or the time that holds when there is no neighbour."""
    return int(bond.boundary if neighbour.task == _BOUNDARY else bond.absent)


@step
def find_neighbours(tables: Tables, board: Board, draft: Draft) -> int:
    """Return the first place of a subject whose neighbour is not the known one, or the list's length."""
    slots, totals, first = draft.slots, draft.totals[0], len(draft.order)
    for line in board.lines:
        line.last_task, line.last_type = _BOUNDARY, 0
    for task in draft.order:
        slots[task].first_tie = NOTHING
        _pass_task(tables, board, draft, task)
    for index in range(len(tables.bonds)):
        bond, found = tables.bonds[index], draft.neighbours[index]
        subject = slots[bond.subject]
        if found.task != found.known_task or found.type != found.known_type:
            found.known_task, found.known_type = found.task, found.type
            first, totals.last = min(first, subject.place), max(totals.last, subject.place + 1)
        if bond.kind == SIZED:
            has_one = found.task >= 0
            subject.size = tables.numbers[bond.by_type + found.type] if has_one else _stand_in(bond, found)
            continue
        found.next_of_subject, subject.first_tie = subject.first_tie, index
        if bond.kind == LAGGED and found.task >= 0 and found.task != bond.subject:
            other = slots[unsigned(found.task)]
            found.next_of_neighbour, other.first_tie = other.first_tie, index
    totals.first = min(totals.first, first)
    return first


@step
def settle_neighbours(draft: Draft, is_kept: bool) -> None:
    """Make the trial's neighbours those of the kept solution, or the other way round."""
    for found in draft.neighbours:
        if is_kept:
            found.kept_task, found.kept_type = found.known_task, found.known_type
        else:
            found.known_task, found.known_type = found.kept_task, found.kept_type


@inlined
def _early_time(draft: Draft, bond: Record, found: Record) -> int:
    """Return the time at the near end of a lag, with its delay."""
    if bond.is_forward:
        return time_at(draft.slots[bond.subject], bond.side) + int(bond.delay)
    return int((draft.slots[found.task].end if found.task >= 0 else _stand_in(bond, found)) + bond.delay)


@step
def after_neighbours(tables: Tables, draft: Draft, task: int, number: int, place: int) -> tuple[int, int]:
    """Return the least start and end that the lags of the bonds leave to the task, in this mode."""
    start = end = 0
    index = draft.slots[task].first_tie
    while index != NOTHING:
        bond, found = tables.bonds[index], draft.neighbours[index]
        is_subject, subject = bond.subject == task, draft.slots[bond.subject]
        index = found.next_of_subject if is_subject else found.next_of_neighbour
        if bond.kind != LAGGED or not is_among(
            tables.numbers, bond.subject_modes, number if is_subject else subject.mode
        ):
            continue
        if bond.is_forward and not is_subject and subject.place < place:
            start = max(start, _early_time(draft, bond, found))
        elif is_subject and not bond.is_forward and (found.task < 0 or draft.slots[found.task].place < place):
            time = _early_time(draft, bond, found)
            start, end = (start, max(end, time)) if bond.side else (max(start, time), end)
    return start, end


@inlined
def missed_by(tables: Tables, draft: Draft, index: int, place: int) -> tuple[int, int, int]:
    """Judge a bond whose ends are placed. Return by how much it is missed, and the task and side to push."""
    bond, found, slots = tables.bonds[index], draft.neighbours[index], draft.slots
    subject = slots[bond.subject]
    if subject.place > place or not is_among(tables.numbers, bond.subject_modes, subject.mode):
        return 0, NOTHING, 0
    if bond.kind == ADJACENT:
        is_met = found.task == _ABSENT or found.task == bond.subject
        return 0 if is_met else draft.totals[0].typical_length, NOTHING, 0
    if found.task >= 0 and slots[found.task].place > place:
        return 0, NOTHING, 0
    early = _early_time(draft, bond, found)
    if not bond.is_forward:
        return early - time_at(subject, bond.side), signed(bond.subject), bond.side
    if found.task < 0:
        return early - _stand_in(bond, found), NOTHING, 0
    return early - slots[found.task].start, found.task, 0
