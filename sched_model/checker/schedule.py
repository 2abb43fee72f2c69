"""A solution, with every value that follows from it."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from sched_model.constructs.base import Definition
from sched_model.constructs.sequences import Sequence
from sched_model.model import Model
from sched_model.names import HORIZON, Field, field_name, field_of, order_name, order_of
from sched_model.wording import span_words
from schedport_xcsp.checker import evaluate
from schedport_xcsp.instance import Values
from schedport_xcsp.terms import Term

T = TypeVar("T")


class Schedule(dict[str, int]):
    """Maps each name of the model to its value, and works out on demand those that a solution does not hold.

    `present`, `starts`, `ends` and `sizes` are by interval. `missing` lists what the solution should hold and
    does not. A value that the solution gives for a derived name, such as a length, is ignored.
    """

    def __init__(self, model: Model, values: Values, define: Callable[[Definition, "Schedule"], int]) -> None:
        super().__init__((name, values[name]) for name in model.variables if name in values)
        self.model, self.given, self._define = model, values, define
        self.present: list[bool] = []
        self.starts: list[int] = []
        self.ends: list[int] = []
        self.sizes: list[int] = []
        self.missing: list[str] = []
        self._memo: dict[Hashable, Any] = {}
        for interval in model.intervals:
            number = interval.number
            present = not interval.optional or bool(values.get(field_name(number, "present"), 0))
            if interval.is_period:
                start, end = interval.start[0], interval.start[0] + interval.size[0]
            else:
                start, end = self._given(number, "start", present), self._given(number, "end", present)
            if interval.has_own_size:
                size = self._given(number, "size", present)
            else:
                size = end - start if interval.intensity is None else interval.size[0]
            self.present.append(present)
            self.starts.append(start)
            self.ends.append(end)
            self.sizes.append(size)

    def _given(self, interval: int, field: Field, is_needed: bool) -> int:
        value = self.given.get(name := field_name(interval, field))
        if value is None and is_needed:
            self.missing.append(name)
        return value or 0

    def __missing__(self, name: str) -> int:
        self[name] = value = self._derive(name)
        return value

    def _derive(self, name: str) -> int:
        if name in self.model.definitions:
            return self._define(self.model.definitions[name], self)
        if field := field_of(name):
            return self.field(*field)
        if place := order_of(name):
            number, wanted, position = place
            sequence = self.model.sequences[number]
            if wanted == "tie":
                return self.given.get(name, 0)
            if wanted == "rank":
                return self.ranks(sequence).get(position, 0)
            return self.neighbour(sequence, position, forward=wanted == "next")
        if name == HORIZON:
            return self.model.horizon.time
        raise KeyError(name)

    def value(self, term: Term) -> int:
        """Return the value of a term. Raises `Undefined`."""
        return term if isinstance(term, int) else evaluate(term, self)

    def field(self, interval: int, field: Field) -> int:
        """Return one value of an interval."""
        if field == "start":
            return self.starts[interval]
        if field == "end":
            return self.ends[interval]
        if field == "length":
            return self.ends[interval] - self.starts[interval]
        return self.sizes[interval] if field == "size" else int(self.present[interval])

    def once(self, key: Hashable, make: Callable[[], T]) -> T:
        """Return what `make` gave for this key, so that the rules on one resource share the work."""
        if key not in self._memo:
            self._memo[key] = make()
        made: T = self._memo[key]
        return made

    def order(self, sequence: Sequence) -> list[int]:
        """Return the positions of the sequence's present members, first to last."""

        def key(position: int) -> tuple[int, int, int]:
            x = sequence.intervals[position]
            return (
                self.starts[x],
                self.ends[x],
                self.given.get(order_name(sequence.number, "tie", position), 0),
            )

        def sort() -> list[int]:
            return sorted((i for i, x in enumerate(sequence.intervals) if self.present[x]), key=key)

        return self.once(("order", sequence.number), sort)

    def ranks(self, sequence: Sequence) -> dict[int, int]:
        """Return the rank of each present member, by position."""
        return self.once(
            ("ranks", sequence.number), lambda: {i: rank for rank, i in enumerate(self.order(sequence))}
        )

    def neighbour(self, sequence: Sequence, position: int, forward: bool) -> int:
        """Return a neighbour's position: the member's own when it is absent, and past the last for none."""
        order, rank = self.order(sequence), self.ranks(sequence).get(position)
        if rank is None:
            return position
        rank += 1 if forward else -1
        return order[rank] if 0 <= rank < len(order) else len(sequence.intervals)

    def shown(self, interval: int) -> str:
        """Return the interval and its place, for a message."""
        name = repr(self.model.intervals[interval].name)
        return (
            f"{name} {span_words(self.starts[interval], self.ends[interval], self.model)}"
            if self.present[interval]
            else f"{name} (absent)"
        )
