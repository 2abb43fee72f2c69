"""The objective, in the form that solvers propagate best: a variable, a maximum, a minimum or a sum."""

from sched_core.algebra import linear_difference
from sched_core.lowering.builder import Builder
from sched_core.lowering.xml import Element, spaced, text_element
from sched_core.terms import Op, Term


def write_objective(node: Element, objective: Term, out: Builder) -> None:
    objective = out.tree(objective, keep_top=True)
    weights, constant = linear_difference(objective)
    if constant:
        weights[out.variable(1, "offset")] = constant
    terms, coefficients = list(weights), list(weights.values())
    if isinstance(objective, Op) and (objective.name == "max" or objective.name == "min"):
        node.set("type", f"{objective.name}imum")
        node.text = f" {spaced(out.operands(objective.args, 'value'))} "
    elif len(terms) < 2:
        node.text = f" {out.variable(objective, 'objective')} "
    else:
        node.set("type", "sum")
        if all(coefficient == 1 for coefficient in coefficients):
            node.text = f" {spaced(out.operands(terms, 'term'))} "
        else:
            node.text = None
            node.extend(
                [text_element("list", out.operands(terms, "term")), text_element("coeffs", coefficients)]
            )
