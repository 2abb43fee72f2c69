"""Machines, from no-overlap constraints and from disjunctions between pairs of tasks.

A disjunction between two intervals of a known machine gives it a transition. The other disjunctions are the
edges of a graph, and each clique of a cover of that graph is a new machine.
"""

from collections import defaultdict
from collections.abc import Iterator
from collections.abc import Sequence as Items
from dataclasses import dataclass, field
from itertools import islice, permutations, product
from typing import NamedTuple

from sched_model.constructs.base import Matrix
from sched_model.constructs.sequences import Disjunctive, Sequence
from sched_model.constructs.timing import TimeLag
from sched_model.lifting.cliques import cover
from sched_model.lifting.draft import Draft, stated_at
from sched_model.lifting.readings import Disjunction
from sched_model.lifting.statement import Fact
from sched_model.lifting.tasks import Task
from sched_model.window import INTERVAL_MAX
from schedport_xcsp.constraints import Constraint

_MOST_EDGES = 4096
"""For one disjunction, which needs one for each pair of modes when it depends on both."""
_MOST_CELLS_FOR_A_GAP = 1000
"""A matrix is not made when it would be nearly all zeros."""


@dataclass(eq=False)
class Machine:
    """`gaps` has the transitions that are not 0, by pair of intervals."""

    intervals: list[int]
    zero_ignored: bool
    origins: Items[Constraint]
    gaps: dict[tuple[int, int], int] = field(default_factory=dict)
    direct: bool = False


class _Party(NamedTuple):
    """An interval holds the machine from its start plus `arrival` until its end plus `departure`."""

    interval: int
    arrival: int
    departure: int


class Machines:
    """Add the resources first, then the disjunctions, and then the tours."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._all: list[Machine] = []
        self._tours: list[Machine] = []
        self._machines_of: dict[int, list[Machine]] = defaultdict(list)
        self._edges: dict[int, dict[int, int]] = defaultdict(dict)
        """The gap from one interval to another, for pairs that share no known machine."""
        self._task_of: dict[int, Task] = {}
        self._origins: dict[int, Items[Constraint]] = {}

    def add(self, intervals: list[int], zero_ignored: bool, origins: Items[Constraint]) -> None:
        """Add a machine without transitions."""
        machine = Machine(intervals, zero_ignored and any(map(self._draft.may_be_empty, intervals)), origins)
        self._all.append(machine)
        for interval in intervals:
            self._machines_of[interval].append(machine)

    def add_tour(self, intervals: list[int], gaps: dict[tuple[int, int], int], circuit: Constraint) -> None:
        """Add a machine with direct transitions, in place of a plain one on the same intervals."""
        members = set(intervals)
        self._all = [each for each in self._all if each.gaps or set(each.intervals) != members]
        self._tours.append(Machine(intervals, False, [circuit], gaps, direct=True))

    def add_disjunction(self, disjunction: Disjunction, fact: Fact) -> bool:
        """State that two tasks keep apart, and say whether that was possible."""
        edges = list(islice(_edges(disjunction), _MOST_EDGES + 1))
        if len(edges) > _MOST_EDGES or not all(edge and self._is_transition(*edge) for edge in edges):
            return False
        for a, b, forth, back in filter(None, edges):
            if machine := self._shared(a, b):
                for pair, gap in (((a, b), forth), ((b, a), back)):
                    if gap > machine.gaps.get(pair, 0):
                        machine.gaps[pair] = gap
                continue
            self._add_edge(a, b, forth, fact.origins)
            self._add_edge(b, a, back, fact.origins)
            self._task_of[a], self._task_of[b] = disjunction.forth.before.task, disjunction.back.before.task
        return True

    def _is_transition(self, a: int, b: int, forth: int, back: int) -> bool:
        if min(forth, back) < 0 or max(forth, back) >= INTERVAL_MAX:
            return False
        # Instants at one time need an order for the whole sequence, where disjunctions ask none.
        return (forth == 0) == (back == 0) or not (
            self._draft.may_be_empty(a) and self._draft.may_be_empty(b)
        )

    def _shared(self, a: int, b: int) -> Machine | None:
        """Return a machine that keeps the two intervals apart, whatever their lengths."""
        for machine in self._machines_of[a]:
            if machine in self._machines_of[b] and not machine.zero_ignored:
                return machine
        return None

    def _add_edge(self, a: int, b: int, gap: int, origins: Items[Constraint]) -> None:
        self._edges[a][b] = max(gap, self._edges[a].get(b, 0))
        self._origins.setdefault(a, origins)

    def rules(self, first_number: int) -> list[Disjunctive]:
        """Return the rule of each machine, tours first. Their sequences are numbered from `first_number`."""
        for machine in self._all:
            typed = {interval for pair in machine.gaps for interval in pair}
            if len(typed) ** 2 > _MOST_CELLS_FOR_A_GAP * len(machine.gaps):
                for (a, b), gap in machine.gaps.items():
                    self._add_edge(a, b, gap, machine.origins)
                    self._add_edge(b, a, 0, machine.origins)
                machine.gaps = {}
        machines = [*self._tours, *self._all, *self._cliques()]
        return [_rule(machine, number) for number, machine in enumerate(machines, first_number)]

    def _apart_anyway(self) -> dict[int, set[int]]:
        """Return for each interval those that may share its machine without an edge.

        The modes of one task are never present together, and a precedence settles the order of a pair.
        """
        apart = {x: set(task.members) - {x} if x != task.main else set() for x, task in self._task_of.items()}
        for rule in self._draft.rules if apart else ():
            match rule:
                case TimeLag(a, b, "end", "start", int(delay)) if delay >= 0 and a in apart and b in apart:
                    apart[a].add(b)
                    apart[b].add(a)
        return apart

    def _cliques(self) -> Iterator[Machine]:
        for clique in cover({x: set(others) for x, others in self._edges.items()}, self._apart_anyway()):
            gaps = {(a, b): gap for a, b in permutations(clique, 2) if (gap := self._edges[a].get(b, 0))}
            yield Machine(clique, False, self._origins[clique[0]], gaps)


def _edges(disjunction: Disjunction) -> Iterator[tuple[int, int, int, int] | None]:
    """Yield pairs of intervals with the gap in each direction, or None if a task's end is not in its arc."""
    forth, back, modes, lanes = disjunction
    one, other = forth.before.task, back.before.task
    departures = forth.before.seen_from("end"), back.before.seen_from("end")
    arrivals = back.after.seen_from("start"), forth.after.seen_from("start")
    by_lane: list[dict[int, list[_Party]]] = []
    for task, arrival, departure in zip((one, other), arrivals, departures, strict=True):
        if arrival is None or departure is None:
            yield None
            return
        by_lane.append(_parties(task, modes[task], lanes.get(task), arrival, departure))
    for lane, parties in by_lane[0].items():
        for a, b in product(parties, by_lane[1].get(lane, ())):
            yield a.interval, b.interval, a.departure - b.arrival, b.departure - a.arrival


