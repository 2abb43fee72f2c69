"""Tasks, and the reading of a linear form as moments of tasks and values that depend on modes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from sched_model.constructs.intervals import Interval
from sched_model.lifting.choices import Choice, weighted_column
from sched_model.lifting.statement import Statement
from sched_model.lifting.times import Times
from sched_model.names import Side, field_name, field_of
from sched_model.window import Window
from schedport_xcsp.bounds import Bounds
from schedport_xcsp.linear import Linear
from schedport_xcsp.terms import Term, names_in

NO_CHOICE = Choice()
"""The one mode of a task without variables of its own, and what decides a constant."""

ABSENT = -1
"""Stands in `Task.members` for the mode in which an optional interval of the model is absent."""


@dataclass(eq=False, slots=True)
class Task:
    """A start variable, a constant start, or an interval that the model has already (`is_given`).

    Its length is `lengths[mode]`, or where no mode fixes it, the term `stretch`. `window` has the bounds of
    its interval's start, `main` that interval, and `members` the interval of each mode.
    """

    start: Term
    window: Bounds
    choice: Choice = NO_CHOICE
    lengths: Sequence[int] | None = None
    stretch: Term | None = None
    is_given: bool = False
    main: int = ABSENT
    members: list[int] = field(default_factory=list)

    @property
    def modes(self) -> range:
        return range(self.choice.size)

    def is_always_in(self, modes: Sequence[int]) -> bool:
        """Say whether the main interval is present in just these modes."""
        return len(modes) == self.choice.size and ABSENT not in self.members


class Split(NamedTuple):
    """A linear form as starts and ends with their weights, a column for each choice, and a constant."""

    moments: dict[Task, tuple[Side, int]]
    columns: dict[Choice, list[int]]
    constant: int


class Tasks:
    """The tasks in the order of their variables, with what it takes to read terms on them."""

    def __init__(self, statement: Statement, times: Times, choices: dict[str, Choice]) -> None:
        self.all: list[Task] = []
        self.shift = times.shift
        self.moment_of: dict[Term, tuple[Task, Side]] = {}
        self.choice_of = {
            name: choice for choice in dict.fromkeys(choices.values()) for name in choice.columns
        }
        self._deciders: dict[Term, Choice | None] = {}
        model = statement.model
        for name, domain in model.variables.items():
            if name in times.names:
                window = domain.lo + self.shift, domain.hi + self.shift
                self._add(Task(name, window, choices.get(name, NO_CHOICE)))
        for number in sorted({found[0] for name in times.names if (found := field_of(name))}):
            self._add_given(model.intervals[number])

    def _add(self, task: Task) -> Task:
        self.all.append(task)
        if isinstance(task.start, str):
            self.moment_of[task.start] = task, "start"
        return task

    def _add_given(self, interval: Interval) -> None:
        number, window = interval.number, interval.window() or Window()
        start, length = field_name(number, "start"), field_name(number, "length")
        task = self._add(
            Task(start, window.start, stretch=length, is_given=True, main=number, members=[number])
        )
        self.moment_of[field_name(number, "end")] = task, "end"
        if interval.optional:
            presence = field_name(number, "present")
            task.choice = self.choice_of[presence] = Choice({presence: [0, 1]}, 2)
            task.members = [ABSENT, number]
        if window.length[0] == window.length[1]:
            task.lengths = [window.length[0]] * task.choice.size

    def fixed_at(self, time: int) -> Task:
        """Return a new task with a constant start, such as a stop of a machine."""
        return self._add(Task(time, (time + self.shift, time + self.shift)))

    def decider(self, term: Term) -> Choice | None:
        """Return the one choice that gives the term its value, which is `NO_CHOICE` for a constant."""
        if isinstance(term, str):
            return self.choice_of.get(term)
        if term not in self._deciders:
            found = {self.choice_of.get(name) for name in names_in(term)} or {NO_CHOICE}
            self._deciders[term] = found.pop() if len(found) == 1 else None
        return self._deciders[term]

    def column(self, term: Term, task: Task) -> Sequence[int] | None:
        """Return the value of a term in each mode of a task, if those decide it."""
        if isinstance(term, int):
            return [term] * task.choice.size
        if self.decider(term) not in (task.choice, NO_CHOICE):
            return None
        return list(map(int, task.choice.column(term)))

    def split(self, form: Linear) -> Split | None:
        """Return the form in the new model's time, or None if it has a part that no mode decides."""
        moments: dict[Task, tuple[Side, int]] = {}
        rest: dict[Term, int] = {}
        constant = form.constant
        for part, weight in form.weights.items():
            if part not in self.moment_of:
                rest[part] = weight
                continue
            task, side = self.moment_of[part]
            if task in moments:
                return None
            moments[task] = side, weight
            constant -= weight * self.shift
        if not rest:
            return Split(moments, {}, constant)
        for task, (side, weight) in moments.items():
            if side == "start" and task.stretch is not None and rest.get(task.stretch) == weight:
                moments[task] = "end", rest.pop(task.stretch)
        parts: dict[Choice, list[tuple[Term, int]]] = defaultdict(list)
        for part, weight in rest.items():
            if (choice := self.decider(part)) is None:
                return None
            parts[choice].append((part, weight))
        columns = {choice: weighted_column(choice, each) for choice, each in parts.items()}
        constant += sum(columns.pop(choice)[0] for choice in parts if choice.size == 1)
        return Split(moments, columns, constant)


class Moment(NamedTuple):
    """The start or the end of a task, plus an offset for each of its modes."""

    task: Task
    side: Side
    offsets: Sequence[int]

    def seen_from(self, side: Side) -> Sequence[int] | None:
        """Return the offsets from the given side, or None when the length between is not fixed."""
        if side == self.side:
            return self.offsets
        if self.task.lengths is None:
            return None
        sign = 1 if side == "start" else -1
        return [
            offset + sign * length for offset, length in zip(self.offsets, self.task.lengths, strict=True)
        ]
