"""Constraints that list what is allowed: tables, automata and decision diagrams."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from schedport_solvers.cpsat import ranges
from schedport_solvers.cpsat.affine import TRUE, Affine, Literal, texts
from schedport_solvers.cpsat.constraints.dispatch import post
from schedport_solvers.cpsat.encoder import Encoder
from schedport_solvers.cpsat.model import SatModel
from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain


@post.register
def _instantiation(constraint: c.Instantiation, encoder: Encoder) -> None:
    for x, value in zip(encoder.values(constraint.terms), constraint.values, strict=True):
        encoder.model.compare(x, "eq", value)


@post.register
def _extension(constraint: c.Extension, encoder: Encoder) -> None:
    model, columns = encoder.model, encoder.simples(constraint.terms)
    if isinstance(constraint.rows, Domain):
        listed = constraint.rows.ranges
        model.restrict(columns[0], listed if constraint.positive else ranges.complement(listed))
        return
    bounds = [model.bounds(column) for column in columns]
    rows = [
        row
        for row in constraint.rows
        if all(value is None or lo <= value <= hi for value, (lo, hi) in zip(row, bounds, strict=True))
    ]
    if rows and columns and not any(None in row for row in rows):
        cells = [value for row in rows for value in row]
        model.add("table", f"exprs:{texts(columns)} values:{cells} negated:{not constraint.positive}")
        return
    matches = [
        [model.holds(x, "eq", value) for x, value in zip(columns, row, strict=True) if value is not None]
        for row in rows
    ]
    if constraint.positive:
        model.clause([model.all_of(match) for match in matches])
    else:
        for match in matches:
            model.clause([], tuple(match))


@post.register
def _regular(constraint: c.Regular, encoder: Encoder) -> None:
    word = encoder.simples(constraint.terms)
    _accept(encoder.model, word, constraint.transitions, {constraint.start}, set(constraint.finals))


@post.register
def _mdd(constraint: c.Mdd, encoder: Encoder) -> None:
    sources = {source for source, _, _ in constraint.transitions}
    targets = {target for _, _, target in constraint.transitions}
    word = encoder.simples(constraint.terms)
    _accept(encoder.model, word, constraint.transitions, sources - targets, targets - sources)


def _accept(
    model: SatModel,
    word: Sequence[Affine],
    transitions: Sequence[c.Transition],
    starts: set[str],
    finals: Collection[str],
) -> None:
    """Choose one path through the unrolled automaton, which need not be deterministic."""
    leaving: dict[str, list[c.Transition]] = defaultdict(list)
    for transition in dict.fromkeys(transitions):
        leaving[transition[0]].append(transition)
    layers, reached = [], starts
    for lo, hi in map(model.bounds, word):
        layers.append([arc for state in sorted(reached) for arc in leaving[state] if lo <= arc[1] <= hi])
        reached = {target for _, _, target in layers[-1]}
    useful = reached.intersection(finals)
    if not useful:
        model.clause([])
        return
    for layer in reversed(layers):
        layer[:] = [arc for arc in layer if arc[2] in useful]
        useful = {source for source, _, _ in layer}
    arriving = {state: [TRUE] for state in starts}
    for letter, layer in zip(word, layers, strict=True):
        taken = [model.new_literal() for _ in layer]
        model.exactly_one(taken)
        by_value: dict[int, list[Literal]] = defaultdict(list)
        by_source: dict[str, list[Literal]] = defaultdict(list)
        by_target: dict[str, list[Literal]] = defaultdict(list)
        for (source, value, target), literal in zip(layer, taken, strict=True):
            by_source[source].append(literal)
            by_value[value].append(literal)
            by_target[target].append(literal)
        model.restrict(letter, ranges.of(by_value))
        for value, literals in by_value.items():
            model.exactly_one([*literals, ~model.holds(letter, "eq", value)])
        if layer is not layers[0]:
            for state, literals in by_source.items():
                model.exactly_one([*literals, ~model.any_of(arriving[state])])
        arriving = by_target
