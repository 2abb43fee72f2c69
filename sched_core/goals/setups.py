"""What the changeovers on a sequence add up to: a matrix entry for each interval and the next one."""

from typing import Any

from sched_core.arguments import rows
from sched_core.bridge.operand import Expr
from sched_core.errors import ModelError
from sched_core.lookup import lookup
from sched_core.recording import current
from sched_core.times import duration_steps
from sched_core.variables.sequence import SequenceLike, SequenceVar, one_sequence
from sched_core.variables.transitions import TransitionMatrix, by_types, sequence_transitions
from sched_model.building import add
from sched_model.constructs.base import Matrix
from sched_model.constructs.sequences import Neighbour


def total_setup_time(sequence: SequenceLike, transition_matrix: Any = None) -> Expr:
    """The sum of the transition times between neighbours. By default they are those of its `SeqNoOverlap`."""
    members = one_sequence(sequence, "total_setup_time")
    what = f"total_setup_time of {members.name!r}"
    if transition_matrix is not None:
        times = sequence_transitions(transition_matrix, members, what)
    elif (known := current().setup_times.get(members.recorded.number)) is not None:
        times = known
    else:
        raise ModelError(
            f"{what}: no SeqNoOverlap has given it a matrix yet; state that first, or pass it here"
        )
    # A forbidden succession takes no time, since it never happens.
    return _total(members, tuple(tuple(max(time, 0) for time in row) for row in times), what)


def total_setup_cost(sequence: SequenceLike, costs: Any) -> Expr:
    """The sum of `costs[type(a)][type(b)]` over each interval `a` and the next one, `b`."""
    if isinstance(costs, TransitionMatrix):
        return total_setup_time(sequence, costs)
    members = one_sequence(sequence, "total_setup_cost")
    what = f"total_setup_cost of {members.name!r}"
    table = rows(by_types(costs, members, what), f"{what}: the matrix")
    if table and len(table[0]) != len(table):
        raise ModelError(f"{what}: the matrix must be square, not {len(table)} by {len(table[0])}")
    entries = tuple(tuple(duration_steps(cost, f"{what}: an entry") for cost in row) for row in table)
    return _total(members, entries, what)


def _total(sequence: SequenceVar, matrix: Matrix, what: str) -> Expr:
    size, parts = len(matrix), []
    for position, (x, kind) in enumerate(zip(sequence.intervals, sequence.types, strict=True)):
        if kind >= size:
            raise ModelError(f"{what}: the {size} by {size} matrix is too small for {x!r}, of type {kind}")
        if any(matrix[kind]):
            # One more column, of no cost, stands for being the last, and another for being absent.
            following = current().define(Neighbour(sequence.recorded, position, True, "type", size, size + 1))
            parts.append(lookup(following, (*matrix[kind], 0, 0), what))
    return Expr(add(*parts))
