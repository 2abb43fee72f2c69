"""Constraints on the order of a sequence. Each holds vacuously for the intervals that are absent."""

from collections.abc import Iterable

from sched_core.arguments import paper_names
from sched_core.bridge.operand import Expr
from sched_core.constraints.precedence import lag
from sched_core.errors import ModelError
from sched_core.stating import state
from sched_core.variables.interval import IntervalVar, distinct_intervals
from sched_core.variables.sequence import SequenceLike, SequenceVar, one_sequence
from sched_model.building import all_of
from sched_model.constructs.sequences import Adjacent, SameOrder


@paper_names(seq="sequence")
def first(sequence: SequenceLike, interval: IntervalVar) -> Expr:
    """No other present interval of the sequence starts before this one."""
    members = one_sequence(sequence, "first")
    x = members.member(interval, "first")
    rules = [lag("first", x, y, ("start", "start"), 0, exact=False) for y in members if y is not x]
    return Expr(all_of(*rules), "first")


@paper_names(seq="sequence")
def last(sequence: SequenceLike, interval: IntervalVar) -> Expr:
    """No other present interval of the sequence ends after this one."""
    members = one_sequence(sequence, "last")
    x = members.member(interval, "last")
    rules = [lag("last", y, x, ("end", "end"), 0, exact=False) for y in members if y is not x]
    return Expr(all_of(*rules), "last")


def _two_members(construct: str, sequence: SequenceVar, a: object, b: object) -> tuple[IntervalVar, ...]:
    return distinct_intervals([sequence.member(x, construct) for x in (a, b)], construct)


@paper_names(seq="sequence", a="interval1", b="interval2")
def before(sequence: SequenceLike, interval1: IntervalVar, interval2: IntervalVar) -> Expr:
    """`e(interval1) <= s(interval2)`"""
    a, b = _two_members("before", one_sequence(sequence, "before"), interval1, interval2)
    return Expr(lag("before", a, b, ("end", "start"), 0, exact=False), "before")


@paper_names(seq="sequence", a="interval1", b="interval2")
def previous(sequence: SequenceLike, interval1: IntervalVar, interval2: IntervalVar) -> Expr:
    """`before`, and no present interval of the sequence comes between the two."""
    members = one_sequence(sequence, "previous")
    a, b = _two_members("previous", members, interval1, interval2)
    return state("previous", Adjacent, members.recorded, members.positions[a], members.positions[b])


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
    pairs = tuple((one.positions[a], two.positions[b]) for a, b in zip(left, right, strict=True))
    return state(construct, SameOrder, one.recorded, two.recorded, pairs, same_rank)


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
