"""Weighted sums as constant multiples of distinct variables."""

from collections.abc import Iterable
from math import prod

from schedport_xcsp.rewrites.draft import Draft
from schedport_xcsp.spans import Span, times, total
from schedport_xcsp.terms import Op, Term, op


def linear_form(draft: Draft, products: Iterable[tuple[Term, Term]]) -> tuple[dict[str, int], int]:
    """Return the variables' coefficients, none of them zero, and the constant part."""
    weights: dict[str, int] = {}
    constant = 0
    pending = [(a, x) if isinstance(a, int) else (1, op("mul", a, x)) for a, x in products][::-1]
    while pending:
        weight, term = pending.pop()
        match term:
            case int():
                constant += weight * term
            case Op("add", args):
                pending += [(weight, arg) for arg in reversed(args)]
            case Op("sub", (a, b)):
                pending += [(-weight, b), (weight, a)]
            case Op("neg", (a,)):
                pending.append((-weight, a))
            case Op("mul", args) if any(isinstance(arg, int) for arg in args):
                factors = [arg for arg in args if not isinstance(arg, int)]
                rest = op("mul", *factors) if len(factors) > 1 else (*factors, 1)[0]
                pending.append((weight * prod(arg for arg in args if isinstance(arg, int)), rest))
            case _ if weight:
                name = draft.variable(term)
                weights[name] = weights.get(name, 0) + weight
    return {name: weight for name, weight in weights.items() if weight}, constant


def linear_span(draft: Draft, weights: dict[str, int]) -> Span:
    return total([times(draft.span(name), (weight, weight)) for name, weight in weights.items()])
