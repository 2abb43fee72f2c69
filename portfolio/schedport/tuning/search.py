"""The best team for some instances.

It is a beam search: teams grow by one member at a time, and only the best few of each size grow further.
Adding to the best single solver alone would miss two specialists that beat it together.
"""

from collections.abc import Callable, Sequence
from functools import cache

from schedport.tuning.contenders import Contender
from schedport.tuning.teams import Team, can_race, is_same_race

# With up to this many contenders, every pair is tried, and with up to six every team.
BEAM_WIDTH = 20
# Any further solver wins somewhere by a few milliseconds of luck. It must cut this share of the loss to join.
NEGLIGIBLE = 0.01


class TeamSearch:
    """Each contender must be able to run on `cores` cores by itself."""

    def __init__(self, contenders: Sequence[Contender], cores: int) -> None:
        self._contenders = contenders
        self._can_race = cache(lambda team: can_race(team, cores))
        self._was_measured = cache(lambda team: any(is_same_race(team, each) for each in contenders))

    def best(self, loss: Callable[[Team], float]) -> Team:
        """Of the teams that are about as good as the best, return one with the fewest members."""
        candidates: list[Team] = [(contender,) for contender in self._contenders]
        beam = sorted(candidates, key=loss)[:BEAM_WIDTH]
        while beam := sorted(self._larger_teams(beam), key=loss)[:BEAM_WIDTH]:
            # Where the campaign has run the very race, that measurement outranks the replay.
            candidates += [team for team in beam if not self._was_measured(team)]
        good_enough = min(map(loss, candidates)) * (1 + NEGLIGIBLE)
        finalists = [team for team in candidates if loss(team) <= good_enough]
        return min(finalists, key=lambda team: (len(team), loss(team)))

    def _larger_teams(self, teams: Sequence[Team]) -> list[Team]:
        larger = dict.fromkeys(
            tuple(each for each in self._contenders if each in team or each is newcomer)
            for team in teams
            for newcomer in self._contenders
            if newcomer not in team
        )
        return [team for team in larger if self._can_race(team)]
