"""Costs that depend on the type of a task's neighbour, gathered into a matrix for each machine."""

from collections import defaultdict
from operator import add
from typing import NamedTuple

from schedport_solvers.local.outline.parts import NONE, Seat
from schedport_solvers.local.outline.reading.draft import Draft
from schedport_solvers.local.outline.reading.neighbours import values_by_type
from schedport_xcsp.terms import Term


class _Charge(NamedTuple):
    """What a member pays on one side: by the stated type of its neighbour, and for having none."""

    by_type: tuple[int, ...]
    boundary: int


class Successions:
    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._charges: dict[int, dict[tuple[int, bool], _Charge]] = defaultdict(dict)
        """By sequence, then by position and direction."""

    def absorb(self, term: Term, weight: int) -> bool:
        """Take a part of the cost, if it depends only on a neighbour's type."""
        if (found := values_by_type(self._draft, term)) is None:
            return False
        neighbour, row, boundary, absent = found
        charges, key = self._charges[neighbour.sequence.number], (neighbour.position, neighbour.forward)
        charge = _Charge(row if weight == 1 else tuple(weight * cost for cost in row), weight * boundary)
        if known := charges.get(key):
            charge = _Charge(tuple(map(add, known.by_type, charge.by_type)), known.boundary + charge.boundary)
        charges[key] = charge
        interval = neighbour.sequence.intervals[neighbour.position]
        for mode in self._draft.outline.tasks[self._draft.task_of[interval]] if absent else ():
            mode.cost += weight * absent * (interval not in mode.intervals)
        return True

    def finish(self) -> None:
        for sequence, charges in self._charges.items():
            self._price_machine(sequence, charges)

    def _price_machine(self, sequence: int, charges: dict[tuple[int, bool], _Charge]) -> None:
        draft, stated = self._draft, self._draft.model.sequences[sequence].types
        machine = draft.outline.machines[draft.machine_of[sequence]]
        free = _Charge((0,) * (max(stated) + 1), 0)
        members = [
            (kind, charges.get((i, True), free), charges.get((i, False), free))
            for i, kind in enumerate(stated)
        ]
        kinds = list(dict.fromkeys(members))
        if len(kinds) == len(set(stated)):
            by_type = {kind[0]: kind for kind in kinds}
            kinds = [by_type.get(kind, (kind, free, free)) for kind in range(max(stated) + 1)]
        else:  # members of one type pay differently, so each such group gets a type of its own
            numbers = {kind: number for number, kind in enumerate(kinds)}
            self._split_types(sequence, [numbers[member] for member in members], [kind[0] for kind in kinds])
        matrix = tuple(
            tuple([onward.by_type[later] + back.by_type[earlier] for later, _, back in kinds])
            for earlier, onward, _ in kinds
        )
        machine.costs = draft.matrix_number(matrix)
        machine.first_costs = tuple(back.boundary for _, _, back in kinds)
        machine.last_costs = tuple(onward.boundary for _, onward, _ in kinds)

    def _split_types(self, sequence: int, types: list[int], origins: list[int]) -> None:
        """Give the members new types. `origins` has the stated type behind each."""
        draft, number = self._draft, self._draft.machine_of[sequence]
        draft.types_of[sequence] = types
        for interval, kind in zip(draft.model.sequences[sequence].intervals, types, strict=True):
            for mode in draft.modes_of[interval]:
                mode.seats = tuple(
                    Seat(number, kind) if seat.machine == number else seat for seat in mode.seats
                )
        machine = draft.outline.machines[number]
        if machine.setups != NONE:
            setups = draft.outline.matrices[machine.setups]
            machine.setups = draft.matrix_number(tuple(tuple(setups[a][b] for b in origins) for a in origins))
