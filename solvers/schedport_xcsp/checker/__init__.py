"""Judge a solution against an instance, straight from the definitions. No solver shares this logic."""

from math import prod

from schedport_xcsp.checker.evaluation import Undefined, evaluate
from schedport_xcsp.checker.rules import holds
from schedport_xcsp.instance import Instance, Objective, Values

__all__ = ["evaluate", "find_violation", "holds", "objective_value"]


def find_violation(instance: Instance, values: Values) -> str | None:
    """Describe the first thing that the solution breaks, or return None when it is valid."""
    for name, domain in instance.variables.items():
        if name not in values:
            return f"{name} has no value"
        if values[name] not in domain:
            return f"{name} = {values[name]} is outside its domain"
    for constraint in instance.constraints:
        try:
            valid = holds(constraint, values)
        except Undefined:
            valid = False
        if not valid:
            return f"the {type(constraint).__name__} constraint at line {constraint.source.line} is violated"
    return None


def objective_value(objective: Objective, values: Values) -> int:
    pairs = zip(objective.coefficients, objective.terms, strict=True)
    products = [evaluate(coefficient, values) * evaluate(term, values) for coefficient, term in pairs]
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
