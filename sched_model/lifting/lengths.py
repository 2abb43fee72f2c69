"""How long each task lasts in each mode.

Plain constraints do not say so: they only add numbers to starts. Any length of 0 or more gives an equivalent
model, since lags and transitions make up the difference. The best is the one that the modeller had in mind,
and the evidence for that is, strongest first: a resource, a disjunction, and a precedence or the objective.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

from sched_model.lifting.readings import Arc, Disjunction, Precedence, Reading
from sched_model.lifting.tasks import Task, Tasks
from sched_model.lifting.uses import Use
from sched_model.window import INTERVAL_MAX
from schedport_xcsp.linear import linear_form
from schedport_xcsp.terms import Op, Term

_Evidence: TypeAlias = Iterator[tuple[Task, int, int]]
"""A task, one of its modes, and a length."""


def choose_lengths(tasks: Tasks, uses: list[Use], readings: list[Reading], objective: Term | None) -> None:
    """Set the `lengths` of each new task that does not stretch."""
    chosen: dict[Task, dict[int, int]] = {task: {} for task in tasks.all if task.stretch is None}
    for use in uses:
        if use.task in chosen:
            _take_first(use, chosen[use.task])
    for evidence in (_in_disjunctions, _in_precedences):
        open_tasks = {task for task, known in chosen.items() if len(known) < task.choice.size}
        _take_least(evidence(readings, open_tasks), chosen)
    if objective is not None and any(len(known) < task.choice.size for task, known in chosen.items()):
        _take_least(_in_objective(objective, tasks), chosen)
    for task, known in chosen.items():
        task.lengths = [known.get(mode, 0) for mode in task.modes]


def _fits(task: Task, length: int) -> bool:
    return 0 <= length < INTERVAL_MAX - task.window[1]


def _take_least(evidence: Iterable[tuple[Task, int, int]], chosen: dict[Task, dict[int, int]]) -> None:
    least: dict[tuple[Task, int], int] = {}
    for task, mode, length in evidence:
        if task in chosen and _fits(task, length):
            least[task, mode] = min(length, least.get((task, mode), length))
    for (task, mode), length in least.items():
        chosen[task].setdefault(mode, length)


def _take_first(use: Use, known: dict[int, int]) -> None:
    """A length of 0 gives way to another, since it may only say that the mode does not use this machine."""
    for mode, length in enumerate(use.lengths or ()):
        is_evidence = not known.get(mode) and use.heights[mode] != 0 and use.offsets[mode] == 0
        if is_evidence and _fits(use.task, length):
            known[mode] = length


def _lags(arc: Arc, modes: dict[Task, Sequence[int]]) -> _Evidence:
    task, _, offsets = arc.before
    arrival = max(arc.after.offsets[mode] for mode in modes[arc.after.task])
    for mode in modes[task]:
        yield task, mode, offsets[mode] - arrival


def _in_disjunctions(readings: list[Reading], wanted: set[Task]) -> _Evidence:
    for reading in readings if wanted else ():
        if isinstance(reading, Disjunction):
            for arc in (reading.forth, reading.back):
                if arc.before.task in wanted:
                    yield from _lags(arc, reading.modes)


def _in_precedences(readings: list[Reading], wanted: set[Task]) -> _Evidence:
    for reading in readings if wanted else ():
        if isinstance(reading, Precedence) and reading.arc.before.task in wanted:
            yield from _lags(reading.arc, reading.modes)


def _in_objective(term: Term, tasks: Tasks) -> _Evidence:
    form = linear_form(term)
    split = tasks.split(form)
    if split and list(split.moments.values()) == [("start", 1)]:
        (task,) = split.moments
        for mode, value in enumerate(split.columns.get(task.choice, [0] * task.choice.size)):
            yield task, mode, value + split.constant + tasks.shift
    for part in form.weights:
        for arg in part.args if isinstance(part, Op) and part.name not in ("in", "notin") else ():
            yield from _in_objective(arg, tasks)
