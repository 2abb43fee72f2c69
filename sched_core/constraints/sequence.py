"""Constraints on the order of a sequence. Each holds vacuously for the intervals that are absent."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations

from sched_core.algebra import all_of, eq, implies, le, same_truth
from sched_core.arguments import paper_names
from sched_core.bridge.operand import Expr
from sched_core.constraints.precedence import relate
from sched_core.constraints.rule import Formula, Rule
from sched_core.errors import ModelError
from sched_core.lowering.context import Lowering
from sched_core.lowering.order import Order
from sched_core.lowering.survey import Survey
from sched_core.terms import Term
from sched_core.variables.attribute import presence
from sched_core.variables.interval import IntervalVar, distinct_intervals
from sched_core.variables.sequence import SequenceLike, SequenceVar, one_sequence


@dataclass(frozen=True, eq=False, repr=False)
class Previous(Rule):
    """`p(a) and p(b)  =>  e(a) <= s(b) and next(a) = b`"""

    tag = "sequence"

    sequence: SequenceVar

    def mentions(self) -> tuple[IntervalVar, ...]:
        return self.sequence.intervals

    def lower(self, out: Lowering) -> Term:
        i, j = (self.sequence.positions[x] for x in self.intervals)
        a, b = map(out.placement, self.intervals)
        follows = eq(Order.of(out, self.sequence).successor(i), j)
        return implies(all_of(a.present, b.present), all_of(le(a.end, b.start), follows))


@dataclass(frozen=True, eq=False, repr=False)
class SameOrder(Rule):
    """Paired intervals come in the same relative order in both sequences.

    With `same_rank`, they are also present together, and have the same rank.
    """

    tag = "sequence"

    sequences: tuple[SequenceVar, SequenceVar]
    pairs: tuple[tuple[IntervalVar, IntervalVar], ...]
    same_rank: bool

    def mentions(self) -> tuple[IntervalVar, ...]:
        return self.sequences[0].intervals + self.sequences[1].intervals

    def assume(self, facts: Survey) -> None:
        for a, b in self.pairs if self.same_rank else ():
            facts.tie_presences(presence(a), presence(b))

    def lower(self, out: Lowering) -> Term:
        one, two = (Order.of(out, sequence) for sequence in self.sequences)
        places = [(self.sequences[0].positions[a], self.sequences[1].positions[b]) for a, b in self.pairs]
        presences = [(out.placement(a).present, out.placement(b).present) for a, b in self.pairs]
        together = [eq(p, q) for p, q in presences] if self.same_rank else []
        paired = [(i, j, all_of(*both)) for (i, j), both in zip(places, presences, strict=True)]
        # When all intervals are paired, the same order gives the same ranks.
        if self.same_rank and any(len(sequence) > len(paired) for sequence in self.sequences):
            return all_of(*together, *(implies(p, eq(one.rank(i), two.rank(j))) for i, j, p in paired))
        agree = (
            implies(all_of(p, q), same_truth(one.precedes(i, k), two.precedes(j, m)))
            for (i, j, p), (k, m, q) in combinations(paired, 2)
        )
        return all_of(*together, *agree)


@paper_names(seq="sequence")
def first(sequence: SequenceLike, interval: IntervalVar) -> Expr:
    """No other present interval of the sequence starts before this one."""
    members = one_sequence(sequence, "first")
    x = members.member(interval, "first")
    rules = [relate("first", x, y, ("start", "start"), 0, exact=False) for y in members if y is not x]
    return Expr(Formula("first", (x,), all_of(*rules)))


@paper_names(seq="sequence")
def last(sequence: SequenceLike, interval: IntervalVar) -> Expr:
    """No other present interval of the sequence ends after this one."""
    members = one_sequence(sequence, "last")
    x = members.member(interval, "last")
    rules = [relate("last", y, x, ("end", "end"), 0, exact=False) for y in members if y is not x]
    return Expr(Formula("last", (x,), all_of(*rules)))


def _two_members(construct: str, sequence: SequenceVar, a: object, b: object) -> tuple[IntervalVar, ...]:
    return distinct_intervals([sequence.member(x, construct) for x in (a, b)], construct)


@paper_names(seq="sequence", a="interval1", b="interval2")
def before(sequence: SequenceLike, interval1: IntervalVar, interval2: IntervalVar) -> Expr:
    """`e(interval1) <= s(interval2)`"""
    a, b = _two_members("before", one_sequence(sequence, "before"), interval1, interval2)
    return Expr(relate("before", a, b, ("end", "start"), 0, exact=False))


@paper_names(seq="sequence", a="interval1", b="interval2")
def previous(sequence: SequenceLike, interval1: IntervalVar, interval2: IntervalVar) -> Expr:
    """`before`, and no present interval of the sequence comes between the two."""
    members = one_sequence(sequence, "previous")
    return Expr(Previous("previous", _two_members("previous", members, interval1, interval2), members))


def _same_order(construct: str, sequences: list[object], lists: list[object], same_rank: bool) -> Expr:
    one, two = (one_sequence(sequence, construct) for sequence in sequences)
    if all(each is None for each in lists):
        left = right = [x for x in one if x in two.positions]
        if not left:
            raise ModelError(
                f"{construct}: {one.name!r} and {two.name!r} have no interval in common; "
                f"pair theirs with {construct}(seq1, seq2, intervals1, intervals2)"
            )
    else:
        left = [one.member(x, construct) for x in distinct_intervals(lists[0], construct)]
        right = [two.member(x, construct) for x in distinct_intervals(lists[1], construct)]
        if len(left) != len(right):
            raise ModelError(f"{construct}: cannot pair {len(left)} intervals with {len(right)}")
    pairs = tuple(zip(left, right, strict=True))
    return Expr(SameOrder(construct, tuple(dict.fromkeys(left + right)), (one, two), pairs, same_rank))


@paper_names(seq1="sequence1", seq2="sequence2")
def same_sequence(
    sequence1: SequenceLike,
    sequence2: SequenceLike,
    intervals1: Iterable[IntervalVar] | None = None,
    intervals2: Iterable[IntervalVar] | None = None,
) -> Expr:
    """The common intervals, or those that the two lists pair, are present together and have the same rank."""
    return _same_order("same_sequence", [sequence1, sequence2], [intervals1, intervals2], same_rank=True)


@paper_names(seq1="sequence1", seq2="sequence2")
def same_common_subsequence(
    sequence1: SequenceLike,
    sequence2: SequenceLike,
    intervals1: Iterable[IntervalVar] | None = None,
    intervals2: Iterable[IntervalVar] | None = None,
) -> Expr:
    """The common intervals, or those that the two lists pair, come in the same relative order."""
    return _same_order(
        "same_common_subsequence", [sequence1, sequence2], [intervals1, intervals2], same_rank=False
    )
