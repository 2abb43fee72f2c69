"""The `<variables>` section."""

import re

from schedport_xcsp.errors import FormatError, Unsupported
from schedport_xcsp.names import cell_names, expand
from schedport_xcsp.reader.document import Node, located
from schedport_xcsp.reader.scope import Scope, parse_domain


def read_variables(root: Node) -> Scope:
    scope = Scope()
    texts: dict[str, str] = {}
    for node in root.iterfind("variables/*"):
        with located(node):
            name = node.get("id", "")
            if name in texts:
                raise FormatError(f"the id {name!r} is declared twice")
            if node.get("type", "integer") != "integer":
                raise Unsupported(f"variables of type {node.get('type')!r}")
            texts[name] = texts.get(node.get("as", ""), node.text or "")
            if node.tag == "var":
                scope.variables[name] = parse_domain(texts[name])
            else:
                _read_array(node, name, texts[name], scope)
    return scope


def _read_array(node: Node, name: str, text: str, scope: Scope) -> None:
    scope.arrays[name] = tuple(int(extent) for extent in re.findall(r"\[(\d+)\]", node.get("size", "")))
    cells = cell_names(name, [range(extent) for extent in scope.arrays[name]])
    domains = dict.fromkeys(cells, parse_domain(text)) if text.strip() else {}
    for child in node:
        domain = parse_domain(child.text or "")
        for token in child.get("for", "").split():
            for cell in cells if token == "others" else expand(token, scope.arrays):
                domains.setdefault(cell, domain)
    scope.variables.update((cell, domains[cell]) for cell in cells if cell in domains)
