"""The steps of tuning, in order."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from schedport.campaign.database import Snapshot
from schedport.campaign.suite import Suite
from schedport.errors import InputError
from schedport.report.study import Study
from schedport.tuning.contenders import Contender, drop_refuted, find_contenders
from schedport.tuning.holdout import Gain, held_out_teams
from schedport.tuning.replay import LOSSES, Instance, Measure, Replay
from schedport.tuning.search import TeamSearch
from schedport.tuning.selection import Selection, runs_of_models, runs_of_solvers
from schedport.tuning.teams import Team, can_race


@dataclass(frozen=True)
class Tuning:
    """`team` is the best on all instances, and `held_out` has the team chosen without each of them."""

    team: Team
    held_out: Mapping[Instance, Team]
    contenders: Sequence[Contender]
    replay: Replay
    cores: int
    by: str
    notes: Sequence[str]

    @property
    def loss(self) -> Measure:
        return LOSSES[self.by]

    def mean_loss(self, team: Team) -> float:
        return self.replay.mean(team, self.loss, self.replay.instances)

    def best_single(self) -> Contender | None:
        """It is picked with hindsight, on all instances, so that the gain over it is not overstated."""
        singles = [each for each in self.contenders if len(each.backends) == 1]
        return min(singles, key=lambda each: self.mean_loss((each,)), default=None)

    def held_out_scores(self, measure: Measure) -> dict[Instance, float]:
        return {key: self.replay.scores(team, measure)[key] for key, team in self.held_out.items()}

    def gain_over(self, rival: Contender) -> Gain:
        rivals = self.replay.scores((rival,), self.loss)
        return Gain([rivals[key] - own for key, own in self.held_out_scores(self.loss).items()])


def tune(snapshot: Snapshot, selection: Selection, suite: Suite, cores: int, by: str) -> Tuning:
    """`suite` says what the solvers' names mean, where the database does not. Raises `InputError`."""
    if not snapshot.runs:
        raise InputError("the campaign has no finished run")
    notes: list[str] = []
    witnesses = runs_of_models(snapshot.runs, selection)
    study = Study(Snapshot(runs_of_solvers(witnesses, selection, notes), snapshot.bounds))
    contenders = find_contenders(study, snapshot.configs, suite, notes)
    contenders = _fitting(drop_refuted(contenders, witnesses, notes), cores, notes)
    if not contenders:
        raise InputError("\n".join(["no solver of the campaign can be chosen.", *notes]))
    replay = Replay(study, contenders, notes)
    if not any(run.solved for each in contenders for run in each.runs):
        raise InputError("no run found a solution or a proof, so there is nothing to choose by")
    search = TeamSearch(contenders, cores)

    def choose(instances: Sequence[Instance]) -> Team:
        return search.best(lambda team: replay.mean(team, LOSSES[by], instances))

    held_out = held_out_teams(replay.instances, choose)
    return Tuning(choose(replay.instances), held_out, contenders, replay, cores, by, notes)


def _fitting(contenders: Sequence[Contender], cores: int, notes: list[str]) -> list[Contender]:
    fitting = [each for each in contenders if can_race((each,), cores)]
    notes += [
        f"{each.label} is left out: it ran on {each.cores} cores, which is more than --cores {cores}."
        for each in contenders
        if each not in fitting
    ]
    return fitting
