"""Constraints that link positions with values: extrema, elements, channels and circuits."""

from collections.abc import Sequence

from schedport_solvers.cpsat import arithmetic
from schedport_solvers.cpsat.affine import FALSE, Affine, Literal, constant, count, texts, truth
from schedport_solvers.cpsat.constraints.dispatch import post
from schedport_solvers.cpsat.encoder import Encoder
from schedport_solvers.cpsat.model import SatModel
from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain


def _extremum_of(constraint: c.Extremum | c.ExtremumArg, encoder: Encoder) -> Affine:
    aggregate = arithmetic.maximum if constraint.kind == "maximum" else arithmetic.minimum
    return aggregate(encoder.model, encoder.values(constraint.terms))


def _ranked(model: SatModel, hits: list[Literal], rank: c.Rank) -> list[Literal]:
    """Keep only the first or the last of the literals that hold."""
    if rank == "any":
        return hits
    if rank == "last":
        return _ranked(model, hits[::-1], "first")[::-1]
    firsts, seen = [], FALSE
    for hit in hits:
        firsts.append(model.all_of([hit, ~seen]))
        seen = model.any_of([hit, seen])
    return firsts


def _positions(model: SatModel, index: Affine, length: int) -> list[Literal]:
    """Keep the index in `range(length)`, and return a literal for each of its values."""
    literals = [model.holds(index, "eq", position) for position in range(length)]
    model.restrict(index, ((0, length - 1),) if length else ())
    model.exactly_one(literals)
    return literals


def element(model: SatModel, cells: Sequence[Affine], index: Affine) -> Affine:
    """Keep the index in range, and return its cell. Each has at most one variable."""
    model.restrict(index, ((0, len(cells) - 1),) if cells else ())
    if not cells:
        return constant(0)
    result = model.new_variable(Domain.from_ranges(map(model.bounds, cells)).ranges)
    model.add("element", f"linear_index{index.text()} linear_target{result.text()} exprs:{texts(cells)}")
    return result


@post.register
def _extremum(constraint: c.Extremum, encoder: Encoder) -> None:
    if constraint.condition.operator in (("le", "lt") if constraint.kind == "maximum" else ("ge", "gt")):
        for x in encoder.values(constraint.terms):
            encoder.meet(encoder.model.shortened(x), constraint.condition)
    else:
        encoder.meet(_extremum_of(constraint, encoder), constraint.condition)


@post.register
def _extremum_arg(constraint: c.ExtremumArg, encoder: Encoder) -> None:
    model = encoder.model
    best = _extremum_of(constraint, encoder)
    hits = _ranked(
        model, [model.holds(x, "eq", best) for x in encoder.values(constraint.terms)], constraint.rank
    )
    model.clause(
        model.all_of([hit, encoder.meets(constant(position), constraint.condition)])
        for position, hit in enumerate(hits, constraint.start_index)
    )


@post.register
def _element(constraint: c.Element, encoder: Encoder) -> None:
    model, cells = encoder.model, encoder.simples(constraint.terms)
    if constraint.index is None:
        model.clause([encoder.meets(cell, constraint.condition) for cell in cells])
        return
    index = model.simple(encoder.value(constraint.index) - constraint.start_index)
    if constraint.rank == "any" and constraint.condition.operator == "eq":
        encoder.meet(element(model, cells, index), constraint.condition)
        return
    if constraint.rank == "any":  # on start times, each cell becomes a precedence under its literal
        for chosen, cell in zip(_positions(model, index, len(cells)), cells, strict=True):
            encoder.meet(cell, constraint.condition, (chosen,))
        return
    hits = _ranked(model, [encoder.meets(cell, constraint.condition) for cell in cells], constraint.rank)
    for chosen, hit in zip(_positions(model, index, len(cells)), hits, strict=True):
        model.clause([hit], (chosen,))


@post.register
def _matrix_element(constraint: c.MatrixElement, encoder: Encoder) -> None:
    model, matrix = encoder.model, [encoder.simples(row) for row in constraint.matrix]
    rows = _positions(model, encoder.value(constraint.row) - constraint.start_row, len(matrix))
    width = len(matrix[0]) if matrix else 0
    columns = _positions(model, encoder.value(constraint.column) - constraint.start_column, width)
    for row, cells in zip(rows, matrix, strict=True):
        for column, cell in zip(columns, cells, strict=True):
            encoder.meet(cell, constraint.condition, (row, column))


@post.register
def _channel(constraint: c.Channel, encoder: Encoder) -> None:
    model, first, second = encoder.model, encoder.values(constraint.first), encoder.values(constraint.second)
    for i, x in enumerate(first, constraint.first_start):
        for y, points in zip(
            second, _positions(model, x - constraint.second_start, len(second)), strict=True
        ):
            back = model.holds(y, "eq", i)
            model.clause([back], (points,))
            if len(first) == len(second):
                model.clause([points], (back,))


@post.register
def _channel_value(constraint: c.ChannelValue, encoder: Encoder) -> None:
    model, flags = encoder.model, encoder.values(constraint.terms)
    chosen = _positions(model, encoder.value(constraint.value) - constraint.start_index, len(flags))
    for flag, literal in zip(flags, chosen, strict=True):
        model.compare(truth(model.holds(flag, "eq", 1)), "eq", truth(literal))


@post.register
def _circuit(constraint: c.Circuit, encoder: Encoder) -> None:
    model, successors = encoder.model, encoder.simples(constraint.successors)
    rows = [_positions(model, x - constraint.start_index, len(successors)) for x in successors]
    arcs = [(i, j, arc) for i, row in enumerate(rows) for j, arc in enumerate(row) if arc != FALSE or i == j]
    visited = count(~row[i] for i, row in enumerate(rows))
    model.compare(visited, "ge", 2)
    if constraint.size is not None:
        model.compare(visited, "eq", encoder.value(constraint.size))
    model.circuit(arcs)
