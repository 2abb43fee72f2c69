"""What a team would have done on each instance, from its members' separate runs.

Members meet under the same seed, as they do in a real race. The replay leaves out what they would tell each
other, and that they would slow each other down on one machine.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean
from typing import TypeAlias

from schedport.campaign.record import Record
from schedport.errors import InputError
from schedport.report.measures import gap_steps, mean_gap
from schedport.report.study import Study, group, instance_of
from schedport.tuning.contenders import Contender
from schedport.tuning.teams import Team

Instance: TypeAlias = tuple[str, str]

# What ending at once is worth beside the gap: one percent of the objective. So the time decides among equal
# schedules, and hardly ever against a better one.
_WORTH_OF_TIME = 0.01


@dataclass(frozen=True)
class Course:
    """How one run went. `gaps` has (from this time on, the primal gap), and `seconds` is when it ended."""

    gaps: Sequence[tuple[float, float]]
    seconds: float
    time_limit: float
    proved: bool

    @cached_property
    def final_gap(self) -> float:
        return min(gap for _, gap in self.gaps)


Race: TypeAlias = Sequence[Course]
Measure: TypeAlias = Callable[[Race], float]


def final_gap(race: Race) -> float:
    return min(course.final_gap for course in race)


def is_proved(race: Race) -> float:
    return any(course.proved for course in race)


def share_of_limit(race: Race) -> float:
    return min(course.seconds / course.time_limit for course in race)


def _quality(race: Race) -> float:
    return final_gap(race) + _WORTH_OF_TIME * share_of_limit(race)


def _proof(race: Race) -> float:
    return share_of_limit(race) + _WORTH_OF_TIME * final_gap(race)


def _integral(race: Race) -> float:
    steps = [(0.0, 1.0)]
    for seconds, gap in sorted(step for course in race for step in course.gaps):
        if gap < steps[-1][1]:
            steps.append((seconds, gap))
    return mean_gap(steps, race[0].time_limit)


# What `--by` can minimise.
LOSSES: Mapping[str, Measure] = {"quality": _quality, "proof": _proof, "integral": _integral}


class Replay:
    """The instances and seeds that every contender has run, since no others give a fair comparison."""

    def __init__(self, study: Study, contenders: Sequence[Contender], notes: list[str]) -> None:
        """Raises `InputError` when there are none."""
        self._courses = {
            contender: {(instance_of(run), run.seed): _course(study, run) for run in contender.runs}
            for contender in contenders
        }
        trials = [set(courses) for courses in self._courses.values()]
        common, made = set.intersection(*trials), set.union(*trials)
        lacking = ", ".join(each.label for each in contenders if len(self._courses[each]) < len(made))
        if not common:
            raise InputError(
                f"no instance was run by every solver with one seed: runs of {lacking} are missing. "
                "Finish the campaign, or narrow it with --solvers or --families."
            )
        if lacking:
            notes.append(
                f"Only {len(common)} of {len(made)} pairs of instance and seed count, "
                f"as runs of {lacking} are missing. --solvers can leave a solver out."
            )
        self._trials = group(sorted(common), lambda trial: trial[0])
        self.instances: list[Instance] = list(self._trials)
        self._scores: dict[tuple[Team, Measure], dict[Instance, float]] = {}

    def scores(self, team: Team, measure: Measure) -> Mapping[Instance, float]:
        """Return each instance's mean over its seeds."""
        if (team, measure) not in self._scores:
            members = [self._courses[member] for member in team]
            self._scores[team, measure] = {
                instance: fmean([measure([courses[trial] for courses in members]) for trial in trials])
                for instance, trials in self._trials.items()
            }
        return self._scores[team, measure]

    def mean(self, team: Team, measure: Measure, instances: Sequence[Instance]) -> float:
        scores = self.scores(team, measure)
        return fmean([scores[instance] for instance in instances])


def _course(study: Study, run: Record) -> Course:
    """The time is the whole command's, which is what a user waits for."""
    seconds = min(run.seconds, run.time_limit) if run.proved else run.time_limit
    return Course(gap_steps(study, run), seconds, run.time_limit, run.proved)
