"""Blocks, groups and objectives: all that arranges constraints rather than states one."""

import re
from collections.abc import Iterator
from typing import Any

from schedport_xcsp.constraints import Constraint, Source
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.instance import Objective
from schedport_xcsp.reader.constraints import Parts, read_constraint
from schedport_xcsp.reader.document import Node, line_of, located
from schedport_xcsp.reader.scope import Scope
from schedport_xcsp.terms import term_text

_PARAMETER = re.compile(r"%(\d+|\.\.\.)")


def read_constraints(root: Node, scope: Scope) -> Iterator[Constraint]:
    for section in root.iterfind("constraints"):
        yield from _read_block(section, scope, Source())


def _read_block(block: Node, scope: Scope, outer: Source) -> Iterator[Constraint]:
    for node in block:
        classes = outer.classes | frozenset(node.get("class", "").split())
        source = Source(line_of(node), classes, node.get("note", outer.note))
        if node.tag == "block":
            yield from _read_block(node, scope, source)
        elif node.tag == "group":
            yield from _read_group(node, scope, source)
        else:
            with located(node):
                yield read_constraint(node.tag, Parts(node, scope), source)


def _read_group(group: Node, scope: Scope, source: Source) -> Iterator[Constraint]:
    template = group[0]
    numbers = [int(n) for n in _PARAMETER.findall("".join(map(str, template.itertext()))) if n != "..."]
    rest = max(numbers, default=-1) + 1
    for node in group.iterfind("args"):
        with located(node):
            args = [term_text(term) for term in scope.terms(node.text or "")]

            def fill(text: str, args: list[str] = args) -> str:
                return _PARAMETER.sub(
                    lambda m: " ".join(args[rest:]) if m[1] == "..." else args[int(m[1])], text
                )

            yield read_constraint(
                template.tag, Parts(template, scope, fill), source._replace(line=line_of(node))
            )


def read_objective(root: Node, scope: Scope) -> Objective | None:
    nodes = root.findall("objectives/*")
    if not nodes:
        return None
    with located(nodes[-1]):
        if len(nodes) > 1:
            raise Unsupported("several objectives")
        parts, minimize = Parts(nodes[0], scope), nodes[0].tag == "minimize"
        kind: Any = nodes[0].get("type", "expression")
        if kind == "expression":
            return Objective(minimize, "sum", (scope.term(nodes[0].text or ""),), (1,))
        terms = parts.terms("list")
        return Objective(minimize, kind, terms, parts.coefficients(terms))
