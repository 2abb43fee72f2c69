"""Constraints and values on the order of a sequence. No-overlap has its own file, `machines`.

adjacent     p(a) and p(b)  =>  e(a) <= s(b) and next(a) = b
same order   for each two pairs that are present: a before b in one  <=>  a' before b' in the other
neighbour    column[next(a)], or column[previous(a)]
"""

from itertools import combinations

from sched_model.constructs.sequences import Adjacent, Neighbour, SameOrder
from sched_model.lowering.context import Lowering
from sched_model.lowering.order import Order
from sched_model.lowering.target.algebra import all_of, choose, eq, implies, le, same_truth
from schedport_xcsp.terms import Term

MOST_OWN_LISTS = 100
"""In a sequence with more members than this, optional ones share one list for their neighbours' values."""


def adjacent(out: Lowering, rule: Adjacent) -> Term:
    """Return the rule's formula."""
    a, b = (out.places[rule.sequence.intervals[i]] for i in (rule.first, rule.second))
    follows = eq(Order.of(out, rule.sequence).successor(rule.first), rule.second)
    return implies(all_of(a.present, b.present), all_of(le(a.end, b.start), follows))


def compares_ranks(rule: SameOrder) -> bool:
    """Say whether the rule needs ranks. When all members are paired, the same order gives the same ranks."""
    return rule.same_rank and max(len(rule.one.intervals), len(rule.two.intervals)) > len(rule.pairs)


def same_order(out: Lowering, rule: SameOrder) -> Term:
    """Return the rule's formula."""
    one, two = Order.of(out, rule.one), Order.of(out, rule.two)
    together, paired = [], []
    for i, j in rule.pairs:
        p, q = out.places[rule.one.intervals[i]].present, out.places[rule.two.intervals[j]].present
        together.append(eq(p, q) if rule.same_rank else 1)
        paired.append((i, j, all_of(p, q)))
    if compares_ranks(rule):
        return all_of(*together, *[implies(p, eq(one.rank(i), two.rank(j))) for i, j, p in paired])
    agree = [
        implies(all_of(p, q), same_truth(one.precedes(i, k), two.precedes(j, m)))
        for (i, j, p), (k, m, q) in combinations(paired, 2)
    ]
    return all_of(*together, *agree)


def neighbour_lookup(out: Lowering, value: Neighbour) -> tuple[Term, list[Term]]:
    """Return the index and the list whose entry is the neighbour's value."""
    order, i = Order.of(out, value.sequence), value.position
    index = order.successor(i) if value.forward else order.predecessor(i)
    entries, absent = [*order.column(value.column), out.term(value.boundary)], out.term(value.absent)
    present = out.places[value.sequence.intervals[i]].present
    if present != 1 and len(value.sequence.intervals) > MOST_OWN_LISTS:
        return choose(present, index, len(entries)), [*entries, absent]
    if present != 1:
        entries[i] = absent  # an absent member is its own neighbour
    return index, entries
