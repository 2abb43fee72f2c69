"""The rows that hold tasks: one for each machine, and others for the tasks that are on none."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from sched_draw.drawing import Bar, Pause, Row
from sched_model.checker import Schedule
from sched_model.constructs.levels import LevelLimit
from sched_model.constructs.sequences import Disjunctive
from sched_model.model import Model
from schedport.gantt.bars import SETUP_HEIGHT, listed, setup_bars
from schedport.gantt.calendars import calendars_by_task, setup_times
from schedport.gantt.chart import loose_rows
from schedport.gantt.colors import outermost_mains

# Beyond this, machines of two tasks are a model's pairwise rules, and their rows would bury the others.
_MOST_PAIRS = 30


@dataclass
class _Machine:
    """`setups` is the rule that gives it transitions."""

    name: str | None
    tasks: tuple[int, ...]
    setups: Disjunctive | None = None


def _machines(model: Model) -> list[_Machine]:
    """Return each declared sequence, and each other set of intervals under a no-overlap rule."""
    declared = {
        each.number: _Machine(each.name if each.is_named else None, each.intervals)
        for each in model.sequences
        if each.is_declared
    }
    machines = list(declared.values())
    by_members = {frozenset(machine.tasks): machine for machine in machines}
    for rule in model.rules(Disjunctive):
        sequence = rule.sequence
        machine = declared.get(sequence.number) or by_members.get(frozenset(sequence.intervals))
        if machine is None:
            machine = _Machine(sequence.name if sequence.is_named else None, sequence.intervals)
            by_members[frozenset(machine.tasks)] = machine
            machines.append(machine)
        if rule.transitions:
            machine.setups = rule
    return machines


def numbered_machines(model: Model) -> list[tuple[int, _Machine]]:
    """Return the machines that a chart or a plan shows. One without a name is called by its number."""
    machines = list(enumerate(_machines(model)))
    if sum(len(machine.tasks) <= 2 for _, machine in machines) > _MOST_PAIRS:
        return [(at, machine) for at, machine in machines if len(machine.tasks) > 2 or machine.name]
    return machines


class TaskRows:
    """A member of an alternative is drawn under the name of its main.

    With `is_lifted` the intervals are not the user's own, so only those that use a resource are drawn.
    """

    def __init__(self, schedule: Schedule, colors: Sequence[int], is_lifted: bool = False) -> None:
        self._schedule, self._colors, self._is_lifted = schedule, colors, is_lifted
        self._model = model = schedule.model
        self._names = [interval.name for interval in model.intervals]
        self._roots = outermost_mains(model)
        self._calendars = {} if is_lifted else calendars_by_task(schedule)
        self._setup_times = setup_times(schedule)
        self._chosen: dict[int, list[int]] = defaultdict(list)
        """For each task, the present intervals that are it or carry it out."""
        for x, root in enumerate(self._roots):
            if schedule.present[x] and not model.intervals[x].is_period:
                self._chosen[root].append(x)

    def rows(self) -> Iterator[Row]:
        machines = numbered_machines(self._model)
        rows = [self._machine_row(position, machine) for position, machine in machines]
        yield from rows
        placed = {(bar.start, bar.end, bar.label) for row in rows for bar in row.bars}
        bars = {self._bar(x): x for x in self._tasks()}
        loose = [bar for bar in bars if (bar.start, bar.end, bar.label) not in placed]
        for title, group in loose_rows(loose, "other tasks" if machines else "tasks"):
            yield Row(title, tuple(group), pauses=self._pauses([bars[bar] for bar in group]))

    def _tasks(self) -> list[int]:
        tasks = sorted(x for x in self._chosen if self._schedule.present[x] and x not in self._model.setups)
        if not self._is_lifted:
            return tasks
        resources = [*self._model.rules(Disjunctive), *self._model.rules(LevelLimit)]
        users = {self._roots[x] for rule in resources for x in rule.mentions() if self._schedule.present[x]}
        return [x for x in tasks if x in users]

    def _bar(self, x: int) -> Bar:
        root = self._roots[x]
        members = [x] if x != root else [each for each in self._chosen[root] if each != root]
        note = (
            f"as {listed([self._names[each] for each in members])}" if members and not self._is_lifted else ""
        )
        start, end = self._schedule.starts[x], self._schedule.ends[x]
        return Bar(start, end, self._names[root], self._colors[root], note=note)

    def _machine_row(self, position: int, machine: _Machine) -> Row:
        schedule = self._schedule
        tasks = [x for x in machine.tasks if schedule.present[x]]
        tasks.sort(key=lambda x: (schedule.starts[x], schedule.ends[x]))
        name = machine.name or f"{'machine' if self._is_lifted else 'sequence'} {position}"
        setups = self._setups(machine.setups) if machine.setups else ()
        return Row(name, tuple(map(self._bar, tasks)), setups, self._pauses(tasks or machine.tasks))

    def _setups(self, rule: Disjunctive) -> tuple[Bar, ...]:
        sequence = rule.sequence
        if placed := self._placed_setups(sequence.intervals):
            return placed
        typed = [
            (self._bar(sequence.intervals[i]), sequence.types[i]) for i in self._schedule.order(sequence)
        ]
        counted = [(bar, kind) for bar, kind in typed if bar.start < bar.end or not rule.zero_ignored]
        return tuple(setup_bars(counted, rule.transitions or ()))

    def _placed_setups(self, members: Sequence[int]) -> tuple[Bar, ...]:
        """`Setups` are intervals, so the solver has placed them."""
        prepared, on_machine = self._model.setups, set(members)
        return tuple(
            Bar(*times, height=SETUP_HEIGHT, note=f"for {self._names[self._roots[prepared[x]]]}")
            for x, times in self._setup_times.items()
            if prepared[x] in on_machine
        )

    def _pauses(self, tasks: Sequence[int]) -> tuple[Pause, ...]:
        """A period shades the row only if it holds for all of the row's tasks."""
        bound: dict[Pause, dict[int, None]] = defaultdict(dict)
        for x in tasks:
            # A main runs just when its chosen members do, so it shares their calendars, and they its.
            for other in {x, self._roots[x], *self._chosen.get(x, ())}:
                for pause in chain.from_iterable(self._calendars.get(other, ())):
                    bound[pause][x] = None
        pauses, everyone = [], len(set(tasks))
        for pause, held in bound.items():
            if len(held) == everyone:
                pauses.append(pause)
            else:
                label = f"{pause.label} for {listed([self._names[x] for x in held])}"
                pauses.append(replace(pause, kind="restricted", label=label))
        return tuple(sorted(pauses, key=lambda pause: (pause.start, pause.end, pause.label)))
