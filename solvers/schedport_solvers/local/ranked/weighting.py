"""The model of one turn: a goal, and the earlier ones with weights that put them first.

To keep the ranking in every schedule, a weight would have to exceed the whole range of the later goals, which
overflows 64 bits with a few goals. But a turn only has to improve on one known schedule. So it is enough that
one step of a goal outweighs all that the later goals could still gain from there.
"""

from collections.abc import Sequence
from itertools import accumulate
from math import gcd, prod
from operator import mul

from sched_model import building
from sched_model.model import Model
from sched_model.ranking import at_rank, goal_term
from schedport_solvers.local.outline.parts import Outline
from schedport_solvers.local.translation import Translation
from schedport_xcsp.instance import Objective
from schedport_xcsp.linear import linear_form
from schedport_xcsp.terms import Term

_MOST_COST_PER_TIME = 2**28
"""Times have 30 bits, and the engines refuse an outline whose cost could come near 64."""


def _cost_in_steps(goal: Objective) -> tuple[Term, int]:
    """Return the goal's cost without its constant, counted in steps, and the step: its least change."""
    factors = linear_form(goal_term(goal)).weights
    step, sign = gcd(*factors.values()) or 1, 1 if goal.minimize else -1
    return building.add(
        *(building.mul(part, sign * factor // step) for part, factor in factors.items())
    ), step


class Weighting:
    """Makes what the turns of the later goals search. `first` is the outline of the first goal alone."""

    def __init__(self, model: Model, first: Outline) -> None:
        self._model = model
        self._costs, self._steps = zip(*map(_cost_in_steps, model.goals), strict=True)
        rates = [abs(cost.early) + abs(cost.tardy) for cost in first.time_costs]
        cost_per_time = (sum(rates) + sum(peak.weight for peak in first.peaks)) // self._steps[0]
        self._largest_weight = _MOST_COST_PER_TIME // max(cost_per_time, 1)
        self._focus_of: dict[int, Outline] = {}
        self._latest: dict[int, tuple[list[int], Translation]] = {}
        """By rank, with the weights that it was made for."""

    def translation(self, gains: Sequence[int]) -> Translation:
        """`gains` says how far each goal could still fall, from the second to that of the turn."""
        rank = len(gains)
        steps_to_gain = [gain // step for gain, step in zip(gains, self._steps[1:], strict=False)]
        weights = self._weights(steps_to_gain)
        if rank not in self._focus_of:
            self._focus_of[rank] = self._translated([0] * rank + [1]).outline
        if rank not in self._latest or self._latest[rank][0] != weights:
            self._latest[rank] = weights, self._translated(weights)
        translation = self._latest[rank][1]
        translation.outline.focus, translation.outline.most_gain = self._focus_of[rank], steps_to_gain[-1]
        return translation

    def _weights(self, gains: list[int]) -> list[int]:
        """Where the weights would be too large they shrink.

        The search may then trade one goal for another, which costs only time: such schedules are not printed.
        """
        # Powers of two seldom change, so the outline of a turn often serves for the next round too.
        ratios = [1 << gain.bit_length() for gain in gains]
        while prod(ratios) > self._largest_weight and max(ratios) > 2:
            ratios[ratios.index(max(ratios))] //= 2
        return list(accumulate(reversed(ratios), mul, initial=1))[::-1]

    def _translated(self, weights: list[int]) -> Translation:
        parts = [
            building.mul(cost, weight) for cost, weight in zip(self._costs, weights, strict=False) if weight
        ]
        total = Objective(True, "sum", (building.add(*parts),), (1,))
        return Translation(at_rank(self._model.with_goals([total, *self._model.goals[len(weights) :]]), 0))
