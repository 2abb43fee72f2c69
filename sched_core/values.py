"""Reading a solution back."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any

from sched_core import registries
from sched_core.bridge.solving import latest_result
from sched_core.recording import current
from sched_core.variables.interval import IntervalVar, interval_list, one_interval


@dataclass(frozen=True, eq=False)
class _Record(Mapping[str, Any]):
    """A frozen record that also reads as a mapping."""

    def to_dict(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __getitem__(self, key: str) -> Any:
        return self.to_dict()[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self.to_dict())

    def __len__(self) -> int:
        return len(self.to_dict())

    def __hash__(self) -> int:
        return hash(tuple(self.values()))


@dataclass(frozen=True, eq=False)
class IntervalValue(_Record):
    """An interval's place in a solution."""

    start: int
    length: int
    present: bool = True
    name: str | None = None

    @property
    def end(self) -> int:
        return self.start + self.length

    def to_dict(self) -> dict[str, Any]:
        return {"start": self.start, "end": self.end} | super().to_dict()


@dataclass(frozen=True, eq=False)
class ModelStatistics(_Record):
    """How many objects of each kind the model has."""

    nb_interval_vars: int
    nb_optional_interval_vars: int
    nb_sequences: int
    nb_sequences_with_types: int
    nb_cumul_functions: int
    nb_state_functions: int


@dataclass(frozen=True, eq=False)
class SolutionStatistics(_Record):
    """A solution in a few numbers."""

    status: Any
    objective_value: int | None
    solve_time: float | None
    nb_interval_vars: int
    nb_intervals_present: int
    nb_intervals_absent: int
    min_start: int | None
    max_end: int | None
    makespan: int | None
    span: int | None


def interval_value(interval: IntervalVar, *, sol: int = -1) -> IntervalValue | None:
    """Return the interval's place in the latest solution, or in number `sol`; None when it is absent."""
    x = one_interval(interval, "interval_value")
    current().solution(f"interval_value of {x!r}")
    place = current().solutions[sol].place(x.number, x.name)
    return None if place is None else IntervalValue(place[0], place[1] - place[0], name=x.name)


def model_statistics() -> ModelStatistics:
    """Count what the model declares. A cumulative function counts once a constraint or expression uses it."""
    intervals, sequences = registries.get_registered_intervals(), registries.get_registered_sequences()
    return ModelStatistics(
        nb_interval_vars=len(intervals),
        nb_optional_interval_vars=sum(x.optional for x in intervals),
        nb_sequences=len(sequences),
        nb_sequences_with_types=sum(sequence.has_types for sequence in sequences),
        nb_cumul_functions=len(registries.get_registered_cumuls()),
        nb_state_functions=len(registries.get_registered_state_functions()),
    )


def solution_statistics(
    intervals: Iterable[IntervalVar] | None = None,
    *,
    status: Any = None,
    objective: int | None = None,
    solve_time: float | None = None,
) -> SolutionStatistics:
    """Sum up the latest solution. The status and objective default to those of PyCSP3's own `solve`."""
    recording = current()
    chosen = registries.get_registered_intervals() if intervals is None else intervals
    members = interval_list(chosen, "solution_statistics")
    found = [interval_value(x) for x in members] if recording.solutions else []
    present = [value for value in found if value is not None]
    first, last = min((x.start for x in present), default=None), max((x.end for x in present), default=None)
    own_status, own_objective = latest_result()
    return SolutionStatistics(
        status=own_status if status is None else status,
        objective_value=own_objective if objective is None else objective,
        solve_time=solve_time,
        nb_interval_vars=len(members),
        nb_intervals_present=len(present),
        nb_intervals_absent=len(found) - len(present),
        min_start=first,
        max_end=last,
        makespan=last,
        span=None if first is None or last is None else last - first,
    )
