"""The intervals, rules and aliases that lifting adds to a model."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from sched_model.building import add, eq
from sched_model.constructs.grouping import Alternative, Synchronize
from sched_model.constructs.intervals import Interval, Tie
from sched_model.constructs.timing import Forbidden, TimeLag
from sched_model.lifting.choices import Choice
from sched_model.lifting.lifted import Placement, Tour
from sched_model.lifting.statement import Statement
from sched_model.lifting.tasks import Task, Tasks
from sched_model.names import field_name
from sched_model.window import INTERVAL_MAX, Window
from schedport_xcsp.bounds import Bounds
from schedport_xcsp.constraints import Constraint, Intension
from schedport_xcsp.terms import Op, Term


def stated_at(origins: Sequence[Constraint]) -> dict[str, Any]:
    """Return the arguments that give a new rule the place of the constraint that it comes from."""
    return {"source": origins[0].source, "file": origins[0].file} if origins else {}


def over_presences(choice: Choice, column: Sequence[int]) -> tuple[list[Term], int]:
    """Return weighted presences and a constant, whose sum is the column's value in the chosen mode."""
    least = int(min(column))
    pairs = zip(choice.presences, column, strict=True)
    return [_scaled(presence, value - least) for presence, value in pairs if value != least], least


def _scaled(term: Term, weight: int) -> Term:
    return term if weight == 1 else Op("mul", (term, weight))


class Stint(NamedTuple):
    """A time for which a task holds a resource.

    It exists in one `mode`, or in all of them for None, and only while the `flag` is 1. It begins `offset`
    after the task's start, and lasts `length`, or as long as the task for None.
    """

    task: Task
    mode: int | None = None
    offset: int = 0
    length: int | None = None
    flag: Term = 1

    @property
    def is_possible(self) -> bool:
        """Whether it has an interval, or can get one whose bounds do not depend on a horizon."""
        if self.length is None and self.flag == 1:
            return True
        earliest, latest = self.task.window
        last_end = latest + self.offset + (self.length or 0)
        return not self.task.is_given and earliest + self.offset >= 0 and last_end < INTERVAL_MAX


