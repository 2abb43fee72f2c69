"""Lowered variables and constraints as XCSP3 elements."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from lxml import etree

from sched_core.terms import Op, Term, Var, runs_of

Element: TypeAlias = etree._Element


class Global(NamedTuple):
    """A global constraint: its tag, and the tag and text of each child."""

    tag: str
    children: tuple[tuple[str, str], ...]


@dataclass(eq=False)
class Block:
    """Constraints that belong together. `tag` becomes the block's class."""

    tag: str = ""
    items: list[Op | Global | Block] = field(default_factory=list)


def spaced(content: str | Iterable[Term]) -> str:
    return content if isinstance(content, str) else " ".join(map(str, content))


def text_element(tag: str, content: str | Iterable[Term]) -> Element:
    element = etree.Element(tag)
    element.text = f" {spaced(content)} "
    return element


def variable_element(variable: Var) -> Element:
    runs = [(variable.lo, variable.hi)] if variable.values is None else runs_of(variable.values)
    element = text_element("var", " ".join([f"{lo}..{hi}" if lo < hi else str(lo) for lo, hi in runs]))
    element.set("id", variable.name)
    return element


def block_elements(block: Block) -> list[Element]:
    """Return the block as one element, as its bare contents when it has no tag, or nothing when empty."""
    children = list(_contents(block.items))
    if not (block.tag and children):
        return children
    element = etree.Element("block", {"class": block.tag})
    element.extend(children)
    return [element]


def _contents(items: Sequence[Op | Global | Block]) -> Iterator[Element]:
    """Yield the globals and blocks, then as groups the elements on one list and formulas of one shape."""
    lookups: dict[str, list[Global]] = {}
    shapes: dict[str, list[tuple[Op, list[Term]]]] = {}
    for item in items:
        if isinstance(item, Block):
            yield from block_elements(item)
        elif isinstance(item, Op):
            args: list[Term] = []
            shapes.setdefault(_template(item, args), []).append((item, args))
        elif item.tag == "element":
            lookups.setdefault(item.children[0][1], []).append(item)
        else:
            yield _global_element(item)
    for elements in lookups.values():
        yield from _lookup_groups(elements)
    for template, formulas in shapes.items():
        if len(formulas) == 1:
            yield text_element("intension", str(formulas[0][0]))
        else:
            yield _group(text_element("intension", template), (args for _, args in formulas))


def _global_element(constraint: Global) -> Element:
    if len(constraint.children) == 1:
        return text_element(constraint.tag, constraint.children[0][1])
    element = etree.Element(constraint.tag)
    element.extend(text_element(tag, text) for tag, text in constraint.children)
    return element


def _group(template: Element, rows: Iterable[str | Iterable[Term]]) -> Element:
    group = etree.Element("group")
    group.extend([template, *(text_element("args", row) for row in rows)])
    return group


def _lookup_groups(elements: list[Global]) -> Iterator[Element]:
    """Write the shared list once: a sequence has an `element` on all its starts for each of its intervals."""
    forms: dict[tuple[str, str], list[tuple[Global, str]]] = {}
    for element in elements:
        _, (_, index), (tag, result) = element.children
        operator, _, operand = result.strip("()").rpartition(",")
        form = tag, f"({operator},%1)" if operator else "%1"
        forms.setdefault(form, []).append((element, f"{index} {operand}"))
    for form, members in forms.items():
        if len(members) == 1:
            yield _global_element(members[0][0])
        else:
            template = Global("element", (elements[0].children[0], ("index", "%0"), form))
            yield _group(_global_element(template), (args for _, args in members))


def _template(term: Term, args: list[Term]) -> str:
    if isinstance(term, Op):
        return f"{term.name}({','.join([_template(arg, args) for arg in term.args])})"
    args.append(term)
    return f"%{len(args) - 1}"
