"""Ranked goals as models with one objective each, which is all that most solvers take.

The best schedule is found goal by goal: optimise the first, then the second among the schedules that are as
good in the first, and so on. No goal is multiplied by a weight, so no number grows beyond the user's own.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from sched_model.analysis.survey import Survey
from sched_model.building import add, all_of, eq, le, maximum, minimum, mul, ne
from sched_model.constructs.values import Index, Lookup
from sched_model.model import Model
from sched_model.walking import names_behind, without_unused_definitions
from schedport_xcsp.constraints import Intension, Source
from schedport_xcsp.instance import Objective
from schedport_xcsp.terms import Op, Term

_AGGREGATES = {"sum": add, "product": mul, "minimum": minimum, "maximum": maximum}


def goal_term(goal: Objective) -> Term:
    """Return the value of a goal as one term."""
    parts = list(map(mul, goal.terms, goal.coefficients))
    if goal.kind != "nValues":
        return _AGGREGATES[goal.kind](*parts)
    return add(*(all_of(*(ne(part, earlier) for earlier in parts[:i])) for i, part in enumerate(parts)))


def at_rank(model: Model, rank: int, limits: Sequence[int] = ()) -> Model:
    """Return the model whose only objective is one of the goals. The first has the rank 0.

    Each goal, from the first on, must be at least as good as its entry in `limits`. A proved horizon stays
    proved, since compressing a schedule worsens no goal.
    """
    if not (model.later_goals or limits):
        return model
    goals, (file, line) = model.goals, model.objective_origin
    formulas = [
        le(goal_term(goal), limit) if goal.minimize else le(limit, goal_term(goal))
        for goal, limit in zip(goals, limits, strict=False)
    ]
    # A goal that is left out still rules out the schedules in which it has no value.
    formulas += [eq(term, term) for term in map(goal_term, goals[rank + 1 :]) if _may_lack_value(term, model)]
    source = Source(line, tag="lexicographic")
    added = [Intension(formula, source=source, file=file) for formula in formulas if formula != 1]
    single = replace(model, constraints=(*model.constraints, *added), kpis={}, kpi_definitions={})
    return without_unused_definitions(single.with_goals([goals[rank]]))


def _may_lack_value(term: Term, model: Model) -> bool:
    """Say whether a divisor in the term may be 0, or an index out of range."""
    names = names_behind([term], model.definitions)
    definitions = [model.definitions[name] for name in names if name in model.definitions]
    operands = [term, *(operand for each in definitions for operand in each.operands())]
    divisors = [divisor for operand in operands for divisor in _divisors(operand)]
    lookups = [each for each in definitions if isinstance(each, Lookup)]
    if any(isinstance(each, Index) for each in definitions):
        return True
    if not (divisors or lookups):
        return False
    bounds = Survey(model).ranges.of
    may_be_zero = (lo <= 0 <= hi for lo, hi in map(bounds, divisors))
    may_stray = (bounds(each.index)[0] < 0 or bounds(each.index)[1] >= len(each.entries) for each in lookups)
    return any(may_be_zero) or any(may_stray)


def _divisors(term: Term) -> Iterator[Term]:
    if isinstance(term, Op):
        if term.name in ("div", "mod"):
            yield term.args[1]
        for operand in term.args:
            yield from _divisors(operand)
