"""Sequence variables: the order in time of a set of intervals."""

from collections.abc import Iterable, Iterator
from typing import Any, Literal, TypeAlias

from sched_core import model
from sched_core.arguments import integer, listed
from sched_core.bridge.operand import is_operand
from sched_core.errors import ModelError, caller
from sched_core.terms import Bounds, Term, bounds
from sched_core.variables.attribute import Attribute
from sched_core.variables.interval import IntervalVar, distinct_intervals, new_name, one_interval
from sched_core.variables.selection import select

Column: TypeAlias = Literal["type", "start", "end", "size", "length"]


class SequenceVar:
    """Orders its present intervals by `(start, end)`. Without `types`, an interval's type is its position."""

    def __init__(
        self,
        intervals: Iterable[IntervalVar] = (),
        types: Iterable[int] | None = None,
        name: str | None = None,
    ) -> None:
        known = model.current().sequences
        self._define(intervals, types, new_name(name, known, "SequenceVar", "_sequence"))
        known[self.name] = self

    def _define(self, intervals: object, types: object, name: str) -> None:
        what = f"SequenceVar {name!r}"
        self.name, self.origin, self.model = name, caller(), model.current()
        self.intervals = distinct_intervals(intervals, what)
        self.positions = {x: i for i, x in enumerate(self.intervals)}
        self._columns: dict[Column, tuple[Term, ...]] = {}
        self._ranges: dict[Column, Bounds] = {}
        self.has_types = types is not None
        self.is_used = False  # whether a constraint or an expression was built on it
        given = range(len(self.intervals)) if types is None else listed(types, f"{what}: types")
        self.types = tuple(integer(t, f"{what}: a type", at_least=0) for t in given)
        if len(self.types) != len(self.intervals):
            raise ModelError(f"{what}: {len(self.intervals)} intervals but {len(self.types)} types")

    @property
    def size(self) -> int:
        return len(self.intervals)

    def get_interval(self, index: int) -> IntervalVar:
        return self.intervals[index]

    def get_type(self, index: int) -> int:
        return self.types[index]

    def get_intervals_by_type(self, type_id: int) -> list[IntervalVar]:
        return [x for x, kind in zip(self.intervals, self.types, strict=True) if kind == type_id]

    def column(self, field: Column) -> tuple[Term, ...]:
        """Return each interval's type, or one of its bare attributes."""
        if field == "type":
            return self.types
        if field not in self._columns:
            self._columns[field] = tuple(Attribute(x, field) for x in self.intervals)
        return self._columns[field]

    def column_bounds(self, field: Column) -> Bounds:
        """Return bounds on that column, for the intervals that are present."""
        if field not in self._ranges:
            ranges = [
                t.bounds_if_present() if isinstance(t, Attribute) else bounds(t) for t in self.column(field)
            ]
            self._ranges[field] = min(lo for lo, _ in ranges), max(hi for _, hi in ranges)
        return self._ranges[field]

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
        if value.model is not model.current():
            raise ModelError(f"{construct}: {value!r} belongs to a model that clear() has ended")
        value.is_used = True
        return value
    intervals, known = distinct_intervals(value, construct), model.current().list_sequences
    if intervals not in known:
        known[intervals] = sequence = SequenceVar.__new__(SequenceVar)
        sequence._define(intervals, None, f"_list_{len(known) - 1}")
    return known[intervals]
