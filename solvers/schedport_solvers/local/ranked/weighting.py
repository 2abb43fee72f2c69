"""The model of one turn: a goal, and the earlier ones with weights that put them first.

To keep the ranking in every schedule, a weight would have to exceed the whole range of the later goals, which
overflows 64 bits with a few goals. But a turn only has to improve on one known schedule. So it is enough that
one step of a goal outweighs all that the later goals could still gain from there.
"""

from collections.abc import Sequence
from itertools import accumulate
from math import prod
from operator import mul

from sched_model import building
from sched_model.model import Model
from sched_model.ranking import at_rank, goal_term
from schedport_solvers.local.outline.parts import Outline
from schedport_xcsp.instance import Objective

_MOST_COST_PER_TIME = 2**28
"""Times have 30 bits, and the engines refuse an outline whose cost could come near 64."""


def weights_for(gains: Sequence[int], first: Outline) -> tuple[int, ...]:
    """Return a weight for the first goal, whose outline is given, and for each later one.

    `gains` says by how much each later goal could still fall. Where the weights would be too large they all
    shrink. The search may then trade one goal for another, which costs time: such schedules are not printed.
    """
    # Powers of two seldom change, so the outline of a turn often serves for the next round too.
    steps = [1 << max(gain, 1).bit_length() for gain in gains]
    rates = [abs(cost.early) + abs(cost.tardy) for cost in first.time_costs]
    room = _MOST_COST_PER_TIME // max(1, sum(rates) + sum(peak.weight for peak in first.peaks))
    while prod(steps) > room and max(steps) > 2:
        steps[steps.index(max(steps))] //= 2
    return tuple(accumulate(reversed(steps), mul, initial=1))[::-1]


def weighted_model(model: Model, weights: Sequence[int]) -> Model:
    """Return the model that minimises the weighted costs of its first goals."""
    goals, count = model.goals, len(weights)
    parts = [
        building.mul(goal_term(goal), weight if goal.minimize else -weight)
        for goal, weight in zip(goals, weights, strict=False)
    ]
    total = Objective(True, "sum", (building.add(*parts),), (1,))
    return at_rank(model.with_goals([total, *goals[count:]]), 0)