class Draft:
    """Starts with an interval for each task, and for each of its modes if it has several."""

    def __init__(self, statement: Statement, tasks: Tasks) -> None:
        self._statement, self._tasks = statement, tasks
        self.intervals = list(statement.model.intervals)
        self.placements: list[Placement] = []
        self.rules: list[Constraint] = []
        self.aliases: dict[str, Term] = {}
        self.forbidden: dict[tuple[int, Any], set[tuple[int, int]]] = defaultdict(set)
        """By interval and by what they forbid: the periods, which become one rule."""
        self.tours: list[Tour] = []
        self.in_tours: set[str] = set()
        self._stints: dict[Stint, int] = {}
        self._followers: dict[int, list[int]] = defaultdict(list)
        for task in tasks.all:
            if not task.is_given:
                self._add_task(task)

    def may_be_empty(self, interval: int) -> bool:
        """Say whether an interval can have the length 0."""
        declared = self.intervals[interval]
        if declared.intensity is None:
            return max(declared.size[0], declared.length[0]) == 0
        return (declared.window() or Window()).length[0] == 0

    def interval_of(self, stint: Stint) -> int:
        """Return the interval of a stint that `is_possible`: the task's own, or one that follows it."""
        task = stint.task
        if stint.length is None and stint.flag == 1:
            return task.main if stint.mode is None else task.members[stint.mode]
        if stint not in self._stints:
            self._stints[stint] = self._add_follower(stint)
        return self._stints[stint]

    def is_unclaimed(self, name: str) -> bool:
        """Say whether a name is a variable that is no start, mode or constant, and has no alias yet."""
        domain = self._statement.model.variables.get(name)
        claims = self.aliases, self.in_tours, self._tasks.choice_of, self._tasks.moment_of
        return domain is not None and domain.size > 1 and not any(name in claimed for claimed in claims)

    def add_tour(self, tour: Tour) -> None:
        """Claim the variables that the order of a machine determines."""
        self.tours.append(tour)
        self.in_tours.update(tour.successors, [tour.first], tour.look_ups)

    def closing_rules(self) -> list[Constraint]:
        """Return the rules that gather what many constraints have said."""
        periods = [Forbidden(x, what, tuple(sorted(each))) for (x, what), each in self.forbidden.items()]
        return [*periods, *(Synchronize(main, tuple(each)) for main, each in self._followers.items())]

    def _add_interval(
        self, name: str, start: Bounds, size: Bounds, placement: Placement, ties: tuple[Tie, ...] = ()
    ) -> int:
        number, end = len(self.intervals), (start[0] + size[0], start[1] + size[1])
        self.intervals.append(
            Interval(number, name, start, end, size, size, placement.is_optional, ties=ties)
        )
        self.placements.append(placement)
        return number

    def _lengths(self, task: Task) -> tuple[Sequence[Term], Bounds]:
        """Return the task's length in each mode, and the range of those."""
        if task.lengths is not None:
            return task.lengths, (min(task.lengths), max(task.lengths))
        assert task.stretch is not None
        return [task.stretch] * task.choice.size, self._statement.range(task.stretch)

    def _add_task(self, task: Task) -> None:
        name, shift = str(task.start), self._tasks.shift
        lengths, size = self._lengths(task)
        ties = () if task.stretch is None or self._is_free(task.stretch) else (Tie("length", task.stretch),)
        placement = Placement(task.start, shift, lengths, task.choice)
        task.main = self._add_interval(name, task.window, size, placement, ties)
        if isinstance(task.stretch, str) and not ties:
            self.aliases[task.stretch] = field_name(task.main, "length")
        if isinstance(task.start, str):
            start = field_name(task.main, "start")
            self.aliases[name] = add(start, -shift) if shift else start
            for (_, last), (first, _) in pairwise(self._statement.model.variables[name].ranges):
                self.forbidden[task.main, "start"].add((last + 1 + shift, first + shift))
        task.members = self._add_members(task, placement, size) if task.choice.size > 1 else [task.main]
        self._bind_choice(task)

    def _add_members(self, task: Task, main: Placement, size: Bounds) -> list[int]:
        members = []
        for mode in task.modes:
            own = size if task.lengths is None else (task.lengths[mode], task.lengths[mode])
            members.append(
                self._add_interval(
                    f"{task.start}/{mode}",
                    task.window,
                    own,
                    Placement(main.start, main.offset, main.lengths, main.choice, mode),
                )
            )
        self.rules.append(Alternative(task.main, tuple(members)))
        return members

    def _bind_choice(self, task: Task) -> None:
        """The first task of a choice gives its variables their values, and the others follow that task."""
        choice = task.choice
        if not choice.columns:
            return
        presences = [self.intervals[member].presence for member in task.members]
        if choice.presences:
            pairs = zip(choice.presences, presences, strict=True)
            self.rules += [Intension(eq(first, own)) for first, own in pairs if first != own]
            return
        choice.presences = presences
        for name, column in choice.columns.items():
            weighted, least = over_presences(choice, column)
            self.aliases[name] = add(*weighted, least)

    def _is_free(self, term: Term) -> bool:
        """Say whether the term is a variable without holes that nothing has taken or will take."""
        domain = self._statement.model.variables.get(term) if isinstance(term, str) else None
        return domain is not None and len(domain.ranges) == 1 and self.is_unclaimed(str(term))

    def _add_follower(self, stint: Stint) -> int:
        task, mode, offset, length, flag = stint
        lengths, size = (
            self._lengths(task) if length is None else ([length] * task.choice.size, (length, length))
        )
        placement = Placement(task.start, self._tasks.shift + offset, lengths, task.choice, mode, flag)
        window = task.window[0] + offset, task.window[1] + offset
        number = self._add_interval(f"{task.start}+{len(self._stints)}", window, size, placement)
        if length is None:
            self._followers[task.main].append(number)
        else:
            self.rules.append(TimeLag(task.main, number, "start", "start", offset, exact=True))
        presence = self.intervals[number].presence
        if mode is not None:
            self.rules.append(Intension(eq(self.intervals[task.members[mode]].presence, presence)))
        elif isinstance(flag, str) and self._is_free(flag):
            self.aliases[flag] = presence
        elif flag != 1:
            self.rules.append(Intension(eq(flag, presence)))
        return number
