"""The tables that compare solvers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from schedport.campaign.record import Record
from schedport.report.formulation_tables import ALL
from schedport.report.scores import Scores, borda_score, contribution, scores_of, virtual_best
from schedport.report.study import Study, group, instance_of, mean
from schedport.report.table import Cell, Number, Table, count, number, percent

VIRTUAL_BEST = "(virtual best)"


def solver_tables(study: Study) -> list[Table]:
    return [_distances(study), _solvers(study), _contributions(study)]


def _families(runs: Sequence[Record]) -> list[tuple[str, Sequence[Record]]]:
    families = group(runs, lambda run: run.family)
    return [*families.items(), *([(ALL, runs)] if len(families) > 1 else [])]


def _contests(study: Study) -> Iterator[tuple[str, str | None, dict[str, list[Record]]]]:
    """Yield each family and variant, with the runs of each solver."""
    for variant, runs in sorted(group(study.runs, lambda run: run.variant).items()):
        for family, members in _families(runs):
            yield family, variant or None, dict(sorted(group(members, study.solver_label).items()))


def _distances(study: Study) -> Table:
    labels = sorted({study.series_label(run) for run in study.runs})
    rows: list[list[Cell]] = []
    for family, runs in _families(study.runs):
        instances = [members[0] for members in group(runs, instance_of).values()]
        valued = {instance_of(run) for run in instances if study.found_cost(run) is not None}
        series = group(runs, study.series_label)
        cells = [_distance_cell(scores_of(study, series.get(label, [])), valued) for label in labels]
        published = sum(study.published_cost(run) is not None for run in instances)
        rows.append([family, len(instances), published, *cells])
    return Table(
        "distances",
        "Distance from best known",
        "The mean over the instances for which the solver found a solution; brackets show when those are "
        "fewer than all that any solver did. Without a published value, the campaign's best stands in.",
        ["Family", "Instances", "With a published value", *labels],
        rows,
    )


def _distance_cell(scores: Scores, valued: set[tuple[str, str]]) -> Cell:
    cell = percent(mean(scores.distance.values()))
    if cell and len(scores.distance) < len(valued):
        return replace(cell, text=f"{cell.text} ({len(scores.distance)}/{len(valued)})")
    return cell


def _solvers(study: Study) -> Table:
    def cells(scores: Scores) -> list[Cell]:
        return [
            len(scores.solved),
            count(sum(scores.solved.values())),
            count(sum(scores.proved.values())),
            percent(mean(scores.distance.values())),
            number(mean(scores.integral.values()), ".3f"),
        ]

    rows: list[list[Cell]] = []
    for family, variant, solvers in _contests(study):
        scores = {label: scores_of(study, runs) for label, runs in solvers.items()}
        points = {
            label: borda_score(runs, (rival for name, rival in solvers.items() if name != label))
            for label, runs in solvers.items()
        }
        contested = len(solvers) > 1
        for label, score in sorted(points.items(), key=lambda entry: -entry[1]):
            borda = Number(round(score, 6), f"{score:.2f}", best=0 < score == max(points.values()))
            rows.append([family, variant, label, *cells(scores[label]), borda if contested else None])
        if contested:
            rows.append([family, variant, VIRTUAL_BEST, *cells(virtual_best(list(scores.values()))), None])
    return Table(
        "solvers",
        "Solvers by family",
        "Ranked by Borda score: against each rival on each instance, a point for the better answer, or a "
        "share of it by time for an equal one. The primal integral runs from 0 (the best solution at once) "
        "to 1 (none). The virtual best takes the best solver for each instance and measure.",
        [
            "Family",
            "Variant",
            "Solver",
            "Instances",
            "Solved",
            "Proved",
            "Distance",
            "Primal integral",
            "Borda",
        ],
        rows,
    )


def _contributions(study: Study) -> Table:
    rows: list[list[Cell]] = []
    for family, variant, solvers in _contests(study):
        scores = {label: scores_of(study, runs) for label, runs in solvers.items()}
        for label in scores if len(scores) > 1 else ():
            adds = contribution(scores[label], [each for name, each in scores.items() if name != label])
            gains: list[Cell] = [
                count(adds.solved),
                count(adds.proved),
                adds.best_objectives,
                number(adds.integral, ".3f"),
            ]
            rows.append([family, variant, label, *gains])
    return Table(
        "contributions",
        "What each solver adds to the virtual best",
        "What the virtual best would lose without the solver, on the instances that another solver ran too.",
        ["Family", "Variant", "Solver", "Solved", "Proved", "Best objectives", "Primal integral"],
        rows,
    )
