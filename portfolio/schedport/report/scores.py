"""The scores of solvers that ran the same formulation."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from schedport.campaign.record import Record
from schedport.report.measures import borda_points, distance, primal_integral
from schedport.report.study import Study, group, instance_of, mean, per_instance

ByInstance = Mapping[tuple[str, str], float]


@dataclass(frozen=True)
class Scores:
    """For each instance, the mean over seeds. `distance` lacks the instances without an objective value."""

    solved: ByInstance
    proved: ByInstance
    distance: ByInstance
    integral: ByInstance


def scores_of(study: Study, runs: Sequence[Record]) -> Scores:
    return Scores(
        per_instance(runs, lambda run: run.solved),
        per_instance(runs, lambda run: run.proved),
        per_instance(runs, lambda run: distance(study, run)),
        per_instance(runs, lambda run: primal_integral(study, run)),
    )


def virtual_best(members: Sequence[Scores]) -> Scores:
    """Return the scores of an oracle that picks the best solver for each instance and measure."""

    def best(columns: Iterable[ByInstance], pick: Callable[[Iterable[float]], float]) -> ByInstance:
        entries = group((entry for column in columns for entry in column.items()), lambda entry: entry[0])
        return {key: pick(value for _, value in values) for key, values in entries.items()}

    return Scores(
        best((each.solved for each in members), max),
        best((each.proved for each in members), max),
        best((each.distance for each in members), min),
        best((each.integral for each in members), min),
    )


@dataclass(frozen=True)
class Contribution:
    """What the virtual best would lose without a solver."""

    solved: float
    proved: float
    best_objectives: int
    integral: float | None


def contribution(member: Scores, others: Sequence[Scores]) -> Contribution:
    """Only instances that another solver ran too can tell, so only those count."""
    full, rest = virtual_best([member, *others]), virtual_best(others)
    shared = [key for key in member.solved if key in rest.solved]
    return Contribution(
        sum(full.solved[key] - rest.solved[key] for key in shared),
        sum(full.proved[key] - rest.proved[key] for key in shared),
        sum(key in full.distance and full.distance[key] != rest.distance.get(key) for key in shared),
        mean(rest.integral[key] - full.integral[key] for key in shared),
    )


def borda_score(runs: Sequence[Record], rivals: Iterable[Sequence[Record]]) -> float:
    """Sum over rivals and shared instances. Seeds are independent, so each meets all of the rival's."""
    own = group(runs, instance_of)
    return sum(
        fmean(borda_points(run, each) for run in own[key] for each in theirs)
        for rival in rivals
        for key, theirs in group(rival, instance_of).items()
        if key in own
    )
