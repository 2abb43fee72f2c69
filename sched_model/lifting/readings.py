"""What a clause says of tasks: when one may run, that one precedes another, or that two keep apart.

The literals without a time are guards. They leave the modes in which the rest of the clause must hold.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from sched_model.lifting.choices import Choice
from sched_model.lifting.clauses import Clause
from sched_model.lifting.tasks import ABSENT, NO_CHOICE, Moment, Split, Task, Tasks
from sched_model.names import Side
from sched_model.window import INTERVAL_MAX
from schedport_xcsp.linear import Linear
from schedport_xcsp.terms import Op, Term

Modes: TypeAlias = dict[Task, Sequence[int]]


class Limit(NamedTuple):
    """The task's start or end is at most `times[mode]`, or at least that if not `is_upper`."""

    side: Side
    is_upper: bool
    times: Sequence[int]


class Dates(NamedTuple):
    """In these modes, the task meets one of the limits."""

    task: Task
    modes: Sequence[int]
    limits: list[Limit]


class Arc(NamedTuple):
    """One moment is no later than the other."""

    before: Moment
    after: Moment


class Precedence(NamedTuple):
    """The arc holds when both tasks are in these modes."""

    arc: Arc
    modes: Modes


class Disjunction(NamedTuple):
    """One of two opposite arcs holds when both tasks are in these modes, and no `lanes` part them."""

    forth: Arc
    back: Arc
    modes: Modes
    lanes: dict[Task, Sequence[int]]


class AlwaysTrue:
    """One of the guards holds in any mode."""


Reading: TypeAlias = Dates | Precedence | Disjunction | AlwaysTrue


class Reader:
    """Reads clauses. Many of them have the same guard, so its modes are kept."""

    def __init__(self, tasks: Tasks) -> None:
        self._tasks = tasks
        self._failing: dict[Term, list[int]] = {}

    def read(self, clause: Clause) -> Reading | None:
        """Return what the clause says, or None if it is none of these things."""
        timed: list[Split] = []
        guards: list[tuple[Choice, list[int]]] = []
        lanes: dict[Choice, Sequence[int]] = {}
        for literal in clause:
            if isinstance(literal, Linear):
                if (split := self._tasks.split(literal)) is None:
                    return None
                if split.moments:
                    timed.append(split)
                elif len(split.columns) <= 1:
                    choice, column = next(iter(split.columns.items()), (NO_CHOICE, [0]))
                    guards.append(
                        (choice, [m for m, value in enumerate(column) if value + split.constant > 0])
                    )
                else:
                    return None
            elif decider := self._tasks.decider(literal):
                guards.append((decider, self._modes_against(literal, decider)))
            elif lanes or not (lanes := self._lanes(literal)):
                return None
        left: dict[Choice, Sequence[int]] = {}
        for choice, modes in guards:
            left[choice] = [mode for mode in left[choice] if mode in modes] if choice in left else modes
        if not all(left.values()):
            return AlwaysTrue()
        return _reading(
            timed, {choice: modes for choice, modes in left.items() if len(modes) < choice.size}, lanes
        )

    def _modes_against(self, guard: Term, choice: Choice) -> list[int]:
        if guard not in self._failing:
            self._failing[guard] = [mode for mode, truth in enumerate(choice.column(guard)) if not truth]
        return self._failing[guard]

    def _lanes(self, literal: Term) -> dict[Choice, Sequence[int]]:
        """Read "their machines differ": `a != b`, where a choice of its own decides each side."""
        if not (isinstance(literal, Op) and literal.name == "ne" and len(literal.args) == 2):
            return {}
        lanes = {
            choice: choice.column(side) for side in literal.args if (choice := self._tasks.decider(side))
        }
        return lanes if len(lanes) == 2 else {}


def _reading(
    timed: list[Split], guards: dict[Choice, Sequence[int]], lanes: dict[Choice, Sequence[int]]
) -> Reading | None:
    modes: Modes = {task: guards.get(task.choice, task.modes) for split in timed for task in split.moments}
    choices = {task.choice for task in modes}
    if not (choices.issuperset(guards) and choices.issuperset(lanes)):
        return None
    if any(not choices.issuperset(split.columns) or abs(split.constant) >= INTERVAL_MAX for split in timed):
        return None
    if any(task.is_given and task.members[own[0]] == ABSENT for task, own in modes.items()):
        return None  # the times of an absent interval mean nothing
    if len(modes) == 1:
        ((task, own),) = modes.items()
        return Dates(task, own, [_limit(split, task) for split in timed])
    arcs = [arc for split in timed if (arc := _arc(split))]
    if len(modes) != 2 or len(arcs) < len(timed):
        return None
    if len(arcs) == 1 and not lanes:
        return Precedence(arcs[0], modes)
    if len(arcs) == 2 and arcs[0].before.task is arcs[1].after.task:
        return Disjunction(arcs[0], arcs[1], modes, {task: lanes[task.choice] for task in modes if lanes})
    return None


def _offsets(split: Split, task: Task) -> list[int]:
    if task.choice in split.columns:
        return [value + split.constant for value in split.columns[task.choice]]
    return [split.constant] * task.choice.size


def _limit(split: Split, task: Task) -> Limit:
    """Solve `weight * time + rest <= 0` for the time, and round towards the allowed side."""
    side, weight = split.moments[task]
    if weight > 0:
        return Limit(side, True, [-rest // weight for rest in _offsets(split, task)])
    return Limit(side, False, [-(rest // weight) for rest in _offsets(split, task)])


def _arc(split: Split) -> Arc | None:
    if len(split.moments) != 2:
        return None
    (before, (before_side, weight)), (after, (after_side, opposite)) = split.moments.items()
    if weight + opposite or abs(weight) != 1:
        return None
    if weight < 0:
        before, before_side, after, after_side = after, after_side, before, before_side
    column = None if after.choice is before.choice else split.columns.get(after.choice)
    arrivals = [-value for value in column] if column else [0] * after.choice.size
    return Arc(Moment(before, before_side, _offsets(split, before)), Moment(after, after_side, arrivals))
