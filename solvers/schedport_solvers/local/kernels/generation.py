"""Serial schedule generation: each task of an order goes to the first time at which it fits."""

from typing import NamedTuple

from schedport_solvers.local.kernels import timelines as t
from schedport_solvers.local.kernels.chance import fraction
from schedport_solvers.local.kernels.jit import Array, inlined, step
from schedport_solvers.local.kernels.layout import FAR, NEVER, lag_of, record

PROJECT_MODE = record("first_use first_own end_use", "release latest span is_pinned", "cost")
"""The uses before `first_own` are the same in all modes of the task."""


class Project(NamedTuple):
    """The problem in one direction of time."""

    tasks: Array
    modes: Array
    links: Array
    lags: Array
    uses: Array
    lines: Array
    setups: Array
    bookings: Array
    words: Array
    pinned: Array
    """The tasks with a fixed start, which are booked before all others."""
    spending: Array
    """For each mode and budget."""
    budgets: Array
    left: Array
    """What the current modes leave of each budget."""


@inlined
def _fit(project: Project, first: int, end: int, time: int, limit: int) -> int:
    """The first time from `time` on at which a range of uses fits, or some time from `limit` on."""
    index, agreed = first + 0, 0
    while agreed < end - (first + 0) and time < limit:
        use = project.uses[index]
        line = project.lines[use.line]
        if line.kind == t.DENSE:
            found = t.fit_dense(line, use, project.words, time)
        elif line.kind == t.SPARSE:
            found = t.fit_sparse(line, use, project.bookings, time)
        else:
            found = t.fit_machine(line, use, project.bookings, project.setups, time)
        agreed = agreed + 1 if found == time else 1
        index, time = index + 1 if index + 1 < end else first + 0, found
    return time


@inlined
def _ready(project: Project, task: int, mode: int, modes: Array, starts: Array) -> int:
    time: int = project.modes[mode].release + 0
    for index in range(project.tasks[task].first_in, project.tasks[task].first_out):
        link = project.links[index]
        time = max(time, starts[link.other] + lag_of(link, project.lags, mode, modes[link.other]))
    return time


@step
def count_spending(project: Project, modes: Array) -> int:
    """Set `project.left`, and return by how much the budgets are overspent."""
    excess = 0
    for budget in range(len(project.budgets)):
        left = project.budgets[budget]
        for task in range(len(modes)):
            left -= project.spending[modes[task], budget]
        project.left[budget] = left
        excess += max(0, -left)
    return excess


@inlined
def added_excess(project: Project, old: int, new: int) -> int:
    added = 0
    for budget in range(len(project.budgets)):
        left = project.left[budget]
        added += max(0, project.spending[new, budget] - project.spending[old, budget] - left) - max(0, -left)
    return added


@inlined
def change_mode(project: Project, modes: Array, task: int, new: int) -> None:
    for budget in range(len(project.budgets)):
        project.left[budget] += project.spending[modes[task], budget] - project.spending[new, budget]
    modes[task] = new


@step
def _choose_mode(project: Project, task: int, modes: Array, starts: Array) -> None:
    """Switch to the mode that ends first, among those that cost and overspend no more."""
    current = modes[task] + 0
    first, count = (
        project.tasks[task].first_mode,
        project.tasks[task].end_mode - (project.tasks[task].first_mode + 0),
    )
    best, best_end, floor = current, FAR, NEVER
    for turn in range(-1, count):
        mode = first + (current - first + max(turn, 0)) % count
        way = project.modes[mode]
        if floor + way.span >= best_end or way.cost > project.modes[current].cost:
            continue
        if added_excess(project, current, mode) > 0:
            continue
        ready = max(floor, _ready(project, task, mode, modes, starts))
        # The first turn finds what the uses common to all modes allow.
        time = _fit(
            project, way.first_use, way.first_own if turn < 0 else way.end_use, ready, best_end - way.span
        )
        if turn < 0:
            floor = time if time > ready else NEVER
        elif time + way.span < best_end and time <= way.latest:
            best, best_end = mode, time + way.span
    change_mode(project, modes, task, best)


@step
def _clear(project: Project) -> None:
    for index in range(len(project.lines)):
        line = project.lines[index]
        if line.kind == t.DENSE:
            free = line.free
            for instant in range(line.base + 0, line.base + line.count):
                project.words[instant] = free
            line.count = 0
        elif line.kind == t.SPARSE:
            project.bookings[line.base].start, project.bookings[line.base].value = 2 * NEVER, line.free
            line.count = 1
        elif line.kind == t.MACHINE:
            line.count = 0


@step
def generate(project: Project, order: Array, modes: Array, starts: Array, greed: float, seed: Array) -> int:
    """Fill in the starts, and return the total lateness. A share `greed` of the tasks may change mode."""
    _clear(project)
    lateness = 0
    for position in range(-len(project.pinned), len(order)):
        task = project.pinned[position] if position < 0 else order[position]
        if (
            greed > 0
            and project.tasks[task].end_mode > project.tasks[task].first_mode + 1
            and fraction(seed) < greed
        ):
            _choose_mode(project, task, modes, starts)
        way = project.modes[modes[task]]
        time = way.release + 0 if position < 0 else _ready(project, task, modes[task], modes, starts)
        if way.is_pinned and position >= 0:
            lateness += max(time, starts[task]) - way.latest
            continue
        time = _fit(project, way.first_use, way.end_use, time, FAR)
        for index in range(way.first_use, way.end_use):
            use = project.uses[index]
            line = project.lines[use.line]
            if line.kind == t.DENSE:
                t.book_dense(line, use, project.words, time)
            elif line.kind == t.SPARSE:
                t.book_sparse(line, use, project.bookings, time)
            elif line.kind == t.MACHINE:
                t.book_machine(line, use, project.bookings, time)
        starts[task] = time
        lateness += max(0, time - way.latest) if position >= 0 else 0
    return lateness
