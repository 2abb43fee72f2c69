"""Cumulative resources and stocks, as step functions of the room that is left.

Levels that some mode loads together share a profile, so that one scan serves them all. A row holds a time,
and then the room from that time on in each column. An upper limit is one column, and a lower limit is another
with the signs turned round. So there is a single rule: no room may fall below 0.
"""

from schedport_solvers.local.kernels.general.layout import ENDLESS
from schedport_solvers.local.kernels.jit import Array, Record, inlined, signed, step, unsigned

_NEW_START, _NEW_END = 1, 2


@inlined
def _last_row(line: Record) -> int:
    return int(line.first + (line.count - 1) * line.width)


@inlined
def _row_at(cells: Array, line: Record, time: int) -> int:
    row = _last_row(line)
    while cells[unsigned(row)] > time:
        row -= line.width
    return row


@inlined
def _end_for_stocks(demands: Array, cells: Array, line: Record, mode: Record, end: int) -> int:
    """Return the first end from which there is room, for ever, for what the task leaves behind."""
    row, following = _last_row(line), ENDLESS
    while following > end:
        for index in range(mode.first_demand, mode.end_demand):
            demand = demands[index]
            if demand.after > 0 and cells[unsigned(row + demand.column)] < demand.after:
                return following
        following = cells[unsigned(row)]
        row -= line.width
    return end


@inlined
def fit_profile(
    demands: Array, cells: Array, line: Record, mode: Record, start: int, end: int
) -> tuple[int, int]:
    """Return the same times if the task can run then, or else later ones, skipping none that would do."""
    later_end = _end_for_stocks(demands, cells, line, mode, end) if line.has_stock else end
    if later_end > end:
        return start, later_end
    row, last = _row_at(cells, line, start), _last_row(line)
    while start < end:
        is_short = False
        for index in range(mode.first_demand, mode.end_demand):
            demand = demands[index]
            is_short |= (cells[unsigned(row + demand.column)] < demand.during) & (demand.during > 0)
        if row == last:
            return (ENDLESS, ENDLESS) if is_short else (start, end)
        row += line.width
        following = cells[unsigned(row)]
        if is_short:
            start, end = following, max(end, following + mode.shortest)
        elif following >= end:
            break
    return start, end


@inlined
def _split(cells: Array, line: Record, time: int) -> tuple[int, bool]:
    """Return the row that begins at this time, and whether it is new."""
    row, width = _row_at(cells, line, time), line.width
    if cells[unsigned(row)] == time:
        return row, False
    for cell in range(_last_row(line) + width - 1, row - 1, -1):
        cells[unsigned(cell + width)] = cells[unsigned(cell)]
    cells[unsigned(row + width)] = time
    line.count += 1
    return row + width, True


@inlined
def _drop(cells: Array, line: Record, row: int) -> None:
    width = line.width
    for cell in range(row, _last_row(line)):
        cells[unsigned(cell)] = cells[unsigned(cell + width)]
    line.count -= 1


@inlined
def _change_room(
    demands: Array, cells: Array, line: Record, mode: Record, start_row: int, end_row: int, sign: int
) -> None:
    width = line.width
    after = _last_row(line) + width if line.has_stock else end_row
    row = start_row
    while row < after:
        for index in range(mode.first_demand, mode.end_demand):
            demand = demands[index]
            cells[unsigned(row + demand.column)] += sign * (demand.during if row < end_row else demand.after)
        row += width


@inlined
def add_load(demands: Array, cells: Array, line: Record, mode: Record, start: int, end: int) -> int:
    """Return which rows are new, for `remove_load`."""
    start_row, is_new_start = _split(cells, line, start)
    end_row, is_new_end = _split(cells, line, end)
    _change_room(demands, cells, line, mode, start_row, end_row, signed(-1))
    return (_NEW_START if is_new_start else 0) | (_NEW_END if is_new_end else 0)


@inlined
def remove_load(demands: Array, cells: Array, line: Record, mode: Record, booking: Record) -> None:
    start_row = end_row = _row_at(cells, line, booking.end)
    while cells[unsigned(start_row)] > booking.start:
        start_row -= line.width
    _change_room(demands, cells, line, mode, start_row, end_row, signed(1))
    if booking.new_rows & _NEW_END:
        _drop(cells, line, end_row)
    if booking.new_rows & _NEW_START:
        _drop(cells, line, start_row)


@step
def shortage(cells: Array, line: Record) -> int:
    """Return the room that is missing. Some is from the outset where fixed steps draw on a stock."""
    missing = 0
    for cell in range(line.first, line.first + line.count * line.width):
        missing += max(0, -cells[unsigned(cell)])
    return missing
