"""Judge a solution against an instance, straight from the definitions. No solver shares this logic."""

from math import prod
from operator import mul

from schedport_xcsp.checker.description import assignment, describe, domain_text, shown_value
from schedport_xcsp.checker.evaluation import Undefined, evaluate, evaluate_all
from schedport_xcsp.checker.rules import RULES, holds
from schedport_xcsp.instance import Instance, Objective, Values
from schedport_xcsp.traversal import variables_of

__all__ = ["Undefined", "evaluate", "find_violation", "holds", "objective_value"]


def find_violation(instance: Instance, values: Values) -> str | None:
    """Describe the first thing that the solution breaks, or return None when it is valid."""
    for name, domain in instance.variables.items():
        if name not in values:
            return f"{name} has no value"
        if values[name] not in domain:
            shown = shown_value(name, values[name], instance)
            return f"{name} = {shown} is outside its domain, {domain_text(name, instance)}"
    for constraint in instance.constraints:
        try:
            if not RULES[type(constraint)](constraint, values):
                return describe(constraint, "is violated", instance, values)
        except Undefined:
            return describe(constraint, "divides by zero", instance, values)
    if instance.objective:
        try:
            objective_value(instance.objective, values)
        except Undefined:
            names = variables_of(instance.objective)
            return f"the objective divides by zero{assignment(names, instance, values)}"
    return None


def objective_value(objective: Objective, values: Values) -> int:
    """Raises `Undefined`, though never for a solution that `find_violation` accepts."""
    coefficients, terms = evaluate_all(objective.coefficients, values), evaluate_all(objective.terms, values)
    products: list[int] = list(map(mul, coefficients, terms))
    match objective.kind:
        case "sum":
            return sum(products)
        case "product":
            return prod(products)
        case "minimum":
            return min(products)
        case "maximum":
            return max(products)
        case "nValues":
            return len(set(products))
