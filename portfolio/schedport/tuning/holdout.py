"""How much a tuned portfolio gains on instances that it was not chosen on.

A team that is chosen for some instances flatters itself on them. So the instances are dealt into folds, and
each fold is scored with the team that the other folds chose (cross-validation).
"""

import random
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean, quantiles

from schedport.tuning.replay import Instance
from schedport.tuning.teams import Team

FOLDS = 10
# With fewer instances, the interval below would be far too narrow.
FEWEST_INSTANCES = 10
_RESAMPLES = 2000


@dataclass(frozen=True)
class Gain:
    """The rival's loss less the portfolio's, on each instance. Above 0, the portfolio is better."""

    by_instance: Sequence[float]

    @property
    def mean(self) -> float:
        return fmean(self.by_instance)

    @property
    def wins(self) -> int:
        return sum(gain > 0 for gain in self.by_instance)

    @property
    def defeats(self) -> int:
        return sum(gain < 0 for gain in self.by_instance)

    def interval(self) -> tuple[float, float] | None:
        """Return a 95% bootstrap interval for the mean, or None when the instances are too few."""
        count = len(self.by_instance)
        if count < FEWEST_INSTANCES:
            return None
        draw = random.Random(0).choices
        cuts = quantiles([fmean(draw(self.by_instance, k=count)) for _ in range(_RESAMPLES)], n=40)
        return cuts[0], cuts[-1]


def held_out_teams(
    instances: Sequence[Instance], choose: Callable[[Sequence[Instance]], Team]
) -> Mapping[Instance, Team]:
    """Return, for each instance, the team that was chosen without it. One instance alone gives nothing."""
    if len(instances) < 2:
        return {}
    teams: dict[Instance, Team] = {}
    for first in range(min(FOLDS, len(instances))):
        # Dealing the sorted instances in turn spreads each family over the folds.
        fold = set(sorted(instances)[first::FOLDS])
        teams |= dict.fromkeys(fold, choose([each for each in instances if each not in fold]))
    return {instance: teams[instance] for instance in instances}
