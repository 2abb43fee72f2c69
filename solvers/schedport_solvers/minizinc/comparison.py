"""Constraints that compare or count their terms."""

from collections.abc import Sequence
from itertools import combinations, pairwise

from schedport_solvers.minizinc.expressions import (
    Expression,
    all_of,
    any_of,
    clipped,
    compared,
    hull,
    member,
    negation,
    set_text,
    truth,
)
from schedport_solvers.minizinc.model import Model
from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain
from schedport_xcsp.terms import op

_WIDEST = 2000


def _is_narrow(items: Sequence[Expression]) -> bool:
    """MiniZinc decomposes several globals value by value, which only a narrow range can bear."""
    return bool(items) and hull(items)[1] - hull(items)[0] <= _WIDEST


def _pairs(relation: str, one: Sequence[Expression], other: Sequence[Expression]) -> list[Expression]:
    return [compared(relation, a, b) for a, b in zip(one, other, strict=True)]


def _among(item: Expression, values: Sequence[int]) -> list[Expression]:
    return [member(item, Domain.of(values))] if values else []


def intension(model: Model, k: c.Intension) -> None:
    model.post(model.terms.test(k.predicate))


def instantiation(model: Model, k: c.Instantiation) -> None:
    for item, value in zip(model.terms.numbers(k.terms), k.values, strict=True):
        model.post(compared("eq", item, model.terms.number(value)))


def all_different(model: Model, k: c.AllDifferent) -> None:
    if len(items := model.terms.numbers(k.terms)) < 2:
        return
    excepted = clipped(Domain.of(k.excepted), *hull(items))
    if not excepted.ranges:
        model.post_global("all_different", items)
    elif _is_narrow(items):
        model.post_global("alldifferent_except", items, set_text(excepted))
    else:
        for a, b in combinations(items, 2):
            model.post(any_of([compared("ne", a, b), member(a, excepted)]))


def all_different_lists(model: Model, k: c.AllDifferentLists) -> None:
    excepted = [model.terms.numbers(row) for row in k.excepted]
    for one, other in combinations([model.terms.numbers(terms) for terms in k.lists], 2):
        model.post(any_of([*_pairs("ne", one, other), *[all_of(_pairs("eq", one, row)) for row in excepted]]))


def all_equal(model: Model, k: c.AllEqual) -> None:
    items = model.terms.numbers(k.terms)
    for a, b in combinations(items, 2) if k.excepted else pairwise(items):
        model.post(any_of([compared("eq", a, b), *_among(a, k.excepted), *_among(b, k.excepted)]))


def ordered(model: Model, k: c.Ordered) -> None:
    items = model.terms.numbers(k.terms)
    for (a, b), length in zip(pairwise(items), k.lengths, strict=False):
        model.post(
            compared(k.operator, model.terms.total([a, model.terms.number(length)]) if length else a, b)
        )


def lex(model: Model, k: c.Lex) -> None:
    lists = [model.terms.numbers(terms) for terms in k.lists]
    strict = k.operator in ("lt", "gt")
    for lower, higher in pairwise(lists if k.operator in ("lt", "le") else lists[::-1]):
        if lower:
            model.post_global("lex_less" if strict else "lex_lesseq", lower, higher)
        elif strict:
            model.post(truth("false"))


def precedence(model: Model, k: c.Precedence) -> None:
    items, values = model.terms.numbers(k.terms), model.terms.numbers(k.values)
    if items:
        for earlier, later in pairwise(values):
            model.post_global("value_precede", earlier.text, later.text, items)
    if k.covered and values:
        model.post(any_of([compared("eq", item, values[-1]) for item in items]))


def weighted(model: Model, coefficients: c.Terms, terms: c.Terms) -> list[Expression]:
    pairs = zip(model.terms.numbers(coefficients), model.terms.numbers(terms), strict=True)
    return [model.terms.product(coefficient, item) for coefficient, item in pairs]


def weighted_sum(model: Model, k: c.Sum) -> None:
    model.post_condition(model.terms.total(weighted(model, k.coefficients, k.terms)), k.condition)


def _occurrences(model: Model, terms: c.Terms, values: c.Terms) -> Expression:
    model.terms.numbers(values)  # guards their divisors, even when there is no term
    if len(values) == 1:
        return model.terms.count([model.terms.test(op("eq", term, values[0])) for term in terms])
    return model.terms.count([model.terms.test(op("in", term, op("set", *values))) for term in terms])


def count(model: Model, k: c.Count) -> None:
    model.post_condition(_occurrences(model, k.terms, k.values), k.condition)


def distinct_values(model: Model, items: Sequence[Expression], excepted: Sequence[int] = ()) -> Expression:
    if _is_narrow(items) and not excepted:
        number = model.new_variable(1, len(items))
        model.post_global("nvalue", number.text, items)
        return number
    repeats = [
        any_of([*_among(item, excepted), *[compared("eq", item, earlier) for earlier in items[:position]]])
        for position, item in enumerate(items)
    ]
    return model.terms.count([negation(repeat) for repeat in repeats])


def n_values(model: Model, k: c.NValues) -> None:
    model.post_condition(distinct_values(model, model.terms.numbers(k.terms), k.excepted), k.condition)


def cardinality(model: Model, k: c.Cardinality) -> None:
    items = model.terms.numbers(k.terms)
    counts = [occurs for occurs in k.occurs if not isinstance(occurs, Domain)]
    constants = {value for value in k.values if isinstance(value, int)}
    if _is_narrow(items) and k.values and len(constants) == len(counts) == len(k.values):
        model.post_global(
            "global_cardinality", items, model.terms.numbers(k.values), model.terms.numbers(counts)
        )
    else:
        for value, occurs in zip(k.values, k.occurs, strict=True):
            condition = c.Condition("in" if isinstance(occurs, Domain) else "eq", occurs)
            model.post_condition(_occurrences(model, k.terms, (value,)), condition)
    if k.closed:
        for term in k.terms:
            model.post(model.terms.test(op("in", term, op("set", *k.values))))
