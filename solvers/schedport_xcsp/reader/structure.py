"""Blocks, groups and slides: all that arranges constraints rather than states one."""

from collections.abc import Iterator

from schedport_xcsp.constraints import Constraint, Source
from schedport_xcsp.errors import FormatError, Unsupported
from schedport_xcsp.limits import MAX_DEPTH
from schedport_xcsp.reader.document import (
    Located,
    Node,
    check_attributes,
    children_of,
    line_of,
    refusal,
    text_of,
    unknown_element,
)
from schedport_xcsp.reader.scope import Scope
from schedport_xcsp.reader.templates import Template, read_constraint
from schedport_xcsp.terms import parse_integer


def read_block(block: Node, scope: Scope, outer: Source, depth: int = 0) -> list[Constraint]:
    """Read `<constraints>` or a `<block>`."""
    check_attributes(block)
    if depth > MAX_DEPTH:
        raise Unsupported(f"blocks are nested more than {MAX_DEPTH} deep")
    constraints: list[Constraint] = []
    for node in children_of(block):
        source = _source(node, outer)
        try:
            match source.tag:
                case "block":
                    constraints += read_block(node, scope, source, depth + 1)
                case "group":
                    constraints += _read_group(node, scope, source)
                case "slide":
                    constraints += _read_slide(node, scope, source)
                case _:
                    constraints += read_constraint(node, scope, source)
        except (FormatError, Unsupported) as error:
            raise refusal(node, error) from None
    return constraints


def _source(node: Node, outer: Source) -> Source:
    if not node.attrib:
        return Source(line_of(node), outer.classes, outer.note, node.tag, outer.id)
    classes = outer.classes.union(node.get("class", "").split())
    return Source(line_of(node), classes, node.get("note", outer.note), node.tag, node.get("id", outer.id))


def _read_group(group: Node, scope: Scope, outer: Source) -> list[Constraint]:
    check_attributes(group)
    children = children_of(group)
    if not children or children[0].tag == "args":
        raise FormatError("<group> must start with a constraint")
    with Located(children[0]):
        template = Template(children[0], scope)
        template.reserve(len(children) - 1)
    _, classes, note, tag, label = shared = _source(children[0], outer)
    constraints: list[Constraint] = []
    for node in children[1:]:
        if node.tag != "args":
            raise unknown_element(node)
        if node.attrib:
            check_attributes(node)
            source = _source(node, shared)._replace(tag=tag)
        else:
            source = Source(line_of(node), classes, note, tag, label)
        try:
            constraints += template.member(text_of(node), source)
        except (FormatError, Unsupported) as error:
            raise refusal(node, error) from None
    return constraints


def _read_slide(slide: Node, scope: Scope, outer: Source) -> Iterator[Constraint]:
    """Each step takes `collect` terms from each list, and then moves on by the list's `offset`."""
    check_attributes(slide, {"circular"})
    circular = slide.get("circular", "false")
    if circular not in ("true", "false"):
        raise FormatError(f"'circular' is {circular[:40]!r}, but must be true or false")
    *lists, constraint = children_of(slide) or [slide]
    if not lists or any(node.tag != "list" for node in lists):
        raise FormatError("<slide> must hold one or more <list>, and then one constraint")
    with Located(constraint):
        template = Template(constraint, scope)
    windows = [_Windows(node, scope, template.arity if len(lists) == 1 else 1) for node in lists]
    counts = {window.count(circular == "true") for window in windows}
    if len(counts) > 1:
        raise FormatError("the lists of <slide> give different numbers of steps")
    steps, source = counts.pop(), _source(constraint, outer)
    scope.spend(steps * sum(window.collect for window in windows))
    template.reserve(steps)
    for step in range(steps):
        yield from template.member(" ".join(window.at(step) for window in windows), source)


class _Windows:
    def __init__(self, node: Node, scope: Scope, collect: int) -> None:
        check_attributes(node, {"offset", "collect"})
        self._words = scope.words(text_of(node))
        self._offset = parse_integer(node.get("offset", "1"))
        self.collect = parse_integer(node.get("collect", str(collect)))
        if self._offset < 1 or self.collect < 1:
            raise FormatError("'offset' and 'collect' of a slide must be at least 1")

    def count(self, circular: bool) -> int:
        last_start = len(self._words) - (1 if circular else self.collect)
        return max(last_start // self._offset + 1, 0)

    def at(self, step: int) -> str:
        start = step * self._offset
        return " ".join(self._words[i % len(self._words)] for i in range(start, start + self.collect))
