"""The result of lifting, and the way between the solutions of the two models."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from sched_model.building import add, eq, mul
from sched_model.constructs.base import Definition
from sched_model.constructs.values import Alias, Lookup
from sched_model.lifting.choices import Choice
from sched_model.lifting.statement import LookUp
from sched_model.model import Model
from sched_model.names import field_name, field_of, order_name, order_of
from schedport_xcsp.constraints import Constraint
from schedport_xcsp.instance import Values
from schedport_xcsp.terms import Term
from schedport_xcsp.total_terms import value_of


class Placement(NamedTuple):
    """Where a solution of the original puts a new interval: at `start + offset`, for `lengths[mode]`.

    It is present when the choice takes its `mode`, if it has one, and the `flag` is 1.
    """

    start: Term
    offset: int
    lengths: Sequence[Term]
    choice: Choice
    mode: int | None = None
    flag: Term = 1

    @property
    def is_optional(self) -> bool:
        return self.mode is not None or self.flag != 1


class Tour(NamedTuple):
    """The variables of a circuit through some intervals, which their order in time determines."""

    circuit: Constraint
    intervals: list[int]
    successors: list[str]
    first: str
    look_ups: dict[str, LookUp]

    def definitions(self, sequence: int) -> dict[str, Definition]:
        """Return the definition of each variable, given the number of the sequence of the intervals."""
        count = len(self.intervals)
        found: dict[str, Definition] = {
            name: Alias(order_name(sequence, "next", i)) for i, name in enumerate(self.successors)
        }
        leads = (mul(eq(order_name(sequence, "previous", i), count), i - count) for i in range(count))
        found[self.first] = Alias(add(*leads, count))
        return found | {name: Lookup(index, cells) for name, (index, cells, _) in self.look_ups.items()}

    def assign(self, known: dict[str, int], model: Model) -> None:
        """Add the value of each variable to a solution."""
        count = len(self.intervals)
        present = [i for i, x in enumerate(self.intervals) if value_of(model.intervals[x].presence, known)]
        order = sorted(present, key=lambda i: known[field_name(self.intervals[i], "start")])
        following = dict(pairwise([count, *order, count]))
        known.update({name: following.get(i, i) for i, name in enumerate(self.successors)})
        known[self.first] = following[count]
        for name, (index, cells, _) in self.look_ups.items():
            known[name] = value_of(cells[known[index]], known)


class _Solution(dict[str, int]):
    """Also knows the values of intervals that a solution need not give, as `names` defines them."""

    def __missing__(self, name: str) -> int:
        if (found := field_of(name)) is None:
            raise KeyError(name)
        number, wanted = found
        return (
            self[field_name(number, "end")] - self[field_name(number, "start")] if wanted == "length" else 0
        )


@dataclass(frozen=True)
class Lifted:
    """A model that is equivalent to the original.

    The new intervals come after those of the original. They lie `shift` later than the original's variables
    say, which is 0 unless a start can be negative.
    """

    model: Model
    shift: int = 0
    replaced: dict[str, Term | Tour] = field(default_factory=dict, repr=False)
    """What gives each replaced variable its value. Each refers only to those before it."""
    placements: Sequence[Placement] = field(default=(), repr=False)
    """One for each new interval."""
    new_sequences: int = field(default=0, repr=False)

    @cached_property
    def _first_new(self) -> int:
        return len(self.model.intervals) - len(self.placements)

    def stated(self, values: Values) -> dict[str, int]:
        """Return a solution of `model` as a solution of the original."""
        if not (self.replaced or self.placements or self.new_sequences):
            return dict(values)
        known = _Solution(values)
        stated = {name: value for name, value in values.items() if not self._is_new(name)}
        for name, source in self.replaced.items():
            if not isinstance(source, Tour):
                known[name] = int(value_of(source, known))
            elif name == source.successors[0]:
                source.assign(known, self.model)
            stated[name] = known[name]
        return stated

    def _is_new(self, name: str) -> bool:
        if found := field_of(name):
            return found[0] >= self._first_new
        place = order_of(name)
        return place is not None and place[0] >= len(self.model.sequences) - self.new_sequences

    def lifted(self, values: Values) -> dict[str, int]:
        """Return a solution of the original as a solution of `model`.

        The values may also be a mere hint. An interval whose variables they lack is then left out.
        """
        known = _Solution(values)
        result = {name: value for name, value in values.items() if name not in self.replaced}
        modes: dict[Choice, int] = {}
        for number, placement in enumerate(self.placements, self._first_new):
            if placement.choice not in modes:
                modes[placement.choice] = placement.choice.mode_of(values)
            with suppress(KeyError):
                result |= _fields(number, placement, modes[placement.choice], known)
        return result


def _fields(number: int, placement: Placement, chosen: int, known: Values) -> dict[str, int]:
    start = value_of(placement.start, known) + placement.offset
    length = value_of(placement.lengths[chosen if placement.mode is None else placement.mode], known)
    fields = {field_name(number, "start"): start, field_name(number, "end"): start + length}
    if placement.is_optional:
        is_present = placement.mode in (None, chosen) and value_of(placement.flag, known) != 0
        fields[field_name(number, "present")] = int(is_present)
    return fields
