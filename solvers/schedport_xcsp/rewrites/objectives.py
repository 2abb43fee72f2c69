"""Passes on the objective."""

from dataclasses import replace

from schedport_xcsp import constraints as c
from schedport_xcsp.instance import Instance, Objective
from schedport_xcsp.rewrites.draft import Draft
from schedport_xcsp.rewrites.linear import weighted_variables
from schedport_xcsp.terms import Term, op


def plain_objective(instance: Instance) -> Instance:
    """Leave a variable, a sum of multiples of distinct variables, or the extreme of distinct variables."""
    goal = instance.objective
    if goal is None:
        return instance
    draft = Draft(instance, keep_constraints=True)
    kind, weights = goal.kind, _weights(draft, goal)
    spans = [draft.span(name) for name in weights]
    if all(lo == hi for lo, hi in spans):  # ACE fails on an objective that has no other value to try
        products = [lo * weight for (lo, _), weight in zip(spans, weights.values(), strict=True)]
        value = sum(products) if kind == "sum" else max(products) if kind == "maximum" else min(products)
        weights = {draft.fresh((value, value + 1)): 1}
        draft.require(op("eq", *weights, value))
    if kind not in ("minimum", "maximum") or len(weights) == 1:
        kind = "sum"
    objective = Objective(goal.minimize, kind, tuple(weights), tuple(weights.values()))
    return replace(draft.instance(), objective=objective)


def _weights(draft: Draft, goal: Objective) -> dict[str, int]:
    products = list(zip(goal.coefficients, goal.terms, strict=True))
    if goal.kind == "sum":
        weights, constant = weighted_variables(draft, products)
        if constant or not weights:
            weights[draft.fresh((constant, constant))] = 1
        if len(weights) == 1 and set(weights.values()) != {1}:
            weights[draft.fresh((0, 0))] = 1  # no solver takes a sum of one term
        return weights
    terms = [draft.variable(term if factor == 1 else op("mul", factor, term)) for factor, term in products]
    if not terms:
        return {draft.variable(int(goal.kind == "product")): 1}
    if goal.kind == "product":
        result = terms[0]
        for term in terms[1:]:
            result = draft.variable(op("mul", result, term))
        return {result: 1}
    if goal.kind == "nValues":
        count = draft.fresh((1, len(terms)))
        draft.post(c.NValues(tuple(terms), c.Condition("eq", count)))
        return {count: 1}
    if goal.minimize == (goal.kind == "minimum"):  # one good term is enough, which ACE fails on
        extreme = draft.fresh(draft.span(op(goal.kind[:3], *terms)))
        draft.post(c.Extremum(goal.kind, tuple(terms), c.Condition("eq", extreme)))
        return {extreme: 1}
    return dict.fromkeys(terms, 1)


def objective_term(goal: Objective) -> Term:
    """Return the objective's value as one term."""
    pairs = zip(goal.coefficients, goal.terms, strict=True)
    products = [term if factor == 1 else op("mul", factor, term) for factor, term in pairs]
    if not products:
        return int(goal.kind == "product")
    if goal.kind == "nValues":  # count each term that differs from all those before it
        return op("add", *(op("notin", term, op("set", *products[:i])) for i, term in enumerate(products)))
    operator = {"sum": "add", "product": "mul", "minimum": "min", "maximum": "max"}[goal.kind]
    return op(operator, *products)


def named_objective(instance: Instance) -> Instance:
    """Leave one variable as the objective."""
    goal = instance.objective
    if goal is None:
        return instance
    draft = Draft(instance, keep_constraints=True)
    name = draft.variable(objective_term(goal))
    return replace(draft.instance(), objective=Objective(goal.minimize, "sum", (name,), (1,)))


def with_bound(instance: Instance, bound: int | None) -> Instance:
    """Add the constraint that the objective is at least as good as the bound."""
    goal = instance.objective
    if goal is None or bound is None:
        return instance
    condition = c.Condition("le" if goal.minimize else "ge", bound)
    pairs = zip(goal.coefficients, goal.terms, strict=True)
    products: c.Terms = tuple(term if factor == 1 else op("mul", factor, term) for factor, term in pairs)
    limit: c.Constraint
    match goal.kind:
        case "sum":
            limit = c.Sum(goal.terms, goal.coefficients, condition)
        case "nValues":
            limit = c.NValues(products, condition)
        case _:
            value: Term = op("mul", 1, *products) if goal.kind == "product" else op(goal.kind[:3], *products)
            limit = c.Intension(op(condition.operator, value, bound))
            if goal.kind == ("maximum" if goal.minimize else "minimum"):
                limit = c.Intension(op("and", *(op(condition.operator, each, bound) for each in products)))
    return replace(instance, constraints=(*instance.constraints, limit))
