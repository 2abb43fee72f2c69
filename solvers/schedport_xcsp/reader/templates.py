"""Constraint elements, with or without the parameters `%0`, `%1` and `%...` of a group or a slide."""

import re
from collections import Counter
from contextlib import suppress

from schedport_xcsp.constraints import Constraint, Intension, Source
from schedport_xcsp.errors import FormatError
from schedport_xcsp.reader.document import Node, unknown_element
from schedport_xcsp.reader.elements import READERS
from schedport_xcsp.reader.parts import Parts
from schedport_xcsp.reader.scope import Scope
from schedport_xcsp.reader.shapes import Shape, compile_shape
from schedport_xcsp.terms import parse_term

_PARAMETER = re.compile(r"%([0-9]{1,9}(?![0-9])|\.\.\.)")
_CHARACTERS_PER_TERM = 4
_NEEDS_TEXT = re.compile(r"%\.\.\.|pow|sqr|%[0-9]+\s*\(")


def read_constraint(node: Node, scope: Scope, source: Source) -> list[Constraint]:
    if node.tag == "intension" and not len(node) and not node.attrib:
        return [Intension(scope.term(node.text or ""), source=source)]
    return _read(_parts(node, scope), source)


def _parts(node: Node, scope: Scope) -> Parts:
    if node.tag not in READERS:
        raise unknown_element(node)
    return Parts(node, scope)


def _read(parts: Parts, source: Source) -> list[Constraint]:
    constraints = list(READERS[parts.node.tag](parts))
    parts.refuse_unread()
    for constraint in constraints:
        # Each is new and not yet shared, and `dataclasses.replace` would cost more than reading it did.
        object.__setattr__(constraint, "source", source)
    return constraints


class Template:
    """Arguments are put into the text, except in a plain intension, which is parsed only once."""

    def __init__(self, node: Node, scope: Scope) -> None:
        self._parts, self._scope = _parts(node, scope), scope
        self._separator = "," if node.tag == "intension" else " "
        texts = [text for part in node.iter() for text in (part.text or "", *map(str, part.values()))]
        parameters = _PARAMETER.findall(" ".join(texts))
        self.arity = 1 + max((int(number) for number in parameters if number != "..."), default=-1)
        self._takes_rest = "..." in parameters
        self._repeats = max(Counter(parameters).values(), default=1) - 1
        # A table without parameters is read once, and costs a further member nothing.
        own = [
            part.text or ""
            for part in node.iter()
            if part.tag not in ("supports", "conflicts", "transitions")
        ]
        self._size = len(parameters) + sum(len(text.replace(",", " ").split()) for text in own)
        self._shape: Shape | None = None
        if node.tag == "intension" and not _NEEDS_TEXT.search(text := self._parts.text("function")):
            self._parts.refuse_unread()
            with suppress(FormatError):  # as when a parameter stands for a whole set
                self._shape = compile_shape(parse_term(text), scope.atoms)

    def reserve(self, members: int) -> None:
        self._scope.spend(members * self._size)

    def member(self, text: str, source: Source) -> list[Constraint]:
        """Return the constraints for one list of arguments."""
        if self._shape is None or "(" in text:
            return self._filled(self._scope.words(text), source)
        atom = self._scope.atoms.__getitem__
        words = self._scope.words(text) if ".." in text or "[]" in text else text.split()
        try:
            args = list(map(atom, words))
        except FormatError:  # a repeat such as 3x2, or else a real fault, which comes again
            args = list(map(atom, self._scope.words(text)))
        if len(args) != self.arity:
            self._check_count(len(args))
        return [Intension(self._shape(args), source=source)]

    def _filled(self, args: list[str], source: Source) -> list[Constraint]:
        self._check_count(len(args))
        rest = self._separator.join(args[self.arity :])
        # A long argument, or `%...`, costs again at each place where the template repeats it.
        length = sum(map(len, args)) // _CHARACTERS_PER_TERM
        self._scope.spend(self._repeats * length)

        def argument(parameter: re.Match[str]) -> str:
            return rest if parameter[1] == "..." else args[int(parameter[1])]

        self._parts.fill = lambda text: _PARAMETER.sub(argument, text)
        return _read(self._parts, source)

    def _check_count(self, count: int) -> None:
        if count != self.arity and not (self._takes_rest and count > self.arity):
            raise FormatError(f"the template takes {self.arity} arguments, but is given {count}")
