"""Constraints on one variable. Solvers fail on, or ignore, one that no value satisfies."""

from schedport_xcsp.bounds import FALSE, TRUE, Bounds
from schedport_xcsp.constraints import Constraint, Extension, Intension
from schedport_xcsp.domains import Domain
from schedport_xcsp.rewrites.formulas import normal
from schedport_xcsp.terms import Term, op

_MOST_STEPS = 20_000


class _Slice:
    """A scope in which a term that is in normal form already can be sized, with no variable added."""

    def __init__(self, name: str, lo: int, hi: int) -> None:
        self.domains = {name: Domain(((lo, hi),))}

    def require(self, formula: Term) -> None:
        raise AssertionError("the normal form needs no side condition")

    def variable(self, term: Term, within: Bounds | None = None) -> str:
        raise AssertionError("the normal form needs no new variable")


def satisfying_values(predicate: Term, name: str, domain: Domain) -> Domain | None:
    """Halve the domain until the predicate is decided on each part. Return None when that takes too long."""
    pending = list(domain.ranges)
    kept: list[Bounds] = []
    for _ in range(_MOST_STEPS):
        if not pending:
            return Domain.from_ranges(kept)
        lo, hi = pending.pop()
        outcome = normal(predicate, _Slice(name, lo, hi))[1]
        if outcome == TRUE:
            kept.append((lo, hi))
        elif outcome != FALSE:
            pending += [(lo, (lo + hi) // 2), ((lo + hi) // 2 + 1, hi)]
    return None


def within(domain: Domain, values: Domain, inside: bool = True) -> Domain:
    """Return the part of the domain that is inside the values, or else outside them."""
    ranges = values.ranges
    if not inside:
        starts, ends = [domain.lo, *(hi + 1 for _, hi in ranges)], [*(lo - 1 for lo, _ in ranges), domain.hi]
        ranges = tuple(zip(starts, ends, strict=True))
    return domain & Domain.from_ranges(ranges)


def restriction(name: str, values: Domain, domain: Domain) -> list[Constraint]:
    """Return the simplest constraints that keep the variable to these values of its domain."""
    lo, hi = values.lo, values.hi
    if lo == hi:
        return [Intension(op("eq", name, lo))]
    if within(domain, Domain.between(lo, hi)) != values:
        lost = within(domain, values, inside=False)
        if lost.size == 1:
            return [Intension(op("ne", name, lost.lo))]
        return [Extension((name,), values) if values.size <= lost.size else Extension((name,), lost, False)]
    sides = [("ge", lo, domain.lo), ("le", hi, domain.hi)]
    return [Intension(op(operator, name, end)) for operator, end, old in sides if end != old]
