"""A file holds many expressions of few shapes. Each shape is parsed once, into a function of its operands."""

import re
from collections.abc import Callable, Mapping, Sequence
from operator import itemgetter
from typing import TypeAlias

from schedport_xcsp.terms import Op, Term, parse_term, substitute

Shape: TypeAlias = Callable[[Sequence[Term]], Term]

_OPERAND = re.compile(r"(?<=[(,])([^(),\s]+)(?=[,)])")
_PARAMETER = re.compile(r"%([0-9]{1,9})")
_new = tuple.__new__  # twice as fast as calling Op


def compile_shape(term: Term, atoms: Mapping[str, Term]) -> Shape:
    """Return the function that puts operands in the place of `%0`, `%1` and so on."""
    if (position := _position(term)) is not None:
        return itemgetter(position)
    if not isinstance(term, Op):
        atom = atoms[term] if isinstance(term, str) else term
        return lambda _: atom
    name, positions = term.name, [position for position in map(_position, term.args) if position is not None]
    if len(positions) == len(term.args) > 1:
        pick = itemgetter(*positions)
        return lambda operands: _new(Op, (name, pick(operands)))
    parts = [compile_shape(arg, atoms) for arg in term.args]
    if len(parts) == 2:
        left, right = parts
        return lambda operands: _new(Op, (name, (left(operands), right(operands))))
    return lambda operands: _new(Op, (name, tuple([part(operands) for part in parts])))


def _position(term: Term) -> int | None:
    parameter = _PARAMETER.fullmatch(term) if isinstance(term, str) else None
    return int(parameter[1]) if parameter else None


class ExpressionReader:
    """`atoms` gives what a name or an integer stands for, and raises `FormatError` for anything else."""

    def __init__(self, atoms: Mapping[str, Term]) -> None:
        self._atoms = atoms
        self._shapes: dict[tuple[str, ...], Shape | None] = {}

    def read(self, text: str) -> Term:
        pieces = _OPERAND.split(text)
        outline = tuple(pieces[::2])
        if shape := self._shapes.get(outline):
            return shape(list(map(self._atoms.__getitem__, pieces[1::2])))
        term = substitute(parse_term(text), self._atoms.__getitem__)
        if outline in self._shapes:  # only a shape that comes again repays compiling
            pieces[1::2] = [f"%{position}" for position in range(len(pieces) // 2)]
            self._shapes[outline] = compile_shape(parse_term("".join(pieces)), self._atoms)
        else:
            self._shapes[outline] = None
        return term
