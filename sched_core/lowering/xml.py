"""Lowered variables and constraints as XCSP3 elements."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from lxml import etree

from sched_core.terms import Op, Term, Var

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
    whole = f"{variable.lo}..{variable.hi}" if variable.lo < variable.hi else str(variable.lo)
    element = text_element("var", whole if variable.values is None else variable.values)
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
    """Yield the globals and blocks, then the formulas, those of one shape as a group."""
    shapes: dict[str, list[tuple[Op, list[Term]]]] = {}
    for item in items:
        if isinstance(item, Block):
            yield from block_elements(item)
        elif isinstance(item, Op):
            args: list[Term] = []
            shapes.setdefault(_template(item, args), []).append((item, args))
        elif len(item.children) == 1:
            yield text_element(item.tag, item.children[0][1])
        else:
            element = etree.Element(item.tag)
            element.extend(text_element(tag, text) for tag, text in item.children)
            yield element
    for template, formulas in shapes.items():
        if len(formulas) == 1:
            yield text_element("intension", str(formulas[0][0]))
        else:
            group = etree.Element("group")
            group.append(text_element("intension", template))
            group.extend(text_element("args", args) for _, args in formulas)
            yield group


def _template(term: Term, args: list[Term]) -> str:
    if isinstance(term, Op):
        return f"{term.name}({','.join([_template(arg, args) for arg in term.args])})"
    args.append(term)
    return f"%{len(args) - 1}"
