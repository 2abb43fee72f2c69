"""Precedences that a literal switches on: the material of setups, shared orders, routes and states.

A model has up to one for each pair of intervals, so they bypass `Affine` and the encoder. They are plain
tuples of integers, and are written as text in bulk.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from schedport_solvers.cpsat.affine import FALSE, TRUE, Affine, Literal
from schedport_solvers.cpsat.model import Guards, SatModel
from schedport_solvers.cpsat.ranges import LIMIT

NEVER = 2**50
"""A gap that no schedule has room for."""

Lead: TypeAlias = tuple[int, int, int]
"""Two variables and a distance: `first + distance <= second`."""

Condition: TypeAlias = tuple[Lead, ...] | None
"""Leads that must all hold, or None for what cannot hold."""


class Moment(NamedTuple):
    """The time `variable + offset`, and the bounds that it has whenever it matters."""

    variable: int
    offset: int
    earliest: int
    latest: int

    def shifted(self, delay: int) -> "Moment":
        """Return the moment that comes so much later."""
        return Moment(self.variable, self.offset + delay, self.earliest + delay, self.latest + delay)


def moment(time: Affine, earliest: int, latest: int) -> Moment:
    """Return the moment for a constant, or for a variable plus a constant."""
    if not time.pairs:
        return Moment(TRUE, time.constant - 1, earliest, latest)  # that variable is fixed to 1
    ((index, _),) = time.pairs
    return Moment(index, time.constant, earliest, latest)


def lead(first: Moment, gap: int, second: Moment) -> Condition:
    """Return what `first + gap <= second` asks beyond the bounds of the two."""
    if first.latest + gap <= second.earliest:
        return ()
    if first.earliest + gap > second.latest:
        return None
    distance = first.offset + gap - second.offset
    if first.variable == second.variable:
        return () if distance <= 0 else None
    return ((first.variable, second.variable, distance),)


def together(conditions: Iterable[Condition]) -> Condition:
    """Return the condition that all of them hold."""
    leads: list[Lead] = []
    for condition in conditions:
        if condition is None:
            return None
        leads += condition
    return tuple(dict.fromkeys(leads))


class ClosePairs:
    """The pairs of stretches that their bounds do not already keep `reach` apart, counted before listed."""

    def __init__(self, stretches: Sequence[tuple[Moment, Moment]], reach: int) -> None:
        self._order = sorted(range(len(stretches)), key=lambda i: stretches[i][0].earliest)
        openings = [stretches[i][0].earliest for i in self._order]
        self._stops = [bisect_left(openings, stretches[i][1].latest + reach) for i in self._order]
        self.count = sum(max(stop - place - 1, 0) for place, stop in enumerate(self._stops))

    def __iter__(self) -> Iterator[tuple[int, int]]:
        for place, (i, stop) in enumerate(zip(self._order, self._stops, strict=True)):
            for j in self._order[place + 1 : stop]:
                yield i, j


class Leads:
    """Posts conditions under literals. Nothing reaches the model before `flush`."""

    def __init__(self, sat: SatModel) -> None:
        self._sat = sat
        self._switches: dict[Condition, Literal] = {(): TRUE, None: FALSE}
        self._enforced: list[tuple[Literal, tuple[Lead, ...]]] = []

    def enforce(self, literals: Iterable[Literal], conditions: Iterable[tuple[Lead, ...]]) -> None:
        """Make each condition hold when its literal does."""
        self._enforced += zip(literals, conditions, strict=True)

    def switch(self, condition: Condition) -> Literal:
        """Return a literal that implies the condition.

        It is never forced to hold, so all who ask for one condition can share it. The machines of an
        alternative then need one literal for a pair of operations, not one each.
        """
        literal = self._switches.get(condition)
        if literal is None:
            assert condition is not None
            literal = self._switches[condition] = self._sat.new_literal()
            self._enforced.append((literal, condition))
        return literal

    def either(self, forth: Condition, back: Condition, guards: Guards) -> Literal:
        """Make one of two exclusive conditions hold under the guards. Return whether it is `forth`."""
        if forth and back and not guards:
            literal = self._sat.new_literal()
            self._enforced += (literal, forth), (~literal, back)
            return literal
        literal = self.switch(forth)
        self._sat.clause((literal, self.switch(back)), guards)
        return literal

    def flush(self) -> None:
        """Write all that has been asked for."""
        self._sat.constraints += [
            f"constraints{{enforcement_literal:{literal} "
            f"linear{{vars:[{first},{second}] coeffs:[-1,1] domain:[{distance},{4 * LIMIT}]}}}}"
            for literal, condition in self._enforced
            for first, second, distance in condition
        ]
        self._enforced.clear()
