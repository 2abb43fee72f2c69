"""The objective, in the form that solvers propagate best: a variable, a maximum, a minimum or a sum."""

from sched_core.algebra import linear_difference
from sched_core.lowering.shallow import Shallow
from sched_core.lowering.xml import Element, spaced, text_element
from sched_core.terms import Op, Term


def write_objective(node: Element, objective: Term, out: Shallow) -> None:
    # ACE fails on the other way round, where one good term is enough.
    if isinstance(objective, Op) and objective.name == ("max" if node.tag == "minimize" else "min"):
        node.set("type", f"{objective.name}imum")
        node.text = f" {spaced(out.operands(objective.args))} "
        return
    parts, constant = linear_difference(objective)
    weights, constant = out.weights(objective, 0, inline=True) if len(parts) + bool(constant) > 1 else ({}, 0)
    if constant:
        weights[out.variable(1, "offset")] = constant
    if len(weights) < 2:
        node.text = f" {out.variable(objective, 'objective')} "
        return
    node.set("type", "sum")
    if all(weight == 1 for weight in weights.values()):
        node.text = f" {spaced(weights)} "
    else:
        node.text = None
        node.extend([text_element("list", weights), text_element("coeffs", weights.values())])
