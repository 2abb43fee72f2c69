"""Fold the changeovers of an outline into its machines, so that the search need not move them.

The folded outline lacks their tasks. Each crew becomes one more machine, with a seat for every task of the
machines that it serves. That seat only fixes the order in which their changeovers get the crew.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from schedport_solvers.local.construction.times import earliest_times
from schedport_solvers.local.engines.catalogue import Unfit
from schedport_solvers.local.engines.ripple.changeovers import Changeover, changeovers_by_machine
from schedport_solvers.local.kernels.general.layout import NOTHING
from schedport_solvers.local.kernels.jit import Array
from schedport_solvers.local.kernels.ripple.layout import CREW, SUBJECT
from schedport_solvers.local.outline.dropping import keeping_only
from schedport_solvers.local.outline.parts import NONE, Machine, Mode, Outline, Seat, Solution
from schedport_solvers.local.outline.pricing import chosen_modes


class Folding:
    """Raises `Unfit` for an outline with other rules on orders, or with a level that is no such crew."""

    def __init__(self, outline: Outline) -> None:
        if outline.shared_orders or outline.adjacencies:
            raise Unfit("the orders of machines have other rules")
        self.whole, self.by_machine = outline, changeovers_by_machine(outline)
        subjects = {rule.subject.task for rule in outline.neighbour_lengths}
        self.kept = [task for task in range(len(outline.tasks)) if task not in subjects]
        """The number that each task of the folded outline has in the whole."""
        self.outline = keeping_only(outline, self.kept) if subjects else outline
        if subjects:
            self._fold()

    @property
    def has_crews(self) -> bool:
        return bool(self.whole.levels)

    def folded(self, solution: Solution) -> Solution:
        starts, ends, modes, ranks = ([row[task] for task in self.kept] if row else () for row in solution)
        return Solution(starts, ends, modes, ranks or None)

    def unfolded(self, solution: Solution, changes: Array) -> Solution | None:
        """Add the changeovers. Return None if the empty one after a machine's last task has no place."""
        if not self.by_machine:
            return solution
        rows = np.zeros((len(solution), len(self.whole.tasks)), np.int64)
        rows[:, self.kept] = np.array(solution)
        subjects, starts, ends = changes[changes[:, SUBJECT] != NOTHING, :CREW].T
        rows[0, subjects], rows[1, subjects] = starts, ends
        starts, ends, modes, ranks = rows.tolist()
        timed = set(subjects.tolist())
        for each in (each for own in self.by_machine.values() if own[0].is_trailing for each in own):
            anchor = each.rule.neighbour.anchor
            if each.task not in timed and modes[anchor.task] in anchor.modes:
                empty = each.rule.applied(each.mode, 0)
                times = empty and earliest_times(self.whole, empty, empty.length, ends[anchor.task], 0)
                if not times or times[0] < times[1] or times[1] > each.last_end:
                    return None
                starts[each.task], ends[each.task] = times
        return Solution(starts, ends, modes, ranks)

    def setup_starts(self, solution: Solution) -> list[int]:
        """Return when each folded task of a whole solution starts, counting a changeover in its gap."""
        starts, chosen = list(solution.starts), chosen_modes(self.whole, solution)
        for machine, changeovers in self.by_machine.items():
            spans = [(solution.starts[each.task], solution.ends[each.task]) for each in changeovers]
            waiting = sorted(((start, end) for start, end in spans if start < end), reverse=True)
            seated = [task for task in self.kept if _is_on(chosen[task], machine)]
            for task in sorted(seated, key=solution.starts.__getitem__):
                if waiting and waiting[-1][1] <= starts[task]:
                    starts[task] = waiting.pop()[0]
        return [starts[task] for task in self.kept]

    def _fold(self) -> None:
        folded = self.outline
        users: dict[int, list[Mode]] = defaultdict(list)
        for mode in (mode for task in folded.tasks for mode in task):
            if mode.loads or sum(seat.machine in self.by_machine for seat in mode.seats) > 1:
                raise Unfit("a task loads a level, or has changeovers on two machines")
            for seat in mode.seats:
                users[seat.machine].append(mode)
        for level in folded.levels:
            if not level.is_renewable or len(level.limits) > 1 or level.limits[0].most < 0:
                raise Unfit("a level is no crew of a fixed size")
        self._drop_twins(users)

        first_crew = len(folded.machines)
        folded.machines += [Machine() for _ in folded.levels]
        folded.levels = []
        for machine, changeovers in self.by_machine.items():
            last_end, crew = min(each.last_end for each in changeovers), changeovers[0].crew
            for mode in users[machine]:
                mode.end = mode.end[0], min(mode.end[1], last_end)
                mode.seats += (Seat(first_crew + crew, 0),) if crew != NONE else ()
            if folded.machines[machine].setups == NONE:
                self._add_least_gaps(machine, changeovers)

    def _drop_twins(self, users: dict[int, list[Mode]]) -> None:
        """Changeovers may sit on a second machine with the tasks of their own, which adds nothing."""
        twins = {
            (seat.machine, machine)
            for machine, changeovers in self.by_machine.items()
            for each in changeovers
            for seat in each.mode.seats
        }
        for twin, machine in twins:
            rules = self.outline.machines[twin]
            is_plain = rules.setups == rules.costs == NONE and twin not in self.by_machine
            if not is_plain or len(dict(twins)) < len(twins) or not {*users[twin]} <= {*users[machine]}:
                raise Unfit("a changeover holds another machine")
            for mode in users[twin]:
                mode.seats = tuple(seat for seat in mode.seats if seat.machine != twin)

    def _add_least_gaps(self, machine: int, changeovers: Sequence[Changeover]) -> None:
        """The search groups tasks by type, and prices their setups, only on a machine with a matrix."""
        rows: dict[int, list[tuple[int, ...]]] = defaultdict(list)
        for each in changeovers:
            anchor = each.rule.neighbour.anchor
            for mode in (self.whole.tasks[anchor.task][number] for number in anchor.modes):
                rows[dict(mode.seats)[machine]].append(each.rule.by_type)
        width = len(changeovers[0].rule.by_type)
        gaps = np.zeros((width, width), np.int64)
        users = sum(any(_is_on(mode, machine) for mode in task) for task in self.outline.tasks)
        if len(changeovers) == users:  # else some task has no changeover, and may follow at once
            for kind, own in rows.items():
                gaps[kind] = np.maximum(0, np.min(own, axis=0))
        matrix = gaps if changeovers[0].is_trailing else gaps.T
        machines, matrices = self.outline.machines, self.outline.matrices
        machines[machine] = replace(machines[machine], setups=len(matrices))
        matrices.append(tuple(map(tuple, matrix.tolist())))


def _is_on(mode: Mode, machine: int) -> bool:
    return any(seat.machine == machine for seat in mode.seats)
