"""Constraints on which intervals are present."""

from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any

from sched_core.arguments import paper_names
from sched_core.bridge.conversion import Operand, as_constraint, as_term
from sched_core.bridge.operand import Expr
from sched_core.variables.interval import IntervalVar, interval_list, one_interval, presence
from sched_model.building import add, all_of, any_of, eq, implies, le, ne
from schedport_xcsp.terms import Term


def _on_pair(construct: str, a: object, b: object, relation: Callable[[Term, Term], Term]) -> Expr:
    x, y = one_interval(a, construct), one_interval(b, construct)
    return Expr(relation(presence(x), presence(y)), construct)


def _on_count(construct: str, intervals: object, k: object, relation: Callable[[Term, Term], Term]) -> Expr:
    members = interval_list(intervals, construct)
    formula = relation(as_term(k, f"{construct}: k"), add(*map(presence, members)))
    return Expr(formula, construct)


def presence_implies(a: IntervalVar, b: IntervalVar) -> Expr:
    """When `a` is present, so is `b`."""
    return _on_pair("presence_implies", a, b, implies)


def presence_or(a: IntervalVar, b: IntervalVar) -> Expr:
    """At least one of the two is present."""
    return _on_pair("presence_or", a, b, any_of)


def presence_xor(a: IntervalVar, b: IntervalVar) -> Expr:
    """Exactly one of the two is present."""
    return _on_pair("presence_xor", a, b, ne)


def presence_or_all(*intervals: Any) -> Expr:
    """At least one is present. The intervals come one by one or as a list."""
    return _on_count("presence_or_all", intervals[0] if len(intervals) == 1 else intervals, 1, le)


def at_least_k_present(intervals: Iterable[IntervalVar], k: Operand) -> Expr:
    """At least `k` of the intervals are present."""
    return _on_count("at_least_k_present", intervals, k, le)


def at_most_k_present(intervals: Iterable[IntervalVar], k: Operand) -> Expr:
    """At most `k` of the intervals are present."""
    return _on_count("at_most_k_present", intervals, k, lambda most, count: le(count, most))


def exactly_k_present(intervals: Iterable[IntervalVar], k: Operand) -> Expr:
    """Exactly `k` of the intervals are present."""
    return _on_count("exactly_k_present", intervals, k, lambda wanted, count: eq(count, wanted))


def all_present_or_all_absent(intervals: Iterable[IntervalVar]) -> Expr:
    """The intervals are present together. Posted on its own, it makes them share one variable."""
    members = interval_list(intervals, "all_present_or_all_absent")
    formula = all_of(*(eq(presence(a), presence(b)) for a, b in pairwise(members)))
    return Expr(formula, "all_present_or_all_absent")


@paper_names(ctr="constraint")
def if_present_then(interval: IntervalVar, constraint: Any) -> Expr:
    """The constraint, or each of a list, holds when the interval is present."""
    x = one_interval(interval, "if_present_then")
    consequence = as_constraint(constraint, f"if_present_then of {x!r}")
    return Expr(implies(presence(x), consequence), "if_present_then")
