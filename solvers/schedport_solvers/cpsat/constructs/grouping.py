"""Alternatives, spans and synchronised intervals."""

from sched_model.constructs.grouping import Alternative, Grouping, Span, Synchronize
from schedport_solvers.cpsat import arithmetic
from schedport_solvers.cpsat.affine import FALSE, TRUE, constant, count, truth, weighted_sum
from schedport_solvers.cpsat.constructs.base import Context, Placement
from schedport_solvers.cpsat.model import Guards
from schedport_xcsp.domains import Domain


def post(out: Context) -> None:
    """Post every rule between a main interval and its members."""
    for rule in out.model.rules(Grouping):
        main = out.placements[rule.main]
        members = [out.placements[x] for x in rule.members if out.placements[x].present != FALSE]
        match rule:
            case Alternative():
                _alternative(out, rule, main, members)
            case Span():
                _span(out, main, members)
            case Synchronize():
                for member in members:
                    _coincide(out, main, member, main.guards + member.guards)


def _coincide(out: Context, main: Placement, member: Placement, guards: Guards) -> None:
    for own, wanted in (member.start, main.start), (member.length, main.length):
        if own != wanted:
            out.sat.compare(own, "eq", wanted, guards)


def _alternative(out: Context, rule: Alternative, main: Placement, members: list[Placement]) -> None:
    sat, presences = out.sat, [member.present for member in members]
    if rule.cardinality == 1:
        sat.exactly_one([*presences, ~main.present])
    else:
        sat.compare(count(presences), "eq", truth(main.present) * rule.cardinality)
    if rule.cardinality == 0:
        return
    lengths = [out.allowed_lengths.get(x, (out.placements[x].window.length,)) for x in rule.members]
    sat.confine(main.length, Domain.from_ranges(pair for own in lengths for pair in own).ranges, main.present)
    if rule.cardinality == 1 and main.present == TRUE and not any(member.length.pairs for member in members):
        # One equation bounds the length before the member is chosen, and the LP can use it.
        chosen = weighted_sum((member.length.constant, truth(member.present)) for member in members)
        sat.compare(main.length, "eq", chosen)
        members = [member._replace(length=main.length) for member in members]
    for member in members:
        _coincide(out, main, member, member.guards)


def _span(out: Context, main: Placement, members: list[Placement]) -> None:
    sat = out.sat
    sat.compare(truth(main.present), "eq", truth(sat.any_of(member.present for member in members)))
    if not members:
        return
    for member in members:
        sat.compare(main.start, "le", member.start, member.guards)
        sat.compare(member.finish, "le", main.end, member.guards)
    # An absent member counts with a time that cannot decide the result.
    late = constant(max(member.window.start[1] for member in members))
    starts = [sat.choice(member.present, member.start, late) for member in members]
    ends = [sat.choice(member.present, member.finish, constant(0)) for member in members]
    sat.compare(main.start, "eq", arithmetic.minimum(sat, starts), main.guards)
    sat.compare(main.end, "eq", arithmetic.maximum(sat, ends), main.guards)
