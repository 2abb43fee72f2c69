"""The lags that routes can keep: those that hold anyway, and those that `first` and `last` make."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from schedport_solvers.local.engines.catalogue import Unfit
from schedport_solvers.local.outline.parts import END, START, Lag, Mode, Outline, Point


def fixed_ends(outline: Outline) -> list[tuple[int, int]]:
    """Return the tasks that must come first (`START`) or last (`END`) on their machines, with that side.

    Putting them there keeps every lag. Raises `Unfit` if there are other lags.
    """
    members = Counter(mode.seats[0].machine for task in outline.tasks for mode in task if mode.seats)
    others: dict[tuple[int, int], set[Mode]] = defaultdict(set)
    for lag in outline.lags:
        for end, modes in _ends_of(outline, lag):
            others[end].update(modes)
    ends = [end for end, modes in others.items() if len(modes) + 1 == members[_machine_of(outline, end[0])]]
    chosen = set(ends)
    for lag in outline.lags:
        if not (_holds_anyway(outline, lag) or any(end in chosen for end, _ in _ends_of(outline, lag))):
            raise Unfit("a lag links two tasks")
    if len({(_machine_of(outline, task), side) for task, side in ends}) < len(ends):
        raise Unfit("two tasks claim one end of a machine")
    return ends


def _modes(outline: Outline, point: Point) -> list[Mode]:
    return [outline.tasks[point.task][mode] for mode in point.modes]


def _machine_of(outline: Outline, task: int) -> int:
    return outline.tasks[task][0].seats[0].machine


def _ends_of(outline: Outline, lag: Lag) -> Iterator[tuple[tuple[int, int], list[Mode]]]:
    """Yield each task and side that the lag may ask for, with the modes that it holds the task against."""
    if lag.delay or (lag.before.side, lag.after.side) == (START, END):
        return
    for own, other, side in ((lag.before, lag.after, START), (lag.after, lag.before, END)):
        if len(outline.tasks[own.task]) == 1 and outline.tasks[own.task][0].seats:
            machine, modes = _machine_of(outline, own.task), _modes(outline, other)
            if all(mode.seats and mode.seats[0].machine == machine for mode in modes):
                yield (own.task, side), modes


def _holds_anyway(outline: Outline, lag: Lag) -> bool:
    latest = max((mode.end if lag.before.side else mode.start)[1] for mode in _modes(outline, lag.before))
    earliest = min((mode.end if lag.after.side else mode.start)[0] for mode in _modes(outline, lag.after))
    return latest + lag.delay <= earliest
