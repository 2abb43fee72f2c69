"""Weighted sums as constant multiples of distinct variables."""

from collections.abc import Iterable

from schedport_xcsp.bounds import Bounds, times, total
from schedport_xcsp.linear import linear_sum
from schedport_xcsp.rewrites.draft import Draft
from schedport_xcsp.terms import Term, op


def weighted_variables(draft: Draft, products: Iterable[tuple[Term, Term]]) -> tuple[dict[str, int], int]:
    """Return the variables' coefficients, none of them zero, and the constant part."""
    form = linear_sum((a, x) if isinstance(a, int) else (1, op("mul", a, x)) for a, x in products)
    weights: dict[str, int] = {}
    for part, weight in form.weights.items():
        name = draft.variable(part)
        weights[name] = weights.get(name, 0) + weight
    return {name: weight for name, weight in weights.items() if weight}, form.constant


def linear_span(draft: Draft, weights: dict[str, int]) -> Bounds:
    return total([times(draft.span(name), (weight, weight)) for name, weight in weights.items()])
