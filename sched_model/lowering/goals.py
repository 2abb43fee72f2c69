"""Ranked goals as the one objective of an XCSP3 file.

Each goal gets a variable, and a weight under which one step of it outweighs all the goals after it. Where
that sum could overflow 32 bits, the file lists the variables as an objective of type `lex` instead.
"""

from sched_model.lowering.context import Lowering
from sched_model.lowering.target.algebra import bounds, mul
from sched_model.ranking import goal_term
from schedport_xcsp.instance import Objective

_LARGEST_SAFE_SUM = 2**30 - 1
"""A solver that subtracts two values of the objective still stays within 32 bits."""


def weighted_goals(out: Lowering) -> tuple[Objective, bool]:
    """Return the weighted sum of the goals, and whether it is too large to be written as one."""
    goals = out.model.goals
    minimize = goals[0].minimize
    terms = [mul(out.term(goal_term(goal)), 1 if goal.minimize == minimize else -1) for goal in goals]
    variables = out.distinct(terms, "goal")
    weights, weight, largest = [], 1, 0
    for lo, hi in map(bounds, reversed(variables)):
        weights.append(weight)
        largest += weight * max(-lo, hi, 1)
        weight *= hi - lo + 1
    return Objective(minimize, "sum", tuple(variables), tuple(reversed(weights))), largest > _LARGEST_SAFE_SUM
