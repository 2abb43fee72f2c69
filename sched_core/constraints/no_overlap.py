"""No-overlap, with optional transition times."""

from typing import Any

from sched_core.arguments import flag, paper_names
from sched_core.bridge.operand import Expr
from sched_core.errors import ModelError
from sched_core.recording import current
from sched_core.stating import state
from sched_core.variables.sequence import SequenceLike, SequenceVar, one_sequence
from sched_core.variables.setups import Setups
from sched_core.variables.transitions import sequence_transitions
from sched_model.building import all_of
from sched_model.constructs.base import Matrix
from sched_model.constructs.sequences import Disjunctive


def _no_overlap(
    construct: str, sequence: SequenceVar, matrix: object, direct: bool, zero_ignored: object
) -> Expr:
    what = f"{construct} on {sequence.name!r}"
    if isinstance(matrix, Setups):
        if matrix.sequence is not sequence or zero_ignored:
            raise ModelError(f"{what}: these Setups are for {matrix.sequence!r}, without zero_ignored")
        apart = _kept_apart(construct, sequence, matrix.transitions, True, False)
        return Expr(all_of(apart.term, matrix.in_their_gaps.term), construct)
    transitions = None if matrix is None else sequence_transitions(matrix, sequence, what)
    return _kept_apart(construct, sequence, transitions, direct, flag(zero_ignored, f"{what}: zero_ignored"))


def _kept_apart(
    construct: str, sequence: SequenceVar, transitions: Matrix | None, direct: bool, exempt: bool
) -> Expr:
    if transitions is not None:
        current().setup_times[sequence.recorded.number] = transitions
    if transitions is not None and not any(map(any, transitions)):
        transitions = None
    return state(construct, Disjunctive, sequence.recorded, transitions, direct, exempt)


@paper_names(seq="sequence")
def SeqNoOverlap(
    sequence: SequenceLike, transition_matrix: Any = None, is_direct: bool = False, zero_ignored: bool = False
) -> Expr:
    """No two present intervals overlap.

    `transition_matrix[type(a)][type(b)]` is the least gap from `a` to a later `b`.
    With `is_direct`, the matrix applies to neighbours only. `zero_ignored` exempts intervals of no length.
    `Setups` can stand in for the matrix, and always apply to neighbours.
    """
    members, direct = one_sequence(sequence, "SeqNoOverlap"), flag(is_direct, "SeqNoOverlap: is_direct")
    return _no_overlap("SeqNoOverlap", members, transition_matrix, direct, zero_ignored)


def no_overlap_pairwise(intervals: SequenceLike, *, zero_ignored: bool = False) -> Expr:
    """`SeqNoOverlap` without transition times. The encoding, not the name, decides how it is lowered."""
    members = one_sequence(intervals, "no_overlap_pairwise")
    return _no_overlap("no_overlap_pairwise", members, None, False, zero_ignored)


def disjunctive(intervals: SequenceLike, transition_times: Any = None, *, zero_ignored: bool = False) -> Expr:
    """`SeqNoOverlap`. For a plain list, the matrix is indexed by position."""
    return _no_overlap(
        "disjunctive", one_sequence(intervals, "disjunctive"), transition_times, False, zero_ignored
    )
