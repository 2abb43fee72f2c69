"""Constraints that were built, but never reached `satisfy`.

An expression is used once another is built from it, once it is posted, or once its value is read. So of a
forgotten `If(a, Then=b)`, only the outermost constraint is reported.
"""

from collections.abc import Iterator

from sched_core.bridge.operand import Expr
from sched_core.bridge.statements import Statements
from sched_core.constraints.rule import Rule
from sched_core.slips.journal import Journal, Slip


def unposted_constraints(journal: Journal, statements: Statements) -> Iterator[Slip]:
    if all(each.is_used for each, _ in journal.constraints):
        return
    for each in statements.held:
        each.is_used = True
    places_in_use = {(each.origin, offset): None for each, offset in journal.constraints if each.is_used}
    for each, offset in journal.constraints:
        if each.is_used:
            continue
        if isinstance(each.unread_term, Rule):
            yield Slip(each.origin, _advice(each))
        elif (each.origin, offset) not in places_in_use:  # a table of comparisons is often used only in part
            yield Slip(
                each.origin, f"{_advice(each)}. If it is only to be read by value(), build it after solving"
            )


def _advice(constraint: Expr) -> str:
    term = constraint.unread_term
    subject = repr(term) if isinstance(term, Rule) else "this condition"
    return f"{subject} is never posted, so it has no effect. Pass it to satisfy(...)"
