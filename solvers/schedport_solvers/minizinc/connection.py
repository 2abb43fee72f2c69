"""Constraints that connect positions in a list with values."""

from collections.abc import Sequence

from schedport_solvers.minizinc.expressions import (
    Expression,
    all_of,
    any_of,
    array,
    compared,
    hull,
    member,
    negation,
    truth,
)
from schedport_solvers.minizinc.model import Model
from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain
from schedport_xcsp.terms import Term, op


def extremum(model: Model, k: c.Extremum) -> None:
    model.post_condition(model.terms.extreme(k.kind[:3], model.terms.numbers(k.terms)), k.condition)


def extremum_arg(model: Model, k: c.ExtremumArg) -> None:
    items, accepts = model.terms.numbers(k.terms), model.tester(k.condition)
    best = model.terms.extreme(k.kind[:3], items)
    name = model.new_variable(best.lo, best.hi, best.text)
    hits = [compared("eq", item, name) for item in items]
    positions = model.terms.numbers(range(k.start_index, k.start_index + len(items)))
    model.post(any_of([all_of([accepts(at), *_ranked(hits, i, k.rank)]) for i, at in enumerate(positions)]))


def _ranked(hits: list[Expression], position: int, rank: c.Rank) -> list[Expression]:
    rivals = {"any": [], "first": hits[:position], "last": hits[position + 1 :]}[rank]
    return [hits[position], *map(negation, rivals)]


def _position(model: Model, index: Term, start: int, size: int) -> Expression | None:
    """Keep the index inside a list, and return it. None says that it cannot be inside."""
    at = model.terms.number(index)
    model.terms.numbers([start, start + size])
    inside = member(at, Domain.between(start, start + size - 1))
    if at.lo < start or at.hi >= start + size:
        model.post(inside)
    return None if inside.text == "false" else at


def _indexed(items: Sequence[Expression], start: int) -> str:
    return f"array1d({start}..{start + len(items) - 1}, {array(items)})"


def element(model: Model, k: c.Element) -> None:
    items, accepts = model.terms.numbers(k.terms), model.tester(k.condition)
    if k.index is None:
        model.post(any_of([accepts(item) for item in items]))
    elif at := _position(model, k.index, k.start_index, len(items)):
        chosen = Expression(f"{_indexed(items, k.start_index)}[{at.text}]", *hull(items))
        model.post(accepts(chosen))
        if k.rank != "any":
            for position, item in enumerate(items, k.start_index):
                allowed = compared("le" if k.rank == "first" else "ge", at, model.terms.number(position))
                model.post(any_of([negation(accepts(item)), allowed]))


def matrix_element(model: Model, k: c.MatrixElement) -> None:
    items = model.terms.numbers(term for row in k.matrix for term in row)
    height, width = len(k.matrix), len(k.matrix[0]) if k.matrix else 0
    row, column = (
        _position(model, k.row, k.start_row, height),
        _position(model, k.column, k.start_column, width),
    )
    if row and column:
        shape = f"{k.start_row}..{k.start_row + height - 1}, {k.start_column}..{k.start_column + width - 1}"
        cell = Expression(f"array2d({shape}, {array(items)})[{row.text}, {column.text}]", *hull(items))
        model.post_condition(cell, k.condition)


def channel(model: Model, k: c.Channel) -> None:
    first, second = model.terms.numbers(k.first), model.terms.numbers(k.second)
    # Gecode's `inverse` takes neither a variable twice nor a negative index.
    if (
        first
        and len({*k.first, *k.second}) == 2 * len(first) == 2 * len(second)
        and min(k.first_start, k.second_start) >= 0
    ):
        for term in k.first:
            _position(model, term, k.second_start, len(second))
        model.post_global("inverse", _indexed(first, k.first_start), _indexed(second, k.second_start))
        return
    for position, term in enumerate(k.first, k.first_start):
        element(model, c.Element(k.second, term, c.Condition("eq", position), start_index=k.second_start))


def channel_value(model: Model, k: c.ChannelValue) -> None:
    _position(model, k.value, k.start_index, len(k.terms))
    for position, term in enumerate(k.terms, k.start_index):
        model.post(model.terms.test(op("iff", op("eq", term, 1), op("eq", k.value, position))))


def circuit(model: Model, k: c.Circuit) -> None:
    nodes = list(enumerate(k.successors, k.start_index))
    if len(nodes) < 2 or not all(_position(model, term, k.start_index, len(nodes)) for _, term in nodes):
        model.post(truth("false"))
        return
    successors = _indexed(model.terms.numbers(k.successors), k.start_index)
    domains = model.instance.variables
    may_loop = any(not isinstance(term, str) or node in domains[term] for node, term in nodes)
    model.post_global("subcircuit" if may_loop or k.start_index < 0 else "circuit", successors)
    visits = [model.terms.test(op("ne", term, node)) for node, term in nodes]
    if may_loop:
        model.post(any_of(visits))
    if k.size is not None:
        model.post_condition(model.terms.count(visits), c.Condition("eq", k.size))
