"""Setups that are work: they take open time, and can hold a crew.

A transition time is only a gap. Here each member of a sequence gets an interval in the gap before it, whose
size is the matrix entry from the member before. It is empty when the member is first or absent.
"""

from typing import Any

from sched_core.arguments import flag
from sched_core.bridge.operand import Expr
from sched_core.calendars.calendar import calendar_uses
from sched_core.errors import ModelTypeError
from sched_core.lookup import lookup
from sched_core.recording import CalendarUse, current
from sched_core.stating import holds
from sched_core.variables.interval import IntervalVar, own_value
from sched_core.variables.sequence import SequenceVar, one_sequence
from sched_core.variables.transitions import sequence_transitions
from sched_model.building import all_of, le
from sched_model.constructs.sequences import Neighbour
from sched_model.constructs.timing import TimeLag
from schedport_xcsp.terms import Term


class Setups(list[IntervalVar]):
    """The setup before each interval of a sequence. Give it to `SeqNoOverlap` in place of the matrix.

    A setup follows the sequence's calendars unless it is `off_shift`, and also `calendar`, such as a crew's.
    `pauses` is as for an `IntervalVar`.
    """

    def __init__(
        self,
        sequence: SequenceVar,
        transition_matrix: Any,
        *,
        calendar: Any = None,
        pauses: bool | None = None,
        off_shift: bool = False,
    ) -> None:
        if not isinstance(sequence, SequenceVar):
            raise ModelTypeError(f"Setups: expected a SequenceVar, not {type(sequence).__name__}")
        self.sequence = one_sequence(sequence, "Setups")
        what = f"Setups of {sequence.name!r}"
        self.transitions = sequence_transitions(transition_matrix, sequence, what)
        own = calendar_uses(calendar, what)
        inherited = [] if flag(off_shift, f"{what}: off_shift") else list(sequence.calendar_uses)
        if pauses is not None:
            own, inherited = (_pausing(uses, flag(pauses, f"{what}: pauses")) for uses in (own, inherited))
        super().__init__(self._setup(position, own, inherited) for position in range(len(sequence)))
        places = [rule for position in range(len(sequence)) for rule in self._place(position)]
        self.in_their_gaps = Expr(all_of(*places), "Setups")

    def _setup(self, position: int, own: list[CalendarUse], inherited: list[CalendarUse]) -> IntervalVar:
        task, size = self.sequence.intervals[position], Expr(self._size(position))
        name = f"setup of {self.sequence.name} for {task.name}"
        # An empty setup must be free to lie in the crew's closed time, which a rule on its extent would
        # forbid. So it counts open time, and does not pause because its length is its size.
        is_unbroken = not all(use.pauses for use in own)
        setup = IntervalVar(name, size=size, length=size if is_unbroken else None)
        if uses := inherited + own:
            setup._follow(_pausing(uses, True) if is_unbroken else uses)
        current().setups[setup.number] = task.number
        return setup

    def _size(self, position: int) -> Term:
        """Two more rows, of no time, stand for being the first and for being absent."""
        kind, count = self.sequence.types[position], len(self.transitions)
        before = Neighbour(self.sequence.recorded, position, False, "type", count, count + 1)
        times = [max(row[kind], 0) for row in self.transitions]  # a forbidden succession never happens
        return lookup(current().define(before), [*times, 0, 0], "Setups")

    def _place(self, position: int) -> tuple[Term, Term]:
        setup, task = self[position], self.sequence.intervals[position]
        previous_end = current().define(Neighbour(self.sequence.recorded, position, False, "end"))
        return le(previous_end, own_value(setup, "start")), holds(
            "Setups", TimeLag, setup.number, task.number
        )


def _pausing(uses: list[CalendarUse], pauses: bool) -> list[CalendarUse]:
    return [use._replace(pauses=pauses) for use in uses]
