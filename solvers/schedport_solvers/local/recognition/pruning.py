"""Finish a problem: drop the modes that cannot be used, and refuse numbers too large for the kernels."""

from collections import defaultdict
from itertools import compress
from random import Random

from schedport_solvers.local.problem import NEVER, TIME_LIMIT, Arc, Problem, Reach
from schedport_solvers.local.recognition.choices import Choices
from schedport_xcsp.errors import Unsupported

_LARGEST_TOTAL = 2**60
_MANY_MODES, _MOST_LIKE_MODES = 10_000, 12


def thin_out_like_modes(problem: Problem) -> None:
    """In a very large problem, leave each task a sample of the modes that differ only in their machine."""
    if sum(map(len, problem.tasks)) <= _MANY_MODES:
        return
    random = Random(0)
    for task in problem.tasks:
        alike = defaultdict(list)
        for mode in task:
            if not (mode.spending or mode.closed):
                alike[
                    mode.release, mode.latest, mode.cost, *mode.machines.values(), *mode.loads.items()
                ].append(mode)
        for modes in alike.values():
            for mode in random.sample(modes, max(0, len(modes) - _MOST_LIKE_MODES)):
                mode.forbid()


def drop_unusable_modes(problem: Problem, choices: list[Choices], starts: list[str]) -> None:
    usable = [[mode.release <= mode.latest for mode in task] for task in problem.tasks]
    for name, flags, table in zip(starts, usable, choices, strict=True):
        if not any(flags):
            raise Unsupported(f"it finds no way to carry out the task that starts at {name}")
        table.keep(flags)

    def kept(task: int, *rows: tuple[int, ...]) -> list[tuple[int, ...]]:
        return [tuple(compress(row, usable[task])) for row in rows]

    problem.tasks = [list(compress(task, flags)) for task, flags in zip(problem.tasks, usable, strict=True)]
    problem.arcs = [
        Arc(a, b, *kept(a, leaving), *kept(b, entering)) for a, b, leaving, entering in problem.arcs
    ]
    problem.goals = [
        goal._replace(reaches=tuple(Reach(task, *kept(task, *rows)) for task, *rows in goal.reaches))
        for goal in problem.goals
    ]


def check_ranges(problem: Problem) -> None:
    modes = [mode for task in problem.tasks for mode in task]
    rows = [row for arc in problem.arcs for row in (arc.leaving, arc.entering)]
    rows += [row for goal in problem.goals for _, *reach in goal.reaches for row in reach]
    times = [problem.horizon, *(mode.release for mode in modes), *(goal.floor for goal in problem.goals)]
    if any(abs(time) > TIME_LIMIT and time != NEVER for row in [times, *rows] for time in row):
        raise Unsupported(f"times may pass {TIME_LIMIT}")
    totals = [
        abs(problem.constant) + sum(goal.weight for goal in problem.goals) * -NEVER,
        sum(abs(mode.cost) + sum(map(abs, mode.spending.values())) for mode in modes),
        sum(map(abs, problem.budgets)),
        *problem.capacities,
    ]
    if max(totals) > _LARGEST_TOTAL:
        raise Unsupported("costs or capacities may pass 60 bits")
