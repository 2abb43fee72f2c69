"""The jobs of an outline in which each shared order is a line, and all work is done on these lines."""

from collections import defaultdict
from dataclasses import dataclass, field

from schedport_solvers.local.engines.catalogue import Unfit
from schedport_solvers.local.kernels.modes import ENDLESS
from schedport_solvers.local.outline.graphs import components
from schedport_solvers.local.outline.parts import END, NONE, START, Choice, Lag, Outline, Point, SharedOrder


@dataclass
class Option:
    """A way to do a job. The line is `NONE` for leaving it out."""

    line: int
    modes: dict[int, int]
    """The mode of each task, in the order of the stages."""
    least_waits: dict[int, int] = field(default_factory=lambda: defaultdict(lambda: -ENDLESS))
    most_waits: dict[int, int] = field(default_factory=lambda: defaultdict(lambda: ENDLESS))
    """By stage: bounds on the time from the end of the stage before to this one's start."""

    def takes(self, choice: Choice | Point) -> bool:
        return self.modes[choice.task] in choice.modes


def jobs_of(outline: Outline) -> list[list[Option]]:
    """Return the options of each job. Raises `Unfit` unless they say all that the outline allows and asks."""
    machines = [machine for order in outline.shared_orders for machine in order.machines]
    if not machines or len(set(machines)) < len(machines):
        raise Unfit("the shared orders are not separate lines")
    jobs: dict[frozenset[int], list[Option]] = defaultdict(list)
    groups = {choice: number for number, group in enumerate(outline.ties) for choice in group}
    for line, order in enumerate(outline.shared_orders):
        stages = _stages(outline, order)
        for row in order.jobs:
            if parts := _whole_job(outline, [row[stage] for stage in stages], groups):
                jobs[frozenset(parts)].append(Option(line, parts))
    _check_cover(outline, jobs)
    for tasks, options in jobs.items():
        if all(outline.tasks[task][-1].is_absent for task in tasks):
            options.append(Option(NONE, {task: len(outline.tasks[task]) - 1 for task in tasks}))
    options_of = {task: options for tasks, options in jobs.items() for task in tasks}
    _check_ties(outline, options_of)
    for lag in outline.lags:
        if options_of[lag.before.task] is not options_of[lag.after.task]:
            raise Unfit("a lag links two jobs")
        for option in options_of[lag.before.task]:
            if option.takes(lag.before) and option.takes(lag.after):
                _add_lag(outline, option, lag)
    return list(jobs.values())


def _stages(outline: Outline, order: SharedOrder) -> list[int]:
    """Return the order's columns as the jobs pass them, which need not be as they were stated."""
    column_of = {part.task: column for row in order.jobs for column, part in enumerate(row)}
    following: list[set[int]] = [set() for _ in order.machines]
    for before, after, delay, _ in outline.lags:
        is_forward = (before.side, after.side) == (END, START) and delay >= 0
        if is_forward and before.task in column_of and after.task in column_of:
            following[column_of[before.task]].add(column_of[after.task])
    if sum(map(bool, following)) < len(following) - 1:
        return list(range(len(following)))
    return [column for group in components([sorted(each) for each in following]) for column in group]


def _whole_job(outline: Outline, row: list[Choice], groups: dict[Choice, int]) -> dict[int, int]:
    """Return the mode of each part, or nothing if the line cannot take the job."""
    if not all(part.modes for part in row):
        return {}
    is_fixed = all(len(outline.tasks[part.task]) == 1 for part in row)
    is_tied = row[0] in groups and all(groups.get(part) == groups[row[0]] for part in row)
    modes = {part.task: part.modes[0] for part in row if len(part.modes) == 1}
    if not (is_fixed or is_tied) or len(modes) < len(row):
        raise Unfit("the parts of a job choose for themselves")
    return modes


def _check_cover(outline: Outline, jobs: dict[frozenset[int], list[Option]]) -> None:
    used = [pair for options in jobs.values() for option in options for pair in option.modes.items()]
    present = sum(not mode.is_absent for task in outline.tasks for mode in task)
    if not len(used) == len(set(used)) == present or sum(map(len, jobs)) != len(outline.tasks):
        raise Unfit("some work is done outside the lines, or belongs to two jobs")
    if len(frozenset().union(*jobs)) != len(outline.tasks):
        raise Unfit("a task belongs to no job")


def _check_ties(outline: Outline, options_of: dict[int, list[Option]]) -> None:
    for group in outline.ties:
        options = options_of[group[0].task]
        if any(options_of[choice.task] is not options for choice in group):
            raise Unfit("two jobs are tied")
        if any(len(set(map(option.takes, group))) > 1 for option in options):
            raise Unfit("a tie rules an option out")


def _add_lag(outline: Outline, option: Option, lag: Lag) -> None:
    """Restate a lag as a bound on the wait between two stages."""

    def offset(point: Point, side: int) -> int:
        """Return how much later the point is than this side of its task."""
        mode = outline.tasks[point.task][option.modes[point.task]]
        if point.side != side and not mode.is_rigid:
            raise Unfit("a lag spans a task whose length varies")
        return (point.side - side) * mode.length[0]

    tasks = list(option.modes)
    source, target = tasks.index(lag.before.task), tasks.index(lag.after.task)
    if target == source + 1:
        wait = lag.delay + offset(lag.before, END) - offset(lag.after, START)
        option.least_waits[target] = max(option.least_waits[target], wait)
    elif source == target + 1:
        wait = offset(lag.after, END) - offset(lag.before, START) - lag.delay
        option.most_waits[source] = min(option.most_waits[source], wait)
    else:
        raise Unfit("a lag skips a stage")
