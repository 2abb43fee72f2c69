"""The chart of a solution, from the description that `sched_core.chart` defines."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Any

from sched_draw.drawing import Bar, Limit, Pause, Row
from sched_draw.profiles import profile
from schedport.compiling.problem import Problem
from schedport.gantt.chart import Chart, colors_by_name, loose_rows
from schedport.gantt.recovered import describe_instance
from schedport_xcsp.checker import evaluate
from schedport_xcsp.instance import Values
from schedport_xcsp.terms import parse_term

# Beyond this, machines of two tasks are a model's pairwise rules, and their rows would bury the others.
_MOST_PAIRS = 30
_LINES = {"capacity": "dashed", "minimum": "dotted"}


def build_chart(problem: Problem, values: Values) -> Chart:
    """`values` is a solution of the problem. With nothing to draw, the chart has no rows and says why."""
    if problem.intervals:
        tasks, description = problem.intervals, problem.manifest.get("chart", {})
        why_empty = "no interval is present in the solution"
    else:
        tasks, description = describe_instance(problem.instance)
        why_empty = "the model has no intervals, and no task in a cumulative or a one-dimensional noOverlap"
    spans = {
        name: (evaluate(start, values), evaluate(end, values))
        for name, (start, end, present) in tasks.items()
        if evaluate(present, values)
    }
    colors = colors_by_name(tasks) | description.get("colors", {})
    rows = tuple(_Assembly(description, spans, colors, values).rows())
    drawn = spans or (problem.intervals and any(row.levels for row in rows))
    return Chart(rows if drawn else (), why_empty=why_empty)


@dataclass
class _Segment:
    """`states` is a range where the model leaves the state open."""

    start: int
    end: int
    states: tuple[int, int]
    tasks: list[str]

    def bar(self) -> Bar:
        lowest, highest = self.states
        label = f"state {lowest}" if lowest == highest else f"state {lowest} to {highest}"
        # The palette's second ten colours are the paler ones, which sets states apart from tasks.
        return Bar(self.start, self.end, label, 10 + lowest, note=f"for {_listed(self.tasks)}")


class _Assembly:
    """`spans` holds the start and end of each present task."""

    def __init__(
        self,
        description: Mapping[str, Any],
        spans: Mapping[str, tuple[int, int]],
        colors: Mapping[str, int],
        values: Values,
    ) -> None:
        self.description = description
        self.spans = spans
        self.colors = colors
        self.values = values
        self.main_of: Mapping[str, str] = description.get("main_of", {})
        self.labels: Mapping[str, str] = description.get("labels", {})
        self.chosen: dict[str, list[str]] = defaultdict(list)
        for name in spans:
            self.chosen[self._root(name)].append(name)
        self.calendars: dict[str, list[list[Any]]] = defaultdict(list)
        for calendar in description.get("calendars", []):
            for name in calendar["tasks"]:
                self.calendars[name].append(calendar["periods"])

    def rows(self) -> Iterator[Row]:
        machines = self.description.get("machines", [])
        if sum(len(machine["tasks"]) <= 2 for machine in machines) > _MOST_PAIRS:
            machines = [each for each in machines if len(each["tasks"]) > 2 or each.get("named")]
        rows = [self._machine(machine) for machine in machines]
        yield from rows
        placed = {(bar.start, bar.end, bar.label) for row in rows for bar in row.bars}
        roots = [(self._bar(name), name) for name in self.spans if name in self.chosen]
        loose = {bar: name for bar, name in roots if (bar.start, bar.end, bar.label) not in placed}
        for title, bars in loose_rows(list(loose), "other tasks" if machines else "tasks"):
            yield Row(title, tuple(bars), pauses=self._pauses([loose[bar] for bar in bars]))
        yield from map(self._states, self.description.get("states", []))
        yield from map(self._profile, self.description.get("profiles", []))

    def _value(self, term: str) -> int:
        return evaluate(parse_term(term), self.values)

    def _time(self, term: str | None, otherwise: float) -> float:
        return otherwise if term is None else self._value(term)

    def _root(self, name: str) -> str:
        """Return the outermost alternative that the task carries out, or else the task."""
        seen = {name}
        while (main := self.main_of.get(name)) is not None and main not in seen:
            seen.add(name := main)
        return name

    def _bar(self, name: str) -> Bar:
        root = self._root(name)
        members = [name] if name != root else [each for each in self.chosen[root] if each != root]
        note = f"as {_listed(members)}" if members else ""
        return Bar(*self.spans[name], self.labels.get(root, root), self.colors[root], note=note)

    def _machine(self, machine: Mapping[str, Any]) -> Row:
        names = sorted((name for name in machine["tasks"] if name in self.spans), key=self.spans.__getitem__)
        bars = [self._bar(name) for name in names]
        setups: tuple[Bar, ...] = ()
        if "setups" in machine:
            types = dict(zip(machine["tasks"], machine["types"], strict=True))
            typed = [(bar, types[name]) for bar, name in zip(bars, names, strict=True)]
            counted = [
                (bar, kind) for bar, kind in typed if bar.start < bar.end or not machine["zero_ignored"]
            ]
            setups = self._setups(counted, machine["setups"])
        return Row(machine["name"], tuple(bars), setups, self._pauses(names or machine["tasks"]))

    def _setups(self, typed: list[tuple[Bar, int]], matrix: int) -> tuple[Bar, ...]:
        """A model only asks for the gap. Its setup is drawn just before the task that needs it."""
        times = self.description["matrices"][matrix]
        return tuple(
            Bar(b.start - times[i][j], b.start, height=0.36, note=f"from {a.label} to {b.label}")
            for (a, i), (b, j) in pairwise(typed)
            if 0 < times[i][j] <= b.start - a.end
        )

    def _pauses(self, names: list[str]) -> tuple[Pause, ...]:
        """A period shades the row only if it holds for all of the row's tasks."""
        bound: dict[tuple[Any, ...], dict[str, None]] = defaultdict(dict)
        for name in names:
            # A main runs just when its chosen members do, so it shares their calendars, and they its.
            for other in {name, self._root(name), *self.chosen.get(name, ())}:
                for period in chain.from_iterable(self.calendars.get(other, ())):
                    bound[tuple(period)][name] = None
        pauses, everyone = [], len(set(names))
        for (start, end, kind, label), tasks in bound.items():
            if len(tasks) < everyone:
                kind, label = "restricted", f"{label} for {_listed(list(tasks))}"
            pauses.append(Pause(start, math.inf if end is None else end, label, kind))
        return tuple(sorted(pauses, key=lambda pause: (pause.start, pause.end, pause.label)))

    def _states(self, function: Mapping[str, Any]) -> Row:
        """Show the state wherever a task needs it. Like needs that overlap are one segment."""
        needs = sorted(
            # The initial state is needed just before time 0.
            (self._value(lowest), self._value(highest), max(0, self._value(start)), self._value(end), task)
            for start, end, present, lowest, highest, task in function["needs"]
            if self._value(present)
        )
        segments: list[_Segment] = []
        for lowest, highest, start, end, task in needs:
            if not (segments and segments[-1].states == (lowest, highest) and start < segments[-1].end):
                segments.append(_Segment(start, end, (lowest, highest), []))
            segments[-1].end = max(segments[-1].end, end)
            segments[-1].tasks.append(task)
        segments.sort(key=lambda segment: (segment.start, segment.end))
        typed = [(segment.bar(), segment.states[0]) for segment in segments]
        # Two needs for one state may lie in one segment, so only a change of state is sure to take a setup.
        changes = [[a, b] for a, b in pairwise(typed) if a[1] != b[1] and "setups" in function]
        setups = tuple(setup for change in changes for setup in self._setups(change, function["setups"]))
        return Row(function["name"], tuple(bar for bar, _ in typed), setups)

    def _profile(self, function: Mapping[str, Any]) -> Row:
        loads = [
            (self._value(start), self._time(end, math.inf), self._value(height))
            for start, end, present, height in function["loads"]
            if self._value(present)
        ]
        limits = [
            Limit(
                self._time(start, -math.inf),
                self._time(end, math.inf),
                self._value(value),
                label,
                style=_LINES[label],
            )
            for start, end, present, value, label in function["limits"]
            if self._value(present)
        ]
        can_fall = any(height < 0 for *_, height in loads)
        telling = [each for each in limits if can_fall or each.label == "capacity" or each.value > 0]
        return Row(function["name"], levels=profile(loads), limits=tuple(dict.fromkeys(telling)))


def _listed(names: list[str]) -> str:
    return ", ".join(names) if len(names) <= 4 else f"{', '.join(names[:3])} and {len(names) - 3} more"
