"""The result of lifting, and the way between the solutions of the two models."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from sched_model.lifting.choices import Choice
from sched_model.lifting.evaluation import value_of
from sched_model.model import Model
from sched_model.names import field_name, field_of, order_of
from schedport_xcsp.instance import Values
from schedport_xcsp.terms import Term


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
    aliases: dict[str, Term] = field(default_factory=dict, repr=False)
    """The term of each variable that was replaced. Each refers only to those before it."""
    placements: Sequence[Placement] = field(default=(), repr=False)
    """One for each new interval."""
    new_sequences: int = field(default=0, repr=False)

    @cached_property
    def _first_new(self) -> int:
        return len(self.model.intervals) - len(self.placements)

    def stated(self, values: Values) -> dict[str, int]:
        """Return a solution of `model` as a solution of the original."""
        if not (self.aliases or self.placements or self.new_sequences):
            return dict(values)
        known = _Solution(values)
        stated = {name: value for name, value in values.items() if not self._is_new(name)}
        for name, term in self.aliases.items():
            stated[name] = known[name] = int(value_of(term, known))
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
        result = {name: value for name, value in values.items() if name not in self.aliases}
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
