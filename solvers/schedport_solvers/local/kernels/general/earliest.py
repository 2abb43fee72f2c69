"""What holds a task back, for the engines whose machines take their tasks in the order of the list.

A *node* is any record with the fields `mode`, `start` and `end`.
"""

from schedport_solvers.local.kernels.general.layout import LAST_TIME, NOTHING, Tables
from schedport_solvers.local.kernels.general.pricing import is_among
from schedport_solvers.local.kernels.general.windows import open_times
from schedport_solvers.local.kernels.jit import Array, Record, inlined, unsigned


@inlined
def setup_between(numbers: Array, line: Record, earlier: int, later: int) -> int:
    """The type `line.width` stands for the two ends of the machine."""
    if line.setups == NOTHING or earlier == line.width or later == line.width:
        return 0
    return int(numbers[unsigned(line.setups + earlier * line.width + later)])


@inlined
def holds(tables: Tables, link: Record, own: Record, other: Record) -> bool:
    """Whether a lag applies to the modes of these two nodes."""
    numbers = tables.numbers
    return is_among(numbers, link.own_modes, own.mode) and is_among(numbers, link.other_modes, other.mode)


@inlined
def hull(tables: Tables, nodes: Array, task: int) -> tuple[int, int]:
    """Return the first start and the last end of the members that a task spans, or an empty range."""
    row, start, end = tables.tasks[task], LAST_TIME + 1, 0
    for index in range(row.first_link, row.first_back_link if row.is_spanning else row.first_link):
        link = tables.links[index]
        member = nodes[link.other]
        if link.is_member and holds(tables, link, nodes[task], member):
            start, end = min(start, member.start), max(end, member.end)
    return start, end


@inlined
def first_times(numbers: Array, mode: Record, start: int, end: int) -> tuple[int, int]:
    """Return the first start and end, no earlier than these, that the mode allows apart from deadlines.

    After a forbidden succession, or on a calendar that never opens again, both are just past `LAST_TIME`.
    """
    if mode.is_plain:
        end = max(end, start + mode.shortest)
        start = end - mode.shortest
    else:
        start, end = open_times(numbers, mode, start, end)
    return (start, end) if end <= LAST_TIME else (LAST_TIME + 1, LAST_TIME + 1)
