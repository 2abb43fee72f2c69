"""Transitions between neighbours, as models state them with a circuit of successors.

The circuit has a node for each of `n` tasks, and a boundary at `n`. A task that is elsewhere is its own
successor. A circuit that may be empty has a second boundary, to which the first one leads. Each task ends,
with its gap, before its successor starts, in one of two spellings:

    successor[i] != j  or  start[i] + length + gap <= start[j]
    start[i] + length + gaps[successor[i]] <= starts[successor[i]]

When no length is 0, the circuit is then the order of the tasks in time. So all this is one machine with
direct transitions, and each successor is an alias.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import compress
from operator import itemgetter
from typing import NamedTuple

from sched_model.lifting.clauses import Clause, Literal
from sched_model.lifting.draft import Draft
from sched_model.lifting.lifted import Tour
from sched_model.lifting.readings import Dates, Precedence, Reader
from sched_model.lifting.statement import Fact, LookUp, Statement, Table
from sched_model.lifting.tasks import Task, Tasks
from sched_model.lifting.times import Times
from sched_model.window import INTERVAL_MAX
from schedport_xcsp.constraints import Circuit
from schedport_xcsp.domains import Domain
from schedport_xcsp.linear import Linear
from schedport_xcsp.terms import Op, Term
from schedport_xcsp.total_terms import column_of


class _Step(NamedTuple):
    """In these modes, the task's start plus `leads[mode]` and the gap is at most the start of its successor.

    `starts` and `gaps` are by the successor's node, for those of which the step speaks.
    """

    task: Task
    modes: Sequence[int]
    leads: Sequence[int]
    starts: dict[int, Term]
    gaps: dict[int, int]


class _Node(NamedTuple):
    """A task's interval in the circuit, its gap to each other node, and the facts that those state."""

    task: Task
    interval: int
    gaps: dict[int, int]
    starts: set[tuple[int, Term]]
    facts: list[Fact]


