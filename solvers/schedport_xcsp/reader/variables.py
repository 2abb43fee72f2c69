"""The `<variables>` section."""

import re
from math import prod

from schedport_xcsp import limits
from schedport_xcsp.domains import Domain
from schedport_xcsp.errors import FormatError, Unsupported
from schedport_xcsp.names import cell_names, index_ranges
from schedport_xcsp.reader.document import (
    Located,
    Node,
    check_attributes,
    children_of,
    text_of,
    unknown_element,
)
from schedport_xcsp.reader.notation import parse_domain
from schedport_xcsp.reader.scope import Scope
from schedport_xcsp.terms import parse_integer

_IDENTIFIER = re.compile(r"[^\W\d]\w*")
_SYMBOL = re.compile(r"[^\s\d+\-*%(){},.][^\s%(){},]*")
_SHAPE = re.compile(r"(?:\[[0-9]+\])+")
_ATTRIBUTES = {"var": {"type", "as"}, "array": {"type", "as", "size"}}


def read_variables(section: Node) -> Scope:
    declarations = _Declarations()
    for node in children_of(section):
        if node.tag not in _ATTRIBUTES:
            raise unknown_element(node)
        check_attributes(node, _ATTRIBUTES[node.tag])
        with Located(node):
            declarations.add(node)
    return declarations.scope


class _Declarations:
    def __init__(self) -> None:
        self.scope = Scope()
        self._originals: dict[str, Node] = {}
        self._domains: dict[tuple[str, bool], Domain] = {}
        self._count = 0

    def add(self, node: Node) -> None:
        name = node.get("id", "")
        if not _IDENTIFIER.fullmatch(name):
            raise FormatError(f"<{node.tag}> needs an id of letters, digits and '_', not {name[:60]!r}")
        if name in self._originals:
            raise FormatError(f"the id {name!r} is declared twice")
        original = self._originals[name] = self._original(node)
        kind = node.get("type", original.get("type", "integer"))
        if kind not in ("integer", "symbolic"):
            raise Unsupported(f"a <{node.tag}> of type {kind[:40]!r} is not in XCSP3-core")
        symbolic = kind == "symbolic"
        if node.tag == "var":
            self._reserve(1)
            domains = {name: self._domain(name, original, symbolic)}
        else:
            domains = self._cells(name, node, original, symbolic)
        self.scope.variables.update(domains)
        if symbolic:
            self.scope.symbolic.update(domains)

    def _original(self, node: Node) -> Node:
        """Return the element that spells out the node's domain."""
        if (alias := node.get("as")) is None:
            return node
        if alias not in self._originals:
            raise FormatError(f"'as' refers to {alias[:60]!r}, which is not declared before")
        if text_of(node).strip():
            raise FormatError(f"<{node.tag}> has both 'as' and a domain")
        return self._originals[alias]

    def _reserve(self, count: int) -> None:
        self._count += count
        if self._count > limits.MAX_VARIABLES:
            raise Unsupported(f"there are more variables than the limit of {limits.MAX_VARIABLES:,}")

    def _domain(self, name: str, node: Node, symbolic: bool) -> Domain:
        key = text_of(node), symbolic
        if key not in self._domains:
            self._domains[key] = self._symbolic_domain(key[0]) if symbolic else parse_domain(key[0])
        if not self._domains[key].ranges:
            raise FormatError(f"the domain of {name} is empty")
        return self._domains[key]

    def _symbolic_domain(self, text: str) -> Domain:
        symbols = self.scope.symbols
        for word in text.split():
            if not _SYMBOL.fullmatch(word):
                raise FormatError(f"{word[:40]!r} cannot be a symbol")
        return Domain.of(symbols.setdefault(word, len(symbols)) for word in text.split())

    def _cells(self, name: str, node: Node, original: Node, symbolic: bool) -> dict[str, Domain]:
        size = "".join(node.get("size", "").split())
        if not _SHAPE.fullmatch(size):
            raise FormatError(f"the array {name} needs a size such as [3][4], not {size[:40]!r}")
        shape = tuple(map(parse_integer, size[1:-1].split("][")))
        if not all(shape):
            raise FormatError(f"the array {name} has a dimension of size 0")
        if len(shape) > limits.MAX_DEPTH:
            raise Unsupported(f"the array {name} has more dimensions than the limit of {limits.MAX_DEPTH}")
        self._reserve(prod(shape))
        self.scope.arrays[name] = shape
        cells = cell_names(name, [range(extent) for extent in shape])
        if not len(original):
            return dict.fromkeys(cells, self._domain(name, original, symbolic))
        if original is not node:
            raise Unsupported("'as' on an array with several domains is not supported")
        domains = self._mixed_domains(name, node, symbolic)
        others = domains.get("others")
        return {cell: domain for cell in cells if (domain := domains.get(cell, others))}

    def _mixed_domains(self, name: str, array: Node, symbolic: bool) -> dict[str, Domain]:
        domains: dict[str, Domain] = {}
        for node in children_of(array):
            if node.tag != "domain":
                raise unknown_element(node)
            check_attributes(node, {"for"})
            with Located(node):
                if not (references := node.get("for", "").split()):
                    raise FormatError("<domain> has no 'for'")
                domain = self._domain(references[0], node, symbolic)
                for reference in references:
                    for cell in self._selected(reference, name):
                        if cell in domains:
                            raise FormatError(f"{cell} is given two domains")
                        domains[cell] = domain
        return domains

    def _selected(self, reference: str, array: str) -> list[str]:
        if reference == "others":
            return [reference]
        if not reference.startswith(f"{array}["):
            raise FormatError(f"{reference[:60]!r} is not a part of the array {array}")
        return cell_names(*index_ranges(reference, self.scope.arrays))
