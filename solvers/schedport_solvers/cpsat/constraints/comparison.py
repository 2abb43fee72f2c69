"""Constraints that compare terms with one another."""

from itertools import combinations, pairwise

from schedport_solvers.cpsat import ranges
from schedport_solvers.cpsat.affine import FALSE, TRUE, Literal, texts
from schedport_solvers.cpsat.constraints.dispatch import post
from schedport_solvers.cpsat.encoder import Encoder
from schedport_xcsp import constraints as c


@post.register
def _all_different(constraint: c.AllDifferent, encoder: Encoder) -> None:
    model, terms = encoder.model, encoder.simples(constraint.terms)
    if not constraint.excepted:
        model.add("all_diff", f"exprs:{texts(terms)}")
    elif all(hi - lo <= 4 * len(terms) for lo, hi in map(model.bounds, terms)):
        for value in sorted({value for x in terms for value in model.values(x)} - set(constraint.excepted)):
            model.at_most_one([model.holds(x, "eq", value) for x in terms])
    else:
        for x, y in combinations(terms, 2):
            model.compare(x, "ne", y, (~model.member(x, ranges.of(constraint.excepted)),))


@post.register
def _all_different_lists(constraint: c.AllDifferentLists, encoder: Encoder) -> None:
    model = encoder.model
    for first, second in combinations(map(encoder.values, constraint.lists), 2):
        excused = [
            model.all_of([model.holds(x, "eq", value) for x, value in zip(first, row, strict=True)])
            for row in constraint.excepted
        ]
        model.clause([*excused, *(model.holds(x, "ne", y) for x, y in zip(first, second, strict=True))])


@post.register
def _all_equal(constraint: c.AllEqual, encoder: Encoder) -> None:
    model, terms = encoder.model, encoder.values(constraint.terms)
    counted = ranges.complement(ranges.of(constraint.excepted))
    for x, y in combinations(terms, 2) if constraint.excepted else pairwise(terms):
        model.compare(x, "eq", y, (model.member(x, counted), model.member(y, counted)))


@post.register
def _ordered(constraint: c.Ordered, encoder: Encoder) -> None:
    model, lengths = encoder.model, encoder.values(constraint.lengths)
    for (x, y), length in zip(pairwise(encoder.values(constraint.terms)), lengths, strict=False):
        model.compare(model.shortened(x + length), constraint.operator, y)


@post.register
def _lex(constraint: c.Lex, encoder: Encoder) -> None:
    model, lists = encoder.model, [encoder.values(terms) for terms in constraint.lists]
    for smaller, larger in pairwise(lists if constraint.operator in ("lt", "le") else lists[::-1]):
        tied: Literal = TRUE
        for x, y in zip(smaller, larger, strict=True):
            model.compare(x, "le", y, (tied,))
            tied = model.all_of([tied, model.holds(x, "ge", y)])
        if constraint.operator in ("lt", "gt"):
            model.clause([~tied])


@post.register
def _precedence(constraint: c.Precedence, encoder: Encoder) -> None:
    model, terms = encoder.model, encoder.simples(constraint.terms)
    for earlier, later in pairwise(constraint.values):
        seen: Literal = FALSE
        for x in terms:
            model.clause([seen], (model.holds(x, "eq", later),))
            seen = model.any_of([seen, model.holds(x, "eq", earlier)])
    for value in constraint.values if constraint.covered else ():
        model.clause([model.holds(x, "eq", value) for x in terms])
