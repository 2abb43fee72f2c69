"""Intervals that must overlap. Each holds vacuously when either is absent."""

from sched_core.arguments import paper_names
from sched_core.bridge.conversion import Operand, as_duration
from sched_core.bridge.operand import Expr
from sched_core.variables.interval import IntervalVar, one_interval, own_value, presence
from sched_model.building import add, all_of, implies, le, lt


def must_overlap(a: IntervalVar, b: IntervalVar) -> Expr:
    """`s(a) < e(b) and s(b) < e(a)`"""
    both = one_interval(a, "must_overlap"), one_interval(b, "must_overlap")
    crossing = all_of(*(lt(own_value(x, "start"), own_value(y, "end")) for x, y in (both, both[::-1])))
    return Expr(implies(all_of(*map(presence, both)), crossing), "must_overlap")


@paper_names(min="min_overlap")
def overlap_at_least(a: IntervalVar, b: IntervalVar, min_overlap: Operand) -> Expr:
    """`min(e(a), e(b)) - max(s(a), s(b)) >= min_overlap`"""
    both = one_interval(a, "overlap_at_least"), one_interval(b, "overlap_at_least")
    least = as_duration(min_overlap, "overlap_at_least: min_overlap")
    shared = all_of(*(le(add(own_value(x, "start"), least), own_value(y, "end")) for x in both for y in both))
    return Expr(implies(all_of(*map(presence, both)), shared), "overlap_at_least")
