"""Ranked goals, which `minimize` and `maximize` take in place of one expression."""

from collections.abc import Iterable, Iterator
from typing import Any

from sched_core.arguments import listed
from sched_core.bridge.conversion import as_term, is_operand
from sched_core.bridge.operand import Expr
from sched_core.errors import ModelError, ModelTypeError
from sched_core.ranked_goals import RankedGoals


def lexicographic(*goals: Any) -> RankedGoals:
    """Rank goals, given one by one or as a list. A later goal only decides between equals in the earlier."""
    is_one_list = len(goals) == 1 and isinstance(goals[0], Iterable) and not is_operand(goals[0])
    given = listed(goals[0], "lexicographic: the goals") if is_one_list else goals
    ranked = [each for goal in given for each in (goal if isinstance(goal, RankedGoals) else [goal])]
    if not ranked:
        raise ModelError("lexicographic: there is no goal")
    return RankedGoals(_goal(goal, rank) for rank, goal in enumerate(ranked, 1))


def _goal(goal: object, rank: int) -> Expr:
    if isinstance(goal, list | tuple | Iterator):
        raise ModelTypeError(f"lexicographic: goal {rank} must be one expression; use Sum or Maximum")
    expression = Expr(as_term(goal, f"lexicographic: goal {rank}"))
    expression.is_used = True  # a goal may be a condition, which is not meant to be posted
    return expression
