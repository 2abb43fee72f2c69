"""Answers that cannot all be right."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import inf

from schedport.campaign.best_known import BestKnown
from schedport.campaign.database import Snapshot
from schedport.campaign.record import Record
from schedport.report.study import Study, cost
from schedport.result import Status


@dataclass(frozen=True)
class Contradiction:
    run: Record
    text: str


def find_contradictions(snapshot: Snapshot) -> list[Contradiction]:
    """Compare all runs of an instance, whatever their variant, with each other and with its known bounds."""
    study = Study(snapshot)
    return [
        Contradiction(run, text)
        for runs in study.instances.values()
        for run in runs
        for text in (
            *(f"within the run, {conflict}" for conflict in run.conflicts),
            *_against_runs(run, runs),
            *_against_known(run, study.known(run)),
        )
    ]


def _bound(run: Record) -> int | None:
    return run.objective if run.status is Status.OPTIMUM else run.bound


def _claim(run: Record) -> str:
    if run.status is Status.UNSAT:
        return "it proved that there is no solution"
    if run.status is Status.OPTIMUM:
        return f"it proved that {run.objective} is optimal"
    return f"it proved that nothing is better than {run.bound}"


def _name(run: Record) -> str:
    return ", ".join([*filter(None, [run.solver, run.variant, run.encoding]), f"seed {run.seed}"])


def _against_runs(run: Record, runs: Sequence[Record]) -> Iterator[str]:
    first = next((each for each in runs if each.sense), run)
    if run.sense and run.sense != first.sense:
        yield f"it is to {run.sense} its objective, but another run ({_name(first)}) is to {first.sense} it"
    bound = _bound(run)
    if run.status is not Status.UNSAT and bound is None:
        return
    witnesses = [each for each in runs if each.feasible and (bound is None or each.sense == run.sense)]
    if not witnesses:
        return
    best = min(witnesses, key=lambda each: inf if each.objective is None else cost(each, each.objective))
    if bound is None or (best.objective is not None and cost(run, best.objective) < cost(run, bound)):
        value = "" if best.objective is None else f" of {best.objective}"
        yield f"{_claim(run)}, but another run ({_name(best)}) has a checked solution{value}"


def _against_known(run: Record, known: BestKnown) -> Iterator[str]:
    source = f" ({known.source})" if known.source else ""
    # The published solution stands at one end of the range, and the proved limit at the other.
    reached, limit = (known.lower, known.upper) if run.sense == "maximize" else (known.upper, known.lower)
    if run.feasible and known.infeasible:
        yield f"it has a checked solution, but the instance is listed as having none{source}"
    if run.objective is not None and limit is not None and cost(run, run.objective) < cost(run, limit):
        yield f"its checked solution of {run.objective} beats the known bound {limit}{source}"
    bound = _bound(run)
    if reached is not None and (
        run.status is Status.UNSAT or (bound is not None and cost(run, bound) > cost(run, reached))
    ):
        yield f"{_claim(run)}, but a solution of {reached} is known{source}"
