"""Constraints that compare their terms with one another."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain
from schedport_xcsp.errors import FormatError, Unsupported
from schedport_xcsp.reader.elements.languages import any_of
from schedport_xcsp.reader.notation import tuples
from schedport_xcsp.reader.parts import Parts
from schedport_xcsp.terms import Term, op

_CASES = {"increasing": "le", "strictlyIncreasing": "lt", "decreasing": "ge", "strictlyDecreasing": "gt"}


def _columns(rows: tuple[c.Terms, ...]) -> tuple[c.Terms, ...]:
    return tuple(zip(*rows, strict=True))


def _excepted_tuples(parts: Parts, like: c.Terms) -> tuple[tuple[int, ...], ...]:
    rows = tuples(parts.text("except")) if parts.has("except") else []
    for row in rows:
        parts.check_length("except", row, like)
    return tuple(tuple(map(parts.scope.value, row)) for row in rows)


def all_different(parts: Parts) -> Iterator[c.Constraint]:
    if parts.has("matrix"):
        rows, excepted = parts.matrix(), parts.excepted()
        yield from (c.AllDifferent(line, excepted) for line in (*rows, *_columns(rows)))
    elif len(lists := parts.lists()) > 1:
        yield c.AllDifferentLists(lists, _excepted_tuples(parts, lists[0]))
    else:
        yield c.AllDifferent(lists[0], parts.excepted())


def all_equal(parts: Parts) -> Iterator[c.Constraint]:
    if len(lists := parts.lists()) == 1:
        yield c.AllEqual(lists[0], parts.excepted())
    elif excepted := _excepted_tuples(parts, lists[0]):
        parts.scope.spend(len(lists) ** 2 * len(lists[0]) * (len(excepted) + 1) * 3)
        for pair in combinations(lists, 2):
            exempt = [_same(terms, row) for terms in pair for row in excepted]
            yield c.Intension(any_of([_same(*pair), *exempt]))
    else:
        yield from map(c.AllEqual, _columns(lists))


def _same(one: c.Terms, other: c.Terms) -> Term:
    tests = [op("eq", *pair) for pair in zip(one, other, strict=True)]
    return op("and", *tests) if len(tests) > 1 else tests[0]


def _order(parts: Parts) -> Any:
    if not parts.has("operator") and (case := parts.attribute("case", "")) in _CASES:
        return _CASES[case]
    if (word := parts.text("operator").strip()) not in _CASES.values():
        raise FormatError(f"the operator of <{parts.node.tag}> is {word[:40]!r}, not lt, le, ge or gt")
    return word


def ordered(parts: Parts) -> Iterator[c.Constraint]:
    terms = parts.terms("list")
    steps = terms[1:]
    lengths = parts.terms("lengths") if parts.has("lengths") else (0,) * len(steps)
    if len(lengths) == len(terms):  # PyCSP3 allows a length for the last term, where it has no effect
        lengths = lengths[:-1]
    parts.check_length("lengths", lengths, steps)
    yield c.Ordered(terms, _order(parts), lengths)


def lex(parts: Parts) -> Iterator[c.Constraint]:
    if parts.has("matrix"):
        rows = parts.matrix()
        yield from (c.Lex(lists, _order(parts)) for lists in (rows, _columns(rows)))
    else:
        yield c.Lex(parts.lists(), _order(parts))


def precedence(parts: Parts) -> Iterator[c.Constraint]:
    terms = parts.terms("list")
    values = parts.values("values") if parts.has("values") else _domain_values(parts, terms)
    if len(set(values)) != len(values):
        raise FormatError("<precedence> lists a value twice")
    yield c.Precedence(terms, values, parts.flag("covered", False, on="values"))


def _domain_values(parts: Parts, terms: c.Terms) -> tuple[int, ...]:
    domains = [parts.scope.variables[term] for term in terms if isinstance(term, str)]
    if len(domains) != len(terms):
        raise Unsupported("a <precedence> without <values> takes only variables")
    union = Domain.from_ranges(pair for domain in set(domains) for pair in domain.ranges)
    parts.scope.spend(union.size)
    return tuple(union)
