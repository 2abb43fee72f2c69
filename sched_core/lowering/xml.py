"""Lowered variables and constraints as XCSP3 elements."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from lxml import etree

from sched_core.terms import Op, Term, Var

Element: TypeAlias = etree._Element


class Global(NamedTuple):
    """A global constraint: its tag, and the text or list of each child."""

    tag: str
    parts: Mapping[str, str | Sequence[Term]]


def text_element(tag: str, content: str | Iterable[Term]) -> Element:
    element = etree.Element(tag)
    element.text = f" {content if isinstance(content, str) else ' '.join(map(str, content))} "
    return element


def variable_element(variable: Var) -> Element:
    element = text_element(
        "var", f"{variable.lo}..{variable.hi}" if variable.lo < variable.hi else [variable.lo]
    )
    element.set("id", variable.name)
    return element


def constraint_elements(constraints: Iterable[Term | Global]) -> Iterator[Element]:
    """Yield the globals, then the formulas, those of one shape as a group."""
    shapes: dict[str, list[tuple[Term, list[Term]]]] = {}
    for constraint in constraints:
        if isinstance(constraint, Global):
            element = etree.Element(constraint.tag)
            element.extend(text_element(tag, content) for tag, content in constraint.parts.items())
            yield element
        else:
            args: list[Term] = []
            shapes.setdefault(_template(constraint, args), []).append((constraint, args))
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