class TourReader:
    """Reads the circuits of one statement."""

    def __init__(self, statement: Statement, times: Times, tasks: Tasks, draft: Draft) -> None:
        self._statement, self._times, self._tasks, self._draft = statement, times, tasks, draft
        self._reader = Reader(tasks)
        self._facts_of: dict[str, list[Fact]] = defaultdict(list)
        """By successor: the facts that use it, or a value that it looks up."""
        successors, look_ups = statement.successors, statement.look_ups
        for fact in statement.facts if successors else ():
            used = {look_ups[name].successor if name in look_ups else name for name in fact.names}
            for name in used & successors:
                self._facts_of[name].append(fact)

    def read(self, circuit: Circuit) -> tuple[Tour, dict[tuple[int, int], int]] | None:
        """Return the tour and its gaps by pair of intervals, and mark the facts that they state as lifted."""
        if not all(isinstance(x, int) or x in self._statement.successors for x in circuit.successors):
            return None
        names = [name for name in circuit.successors if isinstance(name, str)]
        last = len(circuit.successors) - 1
        has_two_boundaries = last > 1 and self._statement.range(circuit.successors[-2]) == (last, last)
        count = last - has_two_boundaries
        successors, first = names[:count], circuit.successors[last] if names else 0
        if count < 2 or tuple(successors) != circuit.successors[:count] or not isinstance(first, str):
            return None
        if len({*successors, first}) <= count or not all(map(self._draft.is_unclaimed, [*successors, first])):
            return None
        nodes = [node for i, name in enumerate(successors) if (node := self._node(i, name, count))]
        if len({node.task for node in nodes}) < count:
            return None
        if any(j < count and start != nodes[j].task.start for node in nodes for j, start in node.starts):
            return None
        may_be_empty = all(self._draft.intervals[node.interval].optional for node in nodes)
        domain = self._statement.model.variables[first]
        if may_be_empty > has_two_boundaries or not all(i in domain for i in range(count + may_be_empty)):
            return None
        for fact in (fact for node in nodes for fact in node.facts):
            fact.is_lifted = True
        intervals = [node.interval for node in nodes]
        gaps = {(node.interval, intervals[j]): gap for node in nodes for j, gap in node.gaps.items() if gap}
        tour = Tour(circuit, intervals, successors, first, self._look_ups(successors, count))
        self._draft.add_tour(tour)
        return tour, gaps

    def _node(self, i: int, successor: str, count: int) -> _Node | None:
        timed = [fact for fact in self._facts_of[successor] if fact in self._times.clauses]
        steps = {
            fact: step
            for fact in timed
            if len(clauses := self._times.clauses[fact]) == 1 and (step := self._step(clauses[0], successor))
        }
        if len({step.task for step in steps.values()}) != 1:
            return None
        task = next(iter(steps.values())).task
        own = {successor, *task.choice.columns}
        memberships = [fact for fact in self._facts_of[successor] if fact.names <= own]
        modes = self._modes_in_circuit(i, successor, count, task, memberships)
        if task.lengths is None or not modes or not (len(modes) == 1 or task.is_always_in(modes)):
            return None
        interval = task.main if task.is_always_in(modes) else task.members[modes[0]]
        node = _Node(task, interval, {}, set(), memberships)
        for fact, step in steps.items():
            beyond = {step.leads[mode] - task.lengths[mode] for mode in modes}
            if len(beyond) == 1 and set(modes) <= set(step.modes):
                self._add_step(node, i, count, step, beyond.pop())
                if self._says_no_more(step, i, count, modes):
                    node.facts.append(fact)
        is_ordered = len(node.gaps) == count - 1 and all(
            0 <= gap < INTERVAL_MAX for gap in node.gaps.values()
        )
        return node if is_ordered and not self._draft.may_be_empty(interval) else None

    def _add_step(self, node: _Node, i: int, count: int, step: _Step, beyond: int) -> None:
        for j, start in step.starts.items():
            if j != i and 0 <= j < count:
                gap = beyond + step.gaps[j]
                node.gaps[j] = max(gap, node.gaps.get(j, gap))
                node.starts.add((j, start))

    def _says_no_more(self, step: _Step, i: int, count: int, modes: Sequence[int]) -> bool:
        """A step may also bind a task that is its own successor, or the last one."""
        if i in step.starts and len(step.modes) > len(modes):
            return False
        if count not in step.starts:
            return True
        latest = step.task.window[1] + max(step.leads[mode] for mode in modes) + step.gaps[count]
        return latest <= self._statement.range(step.starts[count])[0]

    def _modes_in_circuit(
        self, i: int, successor: str, count: int, task: Task, facts: list[Fact]
    ) -> list[int] | None:
        """Return the modes in which any other node may follow, if in the rest the task follows itself."""
        domain = self._statement.model.variables[successor]
        modes = []
        for mode in task.modes:
            allowed = [j for j in range(count + 1) if j in domain]
            for fact in facts:
                if isinstance(fact.content, Table):
                    return None
                columns = {
                    name: [column[mode]] * len(allowed) for name, column in task.choice.columns.items()
                }
                truths = column_of(fact.content, columns | {successor: allowed}, len(allowed))
                allowed = list(compress(allowed, truths))
            if len(allowed) == count and i not in allowed:
                modes.append(mode)
            elif allowed != [i]:
                return None
        return modes

    def _step(self, clause: Clause, successor: str) -> _Step | None:
        for position, literal in enumerate(clause):
            others = clause[:position] + clause[position + 1 :]
            look_ups = self._statement.look_ups
            if isinstance(literal, Linear) and any(part in look_ups for part in literal.weights):
                return self._looked_up_step(literal, others, successor)
            if (node := _excluded_node(literal, successor)) is not None:
                return self._listed_step(node, others)
        return None

    def _listed_step(self, node: int, clause: Clause) -> _Step | None:
        reading = self._reader.read(clause)
        if not isinstance(reading, Precedence):
            return None
        (before, after), modes = reading
        if after.side != "start" or any(after.offsets) or not after.task.is_always_in(modes[after.task]):
            return None
        return _Step(before.task, modes[before.task], before.offsets, {node: after.task.start}, {node: 0})

    def _looked_up_step(self, form: Linear, guards: Clause, successor: str) -> _Step | None:
        look_ups = self._statement.look_ups
        rest = {part: weight for part, weight in form.weights.items() if part not in look_ups}
        used = sorted(
            ((weight, look_ups[str(part)]) for part, weight in form.weights.items() if part not in rest),
            key=itemgetter(0),
        )
        if [weight for weight, _ in used] not in ([-1], [-1, 1]) or any(
            each.successor != successor for _, each in used
        ):
            return None
        starts = used[0][1].cells
        cells = used[1][1].cells if len(used) > 1 else [0] * len(starts)
        gaps = {j: gap for j, gap in enumerate(cells) if isinstance(gap, int)}
        reading = self._reader.read([*guards, Linear(rest, form.constant)])
        if not isinstance(reading, Dates) or len(reading.limits) != 1 or len(gaps) != len(starts):
            return None
        if rest.get(reading.task.start) != 1:
            return None
        leads = [-time for time in reading.limits[0].times]
        return _Step(reading.task, reading.modes, leads, dict(enumerate(starts)), gaps)

    def _look_ups(self, successors: list[str], count: int) -> dict[str, LookUp]:
        """Return those that the successors determine, and whose variable has room for any cell."""
        own = set(successors)
        variables, found = self._statement.model.variables, {}
        for name, look_up in self._statement.look_ups.items():
            if (
                look_up.successor not in own
                or len(look_up.cells) <= count
                or not self._draft.is_unclaimed(name)
            ):
                continue
            cells = {look_up.cells[j] for j in variables[look_up.successor] if 0 <= j <= count}
            needed = Domain.from_ranges(map(self._statement.range, cells))
            is_known = all(isinstance(cell, int) or cell in self._tasks.moment_of for cell in look_up.cells)
            if is_known and needed & variables[name] == needed:
                found[name] = look_up
        return found


def _excluded_node(literal: Literal, successor: str) -> int | None:
    """Return `j` if the literal says `successor != j`. A bare name says that it is not 0."""
    match literal:
        case Op("ne", (name, int(node)) | (int(node), name)) if name == successor:
            return node
    return 0 if literal == successor else None
