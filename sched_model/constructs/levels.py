"""Cumulative functions: the level of a resource or a stock over time."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from sched_model.constructs.base import Definition, Rule
from sched_model.names import Side
from schedport_xcsp.terms import Term


class Piece(NamedTuple):
    """`height` on `[s, e)` for a pulse, or for ever from the interval's `start`, its `end`, or `at` a time.

    Only a step `at` a time has no interval. An absent interval adds nothing, and a height may be negative.
    """

    kind: Literal["pulse", "start", "end", "at"]
    interval: int | None
    height: Term
    time: int = 0


@dataclass(frozen=True, slots=True)
class Profile:
    """A cumulative function: the sum of its pieces. Constructs on one function share one object."""

    pieces: tuple[Piece, ...]
    name: str | None = None

    def intervals(self) -> list[int]:
        """Return the interval of each piece that has one."""
        return [piece.interval for piece in self.pieces if piece.interval is not None]

    def heights(self) -> list[Term]:
        """Return the height of each piece."""
        return [piece.height for piece in self.pieces]


@dataclass(frozen=True, slots=True)
class LevelLimit(Rule):
    """`least <= f(t) <= most` at every `t >= 0`, also after the last event. Either limit may be None.

    With `period`, it holds only for `t` in `[a, b)`. With `during`, it holds only while that interval runs.
    """

    profile: Profile
    least: Term | None = None
    most: Term | None = None
    period: tuple[int, int] | None = None
    during: int | None = None

    def mentions(self) -> Sequence[int]:
        return self.profile.intervals() + ([] if self.during is None else [self.during])

    def operands(self) -> Sequence[Term]:
        return [limit for limit in (self.least, self.most) if limit is not None] + self.profile.heights()


@dataclass(frozen=True, slots=True)
class LevelAt(Definition):
    """The whole function's value at the interval's start or end, or `absent` when the interval is."""

    profile: Profile
    interval: int
    side: Side
    absent: Term = 0

    def mentions(self) -> Sequence[int]:
        return [self.interval, *self.profile.intervals()]

    def operands(self) -> Sequence[Term]:
        return [self.absent, *self.profile.heights()]
