"""Constraints that connect positions in a list with values."""

from collections.abc import Iterator
from typing import Literal

from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain
from schedport_xcsp.errors import FormatError, Unsupported
from schedport_xcsp.reader.elements.languages import any_of
from schedport_xcsp.reader.parts import Parts
from schedport_xcsp.terms import Term, op

_RANKS = ("any", "first", "last")


def _kind_and_terms(parts: Parts) -> tuple[Literal["minimum", "maximum"], c.Terms]:
    if not (terms := parts.terms("list")):
        raise FormatError(f"<{parts.node.tag}> of an empty list has no value")
    return "minimum" if parts.node.tag.startswith("minimum") else "maximum", terms


def extremum(parts: Parts) -> Iterator[c.Constraint]:
    kind, terms = _kind_and_terms(parts)
    start = parts.number("startIndex", on="list")
    if parts.has("index"):
        rank = parts.choice("rank", _RANKS, "any", on="index")
        yield c.ExtremumArg(kind, terms, c.Condition("eq", parts.term("index")), rank, start)
    if parts.has("condition") or not parts.has("index"):
        yield c.Extremum(kind, terms, parts.condition())


def extremum_arg(parts: Parts) -> Iterator[c.Constraint]:
    rank, start = parts.choice("rank", _RANKS, "any"), parts.number("startIndex", on="list")
    yield c.ExtremumArg(*_kind_and_terms(parts), parts.condition(), rank, start)


def element(parts: Parts) -> Iterator[c.Constraint]:
    condition = c.Condition("eq", parts.term("value")) if parts.has("value") else parts.condition()
    if parts.has("matrix"):
        row, column = parts.terms("index", like=range(2))
        starts = [parts.number(name, on="matrix") for name in ("startRowIndex", "startColIndex")]
        yield c.MatrixElement(parts.matrix(), row, column, condition, *starts)
        return
    terms, start = parts.terms("list"), parts.number("startIndex", on="list")
    if parts.has("index"):
        rank = parts.choice("rank", _RANKS, "any", on="index")
        yield c.Element(terms, parts.term("index"), condition, rank, start)
    elif flag := parts.attribute("reifiedBy", ""):
        yield _reified_membership(parts.scope.term(flag), terms, condition)
    else:
        yield c.Element(terms, None, condition)


def _reified_membership(flag: Term, terms: c.Terms, condition: c.Condition) -> c.Constraint:
    """Reification is outside XCSP3-core, but PyCSP3 writes this one form for `Exist`."""
    relation, operand = condition
    if isinstance(operand, Domain):
        raise Unsupported("a reified <element> with a set in its condition is not supported")
    return c.Intension(op("eq", flag, any_of([op(relation, term, operand) for term in terms])))


def channel(parts: Parts) -> Iterator[c.Constraint]:
    first, start = parts.terms("list"), parts.number("startIndex", on="list")
    if parts.has("value"):
        yield c.ChannelValue(first, parts.term("value"), start)
    elif parts.count("list") > 1:
        yield c.Channel(first, parts.terms("list", 1), start, parts.number("startIndex", "list", 1))
    else:
        yield c.Channel(first, first, start, start)


def circuit(parts: Parts) -> Iterator[c.Constraint]:
    # PyCSP3 puts the attribute on the constraint, and the specification puts it on the list.
    start = parts.number("startIndex", on="list") or parts.number("startIndex")
    yield c.Circuit(parts.terms("list"), parts.term("size") if parts.has("size") else None, start)
