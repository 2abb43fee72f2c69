"""Small domains for the variables that stand for terms. Solvers store each value of a domain."""

from math import gcd

from sched_model.lowering.target.algebra import CONSTRUCTORS, Var, add, bounds, mul
from schedport_xcsp.bounds import EITHER, Bounds, meet
from schedport_xcsp.domains import Domain
from schedport_xcsp.linear import linear_form
from schedport_xcsp.terms import Op, Term

_WIDE_DOMAIN = 100_000


def possible_values(term: Term) -> Domain:
    """Return the term's range, or just its values where they are far fewer."""
    lo, hi = _range_of(term)
    match term:
        case Var():
            return term.domain
        case Op("mul", (switch, int())) if bounds(switch) == EITHER:
            return Domain.of([lo, hi])
    if hi - lo <= _WIDE_DOMAIN:
        return Domain(((lo, hi),))
    # An `absent_value` such as INTERVAL_MAX would make a domain that no solver can hold.
    return Domain.from_ranges(meet(outcome, (lo, hi)) for outcome in _outcomes(term))


def factored(term: Term) -> tuple[Term, int]:
    """Take a common factor out of a maximum or a minimum, whose variable then has a far smaller domain."""
    if not (isinstance(term, Op) and term.name in ("max", "min")):
        return term, 1
    sums = [linear_form(arg) for arg in term.args]
    factor = gcd(*[number for weights, constant in sums for number in (*weights.values(), constant)])
    if factor < 2:
        return term, 1
    args = [add(*[mul(x, w // factor) for x, w in weights.items()], k // factor) for weights, k in sums]
    return CONSTRUCTORS[term.name](*args), factor


def _range_of(term: Term) -> Bounds:
    """A maximum of a falling and a rising line, such as a penalty for earliness or lateness, has a floor."""
    lo, hi = bounds(term)
    if isinstance(term, Op) and term.name == "max" and len(term.args) == 2:
        (first, b), (second, d) = map(linear_form, term.args)
        if len(first) == 1 and first.keys() == second.keys():
            (a,), (c,) = first.values(), second.values()
            if a * c < 0:
                lo = max(lo, (abs(c) * b + abs(a) * d) // (abs(a) + abs(c)))
    return lo, hi


def _outcomes(term: Term) -> list[Bounds]:
    match term:
        case Op("if", (_, *args)) | Op("min" | "max", (*args,)):
            return [outcome for arg in args for outcome in _outcomes(arg)]
    return [bounds(term)]
