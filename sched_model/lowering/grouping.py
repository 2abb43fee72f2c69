"""One interval that stands for several.

    alternative   sum of p(x) = cardinality * p(main), and each present x has main's start and end
    span          p(main) = some p(x), and main runs from the least start to the greatest end of those present
    synchronize   when main is present, each present x has its start and end

Members use main's start and length where they can, and then most of this is true as it stands.
"""

from sched_model.constructs.grouping import Alternative, Span, Synchronize
from sched_model.lowering.context import Lowering, Placement
from sched_model.lowering.modes import Modes
from sched_model.lowering.target.algebra import (
    add,
    all_of,
    any_of,
    choose,
    eq,
    implies,
    maximum,
    minimum,
    mul,
    same_truth,
)
from schedport_xcsp.terms import Term


def _coincide(a: Placement, b: Placement) -> Term:
    return all_of(eq(a.start, b.start), eq(a.length, b.length))


def post_alternative(out: Lowering, rule: Alternative) -> None:
    """Wait until the end, since the resources may yet add columns to the table of modes."""
    out.at_end(lambda: _post_alternative(out, rule))


def _post_alternative(out: Lowering, rule: Alternative) -> None:
    """Fixed lengths give main's length by the table of modes, or else by a sum."""
    main, members = out.places[rule.main], [out.places[x] for x in rule.members]
    modes = Modes.of(out, rule.main)
    if modes and modes.needs_table and rule.cardinality == 1 and modes.members == rule.members:
        modes.post_table()
        return
    out.require_sum(add(*[x.present for x in members]), "eq", mul(rule.cardinality, main.present))
    is_summed = (
        rule.cardinality == 1 and main.present == 1 and all(isinstance(x.length, int) for x in members)
    )
    if is_summed and any(x.length != main.length for x in members):
        out.require_sum(add(*[mul(x.present, x.length) for x in members]), "eq", main.length)
    for x in members:
        out.require(implies(x.present, eq(x.start, main.start) if is_summed else _coincide(x, main)))


def span(out: Lowering, rule: Span) -> Term:
    """Return the rule's formula. An absent member counts with a start and an end that cannot decide."""
    main, members = out.places[rule.main], [out.places[x] for x in rule.members]
    filler = next((x.start for x in members if x.present == 1), out.end_of_time)
    first = minimum(*[choose(x.present, x.start, filler) for x in members])
    last = maximum(*[choose(x.present, x.end, 0) for x in members])
    present = same_truth(main.present, any_of(*[x.present for x in members]))
    return all_of(present, implies(main.present, all_of(eq(main.start, first), eq(main.end, last))))


def synchronize(out: Lowering, rule: Synchronize) -> Term:
    """Return the rule's formula."""
    main, members = out.places[rule.main], [out.places[x] for x in rule.members]
    return all_of(*[implies(all_of(main.present, x.present), _coincide(x, main)) for x in members])
