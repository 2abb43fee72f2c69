"""Take some tasks out of the plan, and put them back as they were if no better places are found."""

from schedport_solvers.local.kernels.chance import below
from schedport_solvers.local.kernels.jit import inlined, signed, step
from schedport_solvers.local.kernels.network.layout import NONE, Network, Search
from schedport_solvers.local.kernels.network.wiring import set_mode, sit, unseat

JOBS, WINDOW, JOBS_IN_WINDOW = 0, 1, 2
KINDS = 3
MOST_TAKEN = 160
_WHOLE_JOB = 24
"""A job of up to this many tasks is taken whole: while one of them stays, the others can hardly move."""
_MOST_NEWCOMERS = 8


@inlined
def _log(search: Search, task: int, mode: int, seat: int, before: int) -> None:
    entry = search.removals[search.progress[0].removals]
    entry.task, entry.mode, entry.seat, entry.before = task, mode, seat, before
    search.progress[0].removals += 1


@step
def _take(net: Network, search: Search, task: int) -> None:
    progress, it = search.progress[0], net.tasks[task]
    if it.is_taken == net.status[0].stamp or progress.pending == len(search.pending):
        return
    it.is_taken = net.status[0].stamp
    place = below(search.seed, progress.pending + 1)  # a random order breaks the ties of the insertion
    search.pending[progress.pending] = search.pending[place]
    search.pending[place] = task
    progress.pending += 1
    if it.mode == NONE:
        return
    for seat in range(net.modes[it.mode].first_seat, net.modes[it.mode].end_seat):
        _log(search, task, it.mode, seat, net.seats[seat].before)
        unseat(net, seat)
    _log(search, task, it.mode, signed(NONE), signed(NONE))
    set_mode(net, task, signed(NONE))


@step
def ruin(net: Network, search: Search, kind: int, size: int) -> int:
    """Make about `size` tasks of the plan pending, and some that are missing. Return how many of those."""
    progress, tasks, seed = search.progress[0], net.tasks, search.seed
    net.status[0].stamp += 1
    progress.pending = progress.removals = newcomers = 0
    if progress.missing:
        wanted, first = 1 + below(seed, _MOST_NEWCOMERS), below(seed, len(tasks))
        for index in range(len(tasks)):
            task = search.kin[(first + index) % len(tasks)]
            if tasks[task].mode == NONE and newcomers < wanted:
                _take(net, search, task)
                newcomers += 1
    # A window is a range of ranks. It may hang over either end, so that the ends get their share.
    nodes = len(net.nodes)
    width = (size if kind == WINDOW else 3 * size) * nodes // len(tasks) + 1
    first_rank = below(seed, nodes + width // 2) - 3 * width // 4
    if kind == JOBS:
        first_rank, width = 0, nodes
    for _ in range(1 if kind == WINDOW else 4 * size):
        first, end = 0, len(tasks)
        if kind != WINDOW:
            member = tasks[below(seed, len(tasks))]
            first, end = member.first_kin, member.end_kin
        if kind == JOBS and end - first > max(size, _WHOLE_JOB):
            first += below(seed, end - first - size + 1)
            end = first + size
        for task in search.kin[first:end]:
            if tasks[task].mode != NONE and 0 <= net.nodes[tasks[task].start].rank - first_rank < width:
                _take(net, search, task)
        if progress.pending >= size:
            break
    return newcomers


@step
def restore(net: Network, search: Search) -> None:
    """Undo `ruin`."""
    for index in range(search.progress[0].removals - 1, -1, -1):
        entry = search.removals[index]
        if entry.seat == NONE:
            set_mode(net, entry.task, entry.mode)
        else:
            sit(net, entry.seat, entry.before)
