"""Terms as linear expressions, the form in which solver programs recognise structure."""

from typing import NamedTuple

from schedport_xcsp.terms import Op, Term


class Linear(NamedTuple):
    """`constant + sum(weight * atom)`. An atom is a variable, or a nonlinear term. No weight is 0."""

    weights: dict[Term, int]
    constant: int = 0


def linear(term: Term) -> Linear:
    weights: dict[Term, int] = {}
    constant = _collect(term, 1, weights)
    return Linear({atom: weight for atom, weight in weights.items() if weight}, constant)


def _collect(term: Term, factor: int, weights: dict[Term, int]) -> int:
    """Add `factor * term` to the weights, and return its constant part."""
    match term:
        case int():
            return factor * term
        case Op("add", args):
            return sum([_collect(arg, factor, weights) for arg in args])
        case Op("sub", (left, right)):
            return _collect(left, factor, weights) + _collect(right, -factor, weights)
        case Op("neg", (inner,)):
            return _collect(inner, -factor, weights)
        case Op("mul", (int(scale), inner)) | Op("mul", (inner, int(scale))):
            return _collect(inner, factor * scale, weights)
    weights[term] = weights.get(term, 0) + factor
    return 0
