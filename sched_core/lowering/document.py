"""Complete the document that PyCSP3 wrote, in which our constraints and expressions are placeholders."""

import re
from copy import deepcopy

from lxml import etree

from sched_core.constraints.rule import Rule
from sched_core.lowering.context import Lowering
from sched_core.lowering.survey import Survey
from sched_core.lowering.xml import Element, constraint_elements, text_element, variable_element
from sched_core.model import Model
from sched_core.terms import Op, Term

POSTED_TAG = "scheduling"
_PLACEHOLDER = re.compile(r"@\d+")
_PARAMETER = re.compile(r"%(\d+|\.\.\.)")


def lower_document(root: Element, model: Model) -> Lowering:
    """Replace the placeholders in place, and declare the variables that this takes."""
    variables, constraints = root[0], root[1]
    posted = {
        node: [model.operands[key] for key in (node.text or "").split()] for node in root.iter(POSTED_TAG)
    }
    survey = Survey()
    for terms in posted.values():
        for term in terms:
            if isinstance(term, Rule):
                term.survey(survey)
    out = Lowering(model, survey, (node.get("id", "") for node in variables))
    for interval in model.intervals.values():
        out.placement(interval)
    definitions = out.drain()
    for node, terms in posted.items():
        _fill_block(node, terms, out)
    _lower_objective(root, model, out)
    _substitute(root, model, out)
    constraints.extend(constraint_elements(definitions + out.drain()))
    variables.extend(map(variable_element, out.variables.values()))
    return out


def _fill_block(block: Element, terms: list[Term], out: Lowering) -> None:
    for term in terms:
        if isinstance(term, Rule):
            term.post(out)
        else:
            out.require(out.term(term))
    block.tag, block.text = "block", None
    block.extend(constraint_elements(out.drain()))
    if len(block) == 0:
        _parent(block).remove(block)


def _lower_objective(root: Element, model: Model, out: Lowering) -> None:
    """Write a maximum, minimum or sum as that form of objective, which solvers propagate best."""
    for node in root.iterfind("objectives/*"):
        if (key := (node.text or "").strip()) in model.operands:
            term = out.term(model.operands[key])
            if isinstance(term, Op) and term.name in ("max", "min"):
                node.set("type", "maximum" if term.name == "max" else "minimum")
                node.text = text_element("list", term.args).text
            else:
                node.text = f" {out.variable(term, 'objective')} "


def _substitute(root: Element, model: Model, out: Lowering) -> None:
    for group in [g for g in root.iter("group") if _PLACEHOLDER.search(_all_text(g))]:
        _unroll(group)
    for node in root.iter():
        if node.text and "@" in node.text:
            inline = node.tag == "intension"

            def text_of(match: re.Match[str], inline: bool = inline) -> str:
                term = out.term(model.operands[match[0]])
                return str(term if inline else out.variable(term, "value"))

            node.text = _PLACEHOLDER.sub(text_of, node.text)


def _unroll(group: Element) -> None:
    template, *rows = group
    rest = max((int(n) for n in _PARAMETER.findall(_all_text(template)) if n != "..."), default=-1) + 1
    group.tag = "block"
    group[:] = []
    for row in rows:
        args, constraint = (row.text or "").split(), deepcopy(template)

        def argument(match: re.Match[str], args: list[str] = args) -> str:
            return " ".join(args[rest:]) if match[1] == "..." else args[int(match[1])]

        for node in constraint.iter():
            node.text = node.text and _PARAMETER.sub(argument, node.text)
        group.append(constraint)


def _all_text(node: Element) -> str:
    return etree.tostring(node, method="text", encoding="unicode")


def _parent(node: Element) -> Element:
    parent = node.getparent()
    assert parent is not None
    return parent
