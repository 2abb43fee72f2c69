"""Sequence variables: the order in time of a set of intervals."""

from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

from sched_core.arguments import integer, listed
from sched_core.bridge.conversion import is_operand
from sched_core.calendars.calendar import calendar_uses
from sched_core.errors import ModelError, caller
from sched_core.kinds import Scheduled
from sched_core.recording import CalendarUse, current
from sched_core.variables.interval import IntervalVar, distinct_intervals, new_name, numbers, one_interval
from sched_core.variables.selection import select
from sched_model.constructs.sequences import Sequence


class SequenceVar(Scheduled):
    """Orders its present intervals by `(start, end)`. Without `types`, an interval's type is its position.

    Types are numbers, or else names that a matrix with labels will look up. `type_labels` then has the name
    of each number. Each interval follows the `calendar`, or each of a list of them.
    """

    calendar_uses: tuple[CalendarUse, ...] = ()

    def __init__(
        self,
        intervals: Iterable[IntervalVar] = (),
        types: Iterable[int | str] | None = None,
        name: str | None = None,
        *,
        calendar: Any = None,
    ) -> None:
        recording = current()
        self._define(
            intervals, types, new_name(name, recording.sequence_vars, "SequenceVar", "_sequence"), True
        )
        if uses := calendar_uses(calendar, f"SequenceVar {self.name!r}"):
            self.calendar_uses = tuple(uses)
            for x in self.intervals:
                x._follow(uses)
        recording.sequence_vars[self.name] = self
        recording.journal.idle_sequences[self.recorded.number] = self.origin

    def _define(self, intervals: object, types: object, name: str, is_declared: bool) -> None:
        what = f"SequenceVar {name!r}"
        self.name, self.origin, self._recording = name, caller(), current()
        self.intervals = distinct_intervals(intervals, what)
        self.positions = {x: i for i, x in enumerate(self.intervals)}
        self.has_types = types is not None
        given = range(len(self.intervals)) if types is None else listed(types, f"{what}: types")
        self.type_labels: list[str] | None = None
        if given and all(isinstance(label, str) for label in given):
            self.type_labels = sorted({str(label) for label in given})
            numbered = {label: number for number, label in enumerate(self.type_labels)}
            given = [numbered[str(label)] for label in given]
        self.types = tuple(integer(t, f"{what}: a type", at_least=0) for t in given)
        if len(self.types) != len(self.intervals):
            raise ModelError(f"{what}: {len(self.intervals)} intervals but {len(self.types)} types")
        known = self._recording.sequences
        is_named = not name.startswith(("_sequence", "_list", "_array"))
        self.recorded = Sequence(
            len(known), name, numbers(self.intervals), self.types, is_named, self.has_types, is_declared
        )
        known.append(self.recorded)

    @property
    def size(self) -> int:
        return len(self.intervals)

    def get_interval(self, index: int) -> IntervalVar:
        return self.intervals[index]

    def get_type(self, index: int) -> int:
        return self.types[index]

    def get_intervals_by_type(self, type_id: int) -> list[IntervalVar]:
        return [x for x, kind in zip(self.intervals, self.types, strict=True) if kind == type_id]

    def member(self, interval: object, construct: str) -> IntervalVar:
        """Check that the argument of a construct is one of the sequence's intervals."""
        x = one_interval(interval, construct)
        if x not in self.positions:
            raise ModelError(f"{construct}: {x!r} is not in the sequence {self.name!r}")
        return x

    def __len__(self) -> int:
        return len(self.intervals)

    def __iter__(self) -> Iterator[IntervalVar]:
        return iter(self.intervals)

    def __getitem__(self, index: Any) -> Any:
        return select(self.intervals, index) if is_operand(index) else self.intervals[index]

    def __repr__(self) -> str:
        return f"SequenceVar({self.name!r})"


SequenceLike: TypeAlias = SequenceVar | Iterable[IntervalVar]


def one_sequence(value: object, construct: str) -> SequenceVar:
    """Accept a sequence, or a plain list, which stands for the same sequence at each use."""
    if isinstance(value, SequenceVar):
        if value._recording is not current():
            raise ModelError(f"{construct}: {value!r} belongs to a model that clear() has ended")
        current().journal.idle_sequences.pop(value.recorded.number, None)
        return value
    intervals, known = distinct_intervals(value, construct), current().list_sequences
    if (key := numbers(intervals)) not in known:
        known[key] = SequenceVar.__new__(SequenceVar)
        known[key]._define(intervals, None, f"_list_{len(known) - 1}", is_declared=False)
    sequence: SequenceVar = known[key]
    return sequence
