"""The paper's unit of comparison: one instance under one solver, in two formulations."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import fmean

from schedport.campaign.record import Record
from schedport.report.measures import solve_time
from schedport.report.study import Study, cost, group
from schedport.result import Status

PAPER_VARIANTS = ("classical", "scheduling")
TIE_SECONDS = 0.1
_PROGRESS = (Status.ERROR, Status.TIMEOUT, Status.SAT, Status.UNSAT, Status.OPTIMUM)


@dataclass(frozen=True)
class Pair:
    """`base` and `other` hold the runs of the same seeds, in the same order."""

    base: Sequence[Record]
    other: Sequence[Record]

    @property
    def family(self) -> str:
        return self.base[0].family

    def means(self, measure: Callable[[Record], float]) -> tuple[float, float]:
        return fmean(map(measure, self.base)), fmean(map(measure, self.other))

    @property
    def statuses(self) -> tuple[Status, Status]:
        return _median_status(self.base), _median_status(self.other)

    @property
    def times(self) -> tuple[float, float]:
        return self.means(solve_time)

    @property
    def speedup(self) -> float:
        return self.times[0] / self.times[1]

    @property
    def at_limit(self) -> bool:
        return not any(run.proved for run in (*self.base, *self.other))

    @property
    def objective_gain(self) -> int | None:
        """Positive when `other` is better, over the seeds in which both have an objective."""
        gains = [
            cost(a, a.objective) - cost(b, b.objective)
            for a, b in zip(self.base, self.other, strict=True)
            if a.objective is not None and b.objective is not None
        ]
        return sum(gains) if gains else None

    @property
    def same_optimum(self) -> bool | None:
        """None unless each formulation has proved an optimum, with some seed."""
        base, other = (
            {r.objective for r in runs if r.status is Status.OPTIMUM} for runs in (self.base, self.other)
        )
        return len(base | other) == 1 if base and other else None

    def augmentation(self, size: Callable[[Record], int | None]) -> float | None:
        """Return how much larger `other` is, as a share of `base`. None when either never compiled."""
        base, other = (
            next((n for n in map(size, runs) if n is not None), None) for runs in (self.base, self.other)
        )
        return other / base - 1 if base and other is not None else None


def _median_status(runs: Sequence[Record]) -> Status:
    return sorted((run.status for run in runs), key=_PROGRESS.index)[(len(runs) - 1) // 2]


def find_pairs(study: Study, variants: tuple[str, str]) -> dict[str, list[Pair]]:
    """Return the pairs under each solver's label. A base without an encoding meets every encoding."""

    def conditions(run: Record, encoding: str) -> tuple[object, ...]:
        return run.solver, run.time_limit, run.cores, run.memory_limit, run.seed, encoding

    pairs: dict[str, list[Pair]] = {}
    for runs in study.instances.values():
        bases = {conditions(run, run.encoding): run for run in runs if run.variant == variants[0]}
        matches = [
            (base, run)
            for run in runs
            if run.variant == variants[1]
            and (base := bases.get(conditions(run, run.encoding)) or bases.get(conditions(run, "")))
        ]
        for label, seeds in group(matches, lambda match: study.solver_label(match[1])).items():
            pairs.setdefault(label, []).append(Pair([a for a, _ in seeds], [b for _, b in seeds]))
    return dict(sorted(pairs.items()))
