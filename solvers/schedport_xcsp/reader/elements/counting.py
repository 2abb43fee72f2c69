"""Constraints that add or count."""

from collections.abc import Iterator

from schedport_xcsp import constraints as c
from schedport_xcsp.reader.notation import parse_domain
from schedport_xcsp.reader.parts import Parts


def weighted_sum(parts: Parts) -> Iterator[c.Constraint]:
    terms = parts.terms("list")
    yield c.Sum(terms, parts.coefficients(terms), parts.condition())


def count(parts: Parts) -> Iterator[c.Constraint]:
    yield c.Count(parts.terms("list"), parts.terms("values"), parts.condition())


def n_values(parts: Parts) -> Iterator[c.Constraint]:
    yield c.NValues(parts.terms("list"), parts.condition(), parts.excepted())


def cardinality(parts: Parts) -> Iterator[c.Constraint]:
    scope = parts.scope
    occurs = tuple(
        parse_domain(word) if ".." in word else scope.term(word) for word in scope.words(parts.text("occurs"))
    )
    values = parts.terms("values")
    parts.check_length("occurs", occurs, values)
    yield c.Cardinality(parts.terms("list"), values, occurs, parts.flag("closed", False, on="values"))