def _parties(
    task: Task, modes: Items[int], lanes: Items[int] | None, arrivals: Items[int], departures: Items[int]
) -> dict[int, list[_Party]]:
    """Return by lane the task's main interval if all its modes are alike, and else their members."""
    shapes = [(lanes[mode] if lanes else 0, arrivals[mode], departures[mode]) for mode in modes]
    if task.is_always_in(modes) and len(set(shapes)) == 1:
        lane, arrival, departure = shapes[0]
        return {lane: [_Party(task.main, arrival, departure)]}
    parties: dict[int, list[_Party]] = {}
    for mode, (lane, arrival, departure) in zip(modes, shapes, strict=True):
        parties.setdefault(lane, []).append(_Party(task.members[mode], arrival, departure))
    return parties


def _rule(machine: Machine, number: int) -> Disjunctive:
    types, transitions = _transitions(machine)
    sequence = Sequence(number, f"machine {number}", tuple(machine.intervals), types)
    return Disjunctive(
        sequence, transitions, machine.direct, machine.zero_ignored, **stated_at(machine.origins)
    )


def _transitions(machine: Machine) -> tuple[tuple[int, ...], Matrix | None]:
    """Give a type of its own to each interval that has a gap, and one more type to all the others."""
    if not machine.gaps:
        return (0,) * len(machine.intervals), None
    involved = {interval for pair in machine.gaps for interval in pair}
    type_of = {x: number for number, x in enumerate(x for x in machine.intervals if x in involved)}
    count = len(type_of) + (len(type_of) < len(machine.intervals))
    matrix = [[0] * count for _ in range(count)]
    for (a, b), gap in machine.gaps.items():
        matrix[type_of[a]][type_of[b]] = gap
    return tuple([type_of.get(x, count - 1) for x in machine.intervals]), tuple(map(tuple, matrix))
