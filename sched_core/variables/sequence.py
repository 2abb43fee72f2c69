"""Sequence variables: the order in time of a set of intervals."""

from collections.abc import Iterable, Iterator

from sched_core import model
from sched_core.arguments import integer
from sched_core.errors import ModelError
from sched_core.variables.interval import IntervalVar, interval_list


class SequenceVar:
    """Orders its present intervals by `(start, end)`. Without `types`, an interval's type is its position."""

    def __init__(
        self,
        intervals: Iterable[IntervalVar] = (),
        types: Iterable[int] | None = None,
        name: str | None = None,
    ) -> None:
        known = model.current().sequences
        self.name = f"_sequence_{len(known)}" if name is None else name
        what = f"SequenceVar {self.name!r}"
        if self.name in known:
            raise ModelError(f"{what}: the name is already used")
        self.intervals = interval_list(intervals, what)
        positions = range(len(self.intervals))
        self.types = tuple(integer(t, f"{what}: a type") for t in (positions if types is None else types))
        if len(self.types) != len(self.intervals):
            raise ModelError(f"{what}: {len(self.intervals)} intervals but {len(self.types)} types")
        known[self.name] = self

    def __len__(self) -> int:
        return len(self.intervals)

    def __iter__(self) -> Iterator[IntervalVar]:
        return iter(self.intervals)

    def __getitem__(self, index: int) -> IntervalVar:
        return self.intervals[index]
