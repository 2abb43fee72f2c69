"""Which encoding the transitions of a no-overlap get. `machines` posts it."""

from bisect import bisect_left
from collections import Counter
from enum import Enum, auto
from functools import cached_property

from sched_model.analysis.shortcuts import shortcut
from sched_model.constructs.base import FORBIDDEN, Matrix
from sched_model.constructs.sequences import Disjunctive
from sched_model.lowering.context import Lowering
from sched_model.lowering.target.algebra import bounds

MOST_RIVALS = 100
"""When the average member can come near more others than this, a clause for each pair is avoided."""
MEMBERS_PER_TYPE = 4
"""With at least this many on average, a constraint for each type is worth its size."""
MOST_TYPES_SEARCHED = 200
"""The search for a shortcut is cubic in the number of types."""


class Way(Enum):
    """How the gaps are kept."""

    IN_LENGTHS = auto()
    """The gap after a member is the same whichever comes next, so the member is that much longer."""
    PAIRS = auto()
    """A disjunction for each pair."""
    BY_TYPE = auto()
    """A `cumulative` for each type, in which the others are longer by their gap to that type."""
    SUCCESSORS = auto()
    """The gap to the next member only."""


class Transitions:
    """The gaps of one rule. `pads` has, by position, the gap that is folded into each member's length."""

    def __init__(self, out: Lowering, rule: Disjunctive) -> None:
        self._rule, self._out = rule, out
        self._counts = Counter(rule.sequence.types)
        gaps = {kind: self._gaps_after(kind) for kind in self._counts}
        self._longest = {kind: max(after) for kind, after in gaps.items()}
        is_constant = all(len(after) == 1 and max(after) <= out.end_of_time for after in gaps.values())
        self.way = self._way(is_constant)
        self.pads = [self._longest[kind] if self.way is Way.IN_LENGTHS else 0 for kind in rule.sequence.types]

    @staticmethod
    def of(out: Lowering, rule: Disjunctive) -> "Transitions":
        """Return the rule's transitions, which are worked out once."""
        return out.once(("transitions", id(rule)), lambda: Transitions(out, rule))

    def between(self, a: int, b: int) -> int:
        """Return the gap from one type to another. A forbidden one is just too long to fit."""
        gap, never = self._rule.transitions[a][b] if self._rule.transitions else 0, self._out.end_of_time + 1
        return never if gap == FORBIDDEN else min(gap, never)

    def _gaps_after(self, kind: int) -> set[int]:
        others = self._counts if self._rule.transitions else ()
        return {self.between(kind, other) for other in others if other != kind or self._counts[kind] > 1} or {
            0
        }

    @cached_property
    def _rivalries(self) -> tuple[list[int], list[int]]:
        """The members by earliest start, and for each, how far into that list it can reach with its gap."""
        sequence = self._rule.sequence
        places = [self._out.places[x] for x in sequence.intervals]
        order = sorted(range(len(places)), key=lambda i: bounds(places[i].start)[0])
        starts = [bounds(places[i].start)[0] for i in order]
        latest = [bounds(places[i].end)[1] + self._longest[sequence.types[i]] for i in order]
        return order, [bisect_left(starts, time, rank + 1) for rank, time in enumerate(latest)]

    @property
    def rival_count(self) -> int:
        """How many pairs `rivals` has."""
        return sum(stop - rank - 1 for rank, stop in enumerate(self._rivalries[1]))

    def rivals(self) -> list[tuple[int, int]]:
        """Return the pairs of positions that their windows may not keep far enough apart."""
        order, stops = self._rivalries
        pairs = ((i, j) for rank, i in enumerate(order) for j in order[rank + 1 : stops[rank]])
        return sorted((min(pair), max(pair)) for pair in pairs)

    def _way(self, is_constant: bool) -> Way:
        rule, out = self._rule, self._out
        if not rule.transitions:
            return Way.IN_LENGTHS
        stays: dict[int, int] = {}
        for kind, x in zip(rule.sequence.types, rule.sequence.intervals, strict=True):
            shortest = bounds(out.places[x].length)[0]
            stays[kind] = min(shortest, stays.get(kind, shortest))
        # A member that is exempt still stands between its neighbours, which then need no gap if it is direct.
        has_exempt = rule.zero_ignored and not all(stays.values())
        if is_constant and not (rule.direct and has_exempt):
            return Way.IN_LENGTHS
        is_crowded = 2 * self.rival_count > MOST_RIVALS * len(rule.sequence.intervals)
        is_large = is_crowded and out.model.encoding != "pairwise"
        has_few_types = len(stays) * MEMBERS_PER_TYPE <= len(rule.sequence.intervals)
        # Unless the two readings differ, gaps between neighbours and gaps between all pairs are the same.
        differ = (rule.direct or is_large) and (has_exempt or _may_have_shortcut(rule.transitions, stays))
        if rule.direct and differ:
            return Way.SUCCESSORS
        if is_large and has_few_types:
            return Way.BY_TYPE
        return Way.SUCCESSORS if is_large and not differ else Way.PAIRS


def _may_have_shortcut(gaps: Matrix, stays: dict[int, int]) -> bool:
    """Say whether going from one type to another may be quicker by way of a third task.

    `stays` gives the least time that is spent in each type. With many types, only the extremes are compared.
    """
    if len(stays) <= MOST_TYPES_SEARCHED:
        return shortcut(gaps, stays) is not None
    changes = {gaps[a][b] for a in stays for b in stays if a != b}
    entries = changes | {gaps[a][a] for a in stays}
    return FORBIDDEN in entries or 2 * min(changes) + min(stays.values()) < max(entries)
