"""Constraints that add up or count."""

from schedport_solvers.cpsat import arithmetic, ranges
from schedport_solvers.cpsat.affine import count, truth, weighted_sum
from schedport_solvers.cpsat.constraints.dispatch import post
from schedport_solvers.cpsat.encoder import Encoder
from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain


@post.register
def _sum(constraint: c.Sum, encoder: Encoder) -> None:
    products = encoder.products(constraint.terms, constraint.coefficients)
    encoder.meet(weighted_sum((1, product) for product in products), constraint.condition)


@post.register
def _count(constraint: c.Count, encoder: Encoder) -> None:
    model, wanted = encoder.model, encoder.values(constraint.values)
    numbers = ranges.of(value.constant for value in wanted if not value.pairs)
    hits = [
        model.any_of([model.member(x, numbers), *(model.holds(x, "eq", y) for y in wanted if y.pairs)])
        for x in encoder.values(constraint.terms)
    ]
    encoder.meet(count(hits), constraint.condition)


@post.register
def _n_values(constraint: c.NValues, encoder: Encoder) -> None:
    number = arithmetic.distinct_values(encoder.model, encoder.values(constraint.terms), constraint.excepted)
    encoder.meet(number, constraint.condition)


@post.register
def _cardinality(constraint: c.Cardinality, encoder: Encoder) -> None:
    model, terms = encoder.model, encoder.values(constraint.terms)
    hits = [[model.holds(x, "eq", value) for x in terms] for value in encoder.values(constraint.values)]
    for row, occurs in zip(hits, constraint.occurs, strict=True):
        encoder.meet(count(row), c.Condition("in" if isinstance(occurs, Domain) else "eq", occurs))
    for position in range(len(terms) if constraint.closed else 0):
        model.clause([row[position] for row in hits])


@post.register
def _bin_packing(constraint: c.BinPacking, encoder: Encoder) -> None:
    model, bins = encoder.model, encoder.simples(constraint.bins)
    if constraint.condition is None:
        conditions = dict(enumerate(constraint.conditions))
    else:
        conditions = {number: constraint.condition for x in bins for number in model.values(x)}
    for number, condition in conditions.items():
        inside = [model.holds(x, "eq", number) for x in bins]
        load = weighted_sum(zip(constraint.sizes, map(truth, inside), strict=True))
        encoder.meet(load, condition, () if constraint.condition is None else (model.any_of(inside),))
