"""Constraints that list what they allow: tables, automata and decision diagrams."""

from collections.abc import Iterator

from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain
from schedport_xcsp.errors import FormatError, Unsupported
from schedport_xcsp.reader.notation import tuple_bodies
from schedport_xcsp.reader.parts import Parts
from schedport_xcsp.reader.scope import Scope
from schedport_xcsp.terms import Op, Term, op


class _Cells(dict[str, int | None]):
    """A table repeats few values many times, so each is parsed once."""

    def __init__(self, scope: Scope) -> None:
        self._scope = scope

    def __missing__(self, cell: str) -> int | None:
        if "{" in cell or ".." in cell:
            raise Unsupported("a table with sets or ranges in its tuples is not in XCSP3-core")
        value = self[cell] = None if cell.strip() == "*" else self._scope.value(cell.strip())
        return value


def extension(parts: Parts) -> Iterator[c.Constraint]:
    if kind := parts.attribute("type", ""):
        raise Unsupported(f"an <extension> of type {kind[:40]!r} is not in XCSP3-core")
    terms, positive = parts.terms("list"), not parts.has("conflicts")
    if not terms:
        raise FormatError("<extension> has no variable")
    key = parts.text("supports" if positive else "conflicts"), len(terms)
    if key not in parts.cache:
        parts.cache[key] = _table(*key, parts.scope)
    rows = parts.cache[key]
    yield c.Extension(terms, Domain(()), not positive) if rows is None else c.Extension(terms, rows, positive)


def _table(text: str, arity: int, scope: Scope) -> tuple[tuple[int | None, ...], ...] | Domain | None:
    """Return None for a unary table with a star, which no `Domain` can hold."""
    if arity == 1 and "(" not in text:
        return None if "*" in text.split() else scope.value_set(text)
    value_of = _Cells(scope).__getitem__
    rows = tuple([tuple(map(value_of, body.split(","))) for body in tuple_bodies(text)])
    if wrong := set(map(len, rows)) - {arity}:
        raise FormatError(f"a tuple has {wrong.pop()} values, but the list has {arity} variables")
    if arity > 1:
        return rows
    return None if (None,) in rows else Domain.of(value for (value,) in rows if value is not None)


def _transitions(parts: Parts) -> tuple[c.Transition, ...]:
    text = parts.text("transitions")
    if text not in parts.cache:
        transitions = []
        for body in tuple_bodies(text):
            cells = [cell.strip() for cell in body.split(",")]
            if len(cells) != 3 or not all(cells) or "(" in body or ")" in body:
                raise FormatError(f"{f'({body[:40]})'!r} is not a transition, such as (a,0,b)")
            transitions.append((cells[0], parts.scope.value(cells[1]), cells[2]))
        parts.cache[text] = tuple(transitions)
    known: tuple[c.Transition, ...] = parts.cache[text]
    return known


def regular(parts: Parts) -> Iterator[c.Constraint]:
    starts = parts.text("start").split()
    parts.check_length("start", starts, range(1))
    yield c.Regular(parts.terms("list"), _transitions(parts), starts[0], tuple(parts.text("final").split()))


def mdd(parts: Parts) -> Iterator[c.Constraint]:
    terms = parts.terms("list")
    layers = _layers(_transitions(parts))
    if len(layers) != len(terms):
        raise FormatError(f"the diagram has {len(layers)} layers, but the list has {len(terms)} variables")
    alive = {target for _, _, target in layers[-1]}
    if len(alive) > 1:
        raise FormatError(f"the diagram has {len(alive)} terminal nodes, but needs one")
    for layer in reversed(layers):
        layer[:] = [transition for transition in layer if transition[2] in alive]
        alive = {source for source, _, _ in layer}
    yield c.Mdd(terms, tuple(transition for layer in layers for transition in layer))


def _layers(transitions: tuple[c.Transition, ...]) -> list[list[c.Transition]]:
    leaving: dict[str, list[int]] = {}
    for position, (source, _, _) in enumerate(transitions):
        leaving.setdefault(source, []).append(position)
    nodes = set(leaving).difference(target for _, _, target in transitions)
    if len(nodes) != 1:
        raise FormatError(f"the diagram has {len(nodes)} roots, but needs one")
    layers, seen = [], set(nodes)
    while positions := sorted(position for node in nodes for position in leaving.get(node, ())):
        layers.append([transitions[position] for position in positions])
        nodes = {target for _, _, target in layers[-1]}
        if again := nodes & seen:
            raise FormatError(f"the node {min(again)[:40]!r} of the diagram lies in two layers")
        seen |= nodes
    if sum(map(len, layers)) != len(transitions):
        raise FormatError("a part of the diagram cannot be reached from its root")
    return layers


def _assigned(parts: Parts) -> tuple[c.Terms, tuple[int, ...]]:
    terms, words = parts.terms("list"), parts.scope.words(parts.text("values"))
    parts.check_length("values", words, terms)
    pairs = [(term, parts.scope.value(word)) for term, word in zip(terms, words, strict=True) if word != "*"]
    return tuple(term for term, _ in pairs), tuple(value for _, value in pairs)


def instantiation(parts: Parts) -> Iterator[c.Constraint]:
    yield c.Instantiation(*_assigned(parts))


def refutation(parts: Parts) -> Iterator[c.Constraint]:
    yield c.Intension(any_of([op("ne", *pair) for pair in zip(*_assigned(parts), strict=True)]))


def clause(parts: Parts) -> Iterator[c.Constraint]:
    literals: list[Term] = [
        op("eq", term.args[0], 0) if isinstance(term, Op) and term.name == "not" else op("eq", term, 1)
        for term in parts.terms("list")
    ]
    yield c.Intension(any_of(literals))


def any_of(tests: list[Term]) -> Term:
    return op("or", *tests) if len(tests) > 1 else tests[0] if tests else 0
