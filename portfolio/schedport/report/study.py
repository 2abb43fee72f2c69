"""A campaign's runs, grouped and labelled for comparison."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from statistics import fmean
from typing import TypeVar

from schedport.campaign.best_known import BestKnown, bounds_key
from schedport.campaign.database import Snapshot
from schedport.campaign.record import Record

K = TypeVar("K", bound=Hashable)
T = TypeVar("T")


def group(items: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    groups: defaultdict[K, list[T]] = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)


def mean(values: Iterable[float | None]) -> float | None:
    """Return the mean of the values that exist."""
    present = [value for value in values if value is not None]
    return fmean(present) if present else None


def instance_of(run: Record) -> tuple[str, str]:
    return run.family, run.instance


def cost(run: Record, objective: int) -> int:
    """Return the objective such that lower is better."""
    return -objective if run.sense == "maximize" else objective


class Study:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.runs = sorted(
            snapshot.runs,
            key=lambda run: (run.family, run.instance, run.variant, run.solver, run.encoding, run.seed),
        )
        self.instances = group(self.runs, instance_of)
        self.several_variants = len({run.variant for run in self.runs} - {""}) > 1
        self._several_limits = len({run.time_limit for run in self.runs}) > 1
        self._several_memories = len({run.memory_limit for run in self.runs}) > 1
        self._several_cores = {
            solver: len({run.cores for run in runs}) > 1
            for solver, runs in group(self.runs, lambda run: run.solver).items()
        }
        self._found = {
            key: min((cost(run, run.objective) for run in runs if run.objective is not None), default=None)
            for key, runs in self.instances.items()
        }

    def solver_label(self, run: Record) -> str:
        """Runs under different limits are never pooled: the label names each limit that differs."""
        details = [run.encoding] if run.encoding else []
        if self._several_limits:
            details.append(f"{run.time_limit:.12g} s")
        if self._several_cores[run.solver]:
            details.append(f"{run.cores} core{'s' * (run.cores > 1)}")
        if self._several_memories and run.memory_limit:
            details.append(f"{run.memory_limit / 2**20:.12g} MB")
        return f"{run.solver} ({', '.join(details)})" if details else run.solver

    def series_label(self, run: Record) -> str:
        return self.solver_label(run) + (f", {run.variant}" if self.several_variants and run.variant else "")

    def known(self, run: Record) -> BestKnown:
        return self.snapshot.bounds.get(bounds_key(*instance_of(run)), BestKnown())

    def published_cost(self, run: Record) -> int | None:
        """Return the cost of the best published solution of this run's instance."""
        known = self.known(run)
        sense = run.sense or next(
            (each.sense for each in self.instances[instance_of(run)] if each.sense), None
        )
        if sense == "maximize":
            return None if known.lower is None else -known.lower
        return known.upper

    def found_cost(self, run: Record) -> int | None:
        """Return the best cost that any run has found for this run's instance."""
        return self._found[instance_of(run)]


def per_instance(
    runs: Sequence[Record], measure: Callable[[Record], float | None]
) -> dict[tuple[str, str], float]:
    """Return each instance's mean over its seeds, so that an instance with more seeds weighs no more."""
    means = {key: mean(map(measure, seeds)) for key, seeds in group(runs, instance_of).items()}
    return {key: value for key, value in means.items() if value is not None}
