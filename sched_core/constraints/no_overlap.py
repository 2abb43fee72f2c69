"""No-overlap, with optional transition times."""

from typing import Any

from sched_core.arguments import flag, paper_names
from sched_core.bridge.operand import Expr
from sched_core.errors import ModelError
from sched_core.stating import state
from sched_core.variables.sequence import SequenceLike, SequenceVar, one_sequence
from sched_core.variables.transitions import by_types, read_transitions
from sched_model.constructs.sequences import Disjunctive


def _no_overlap(
    construct: str, sequence: SequenceVar, matrix: object, direct: bool, zero_ignored: object
) -> Expr:
    what = f"{construct} on {sequence.name!r}"
    transitions = None if matrix is None else read_transitions(by_types(matrix, sequence, what), what)
    if transitions is not None:
        for x, kind in zip(sequence.intervals, sequence.types, strict=True):
            if kind >= len(transitions):
                size = len(transitions)
                raise ModelError(
                    f"{what}: the {size} by {size} matrix is too small for {x!r}, of type {kind}"
                )
        if not any(map(any, transitions)):
            transitions = None
    exempt = flag(zero_ignored, f"{what}: zero_ignored")
    return state(construct, Disjunctive, sequence.recorded, transitions, direct, exempt)


@paper_names(seq="sequence")
def SeqNoOverlap(
    sequence: SequenceLike, transition_matrix: Any = None, is_direct: bool = False, zero_ignored: bool = False
) -> Expr:
    """No two present intervals overlap.

    `transition_matrix[type(a)][type(b)]` is the least gap from `a` to a later `b`.
    With `is_direct`, the matrix applies to neighbours only. `zero_ignored` exempts intervals of no length.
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
