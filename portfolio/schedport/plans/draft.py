"""What a plan says about a model, which may have changed since the plan was made."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from sched_model.model import Model
from sched_model.names import field_name
from sched_tables.cells import suggestion
from schedport.plans.lengths import size_within
from schedport.result import Interval
from schedport.tasks.rows import PlannedTask
from schedport.tasks.structure import TaskStructure


@dataclass
class Draft:
    """Intervals are given by their numbers. One that is not in `places` is open: the plan does not tell."""

    structure: TaskStructure
    places: dict[int, Interval | None] = field(default_factory=dict)
    """None stands for an absent interval."""
    variables: dict[str, int] = field(default_factory=dict)
    rows: dict[int, PlannedTask] = field(default_factory=dict)
    """The tasks as the plan has them."""
    row_numbers: dict[int, int] = field(default_factory=dict)
    faults: dict[int, str] = field(default_factory=dict)
    """Why the times of a task could not be taken as they stand."""
    misplaced: dict[int, str] = field(default_factory=dict)
    """Why a task cannot have the resource that its row names."""
    unknown: dict[str, str] = field(default_factory=dict)
    """For each task that the model lacks, its place in the file."""

    @property
    def model(self) -> Model:
        return self.structure.model

    @property
    def spans(self) -> dict[int, Interval]:
        """The intervals that are present."""
        return {x: place for x, place in self.places.items() if place}

    @property
    def presences(self) -> dict[str, int]:
        optional = (x for x in self.places if self.model.intervals[x].optional)
        return {field_name(x, "present"): int(self.places[x] is not None) for x in optional}

    def unknown_tasks(self) -> Iterator[str]:
        """Yield a message for each. Only a task that has no row of its own can have been meant."""
        unlisted = [self.structure.name(x) for x in self.structure.tasks if x not in self.rows]
        for name, place in self.unknown.items():
            hint = suggestion(name, unlisted) if unlisted else "Each task of the model has its own row."
            yield f"{place}: unknown task {name!r}. {hint.replace('Known:', 'Without a row:')}"

    def solution(self) -> dict[str, int]:
        """Return the values that the plan gives, on the model's names."""
        values = self.variables | self.presences
        for x, span in self.spans.items():
            values[field_name(x, "start")], values[field_name(x, "end")] = span.start, span.end
            if self.model.intervals[x].has_own_size:
                values[field_name(x, "size")] = size_within(self.model.intervals[x], span.start, span.end)
        return values

    def derive_summaries(self) -> None:
        """Place each span, and each choice between spans, once all of its members are placed.

        The intervals that stand for fixed periods are placed too.
        """
        for period in (interval for interval in self.model.intervals if interval.is_period):
            self.places[period.number] = Interval(period.start[0], period.start[0] + period.size[0])
        structure = self.structure
        members = {x: list(rule.members) for x, rule in structure.spans.items()}
        members |= {x: structure.members(x) for x in structure.alternatives}
        tasks = set(structure.tasks)
        pending = [x for x in members if x not in self.places and structure.roots[x] not in tasks]
        while ready := [x for x in pending if all(member in self.places for member in members[x])]:
            for x in ready:
                present = [place for member in members[x] if (place := self.places[member])]
                starts, ends = [place.start for place in present], [place.end for place in present]
                self.places[x] = Interval(min(starts), max(ends)) if present else None
            pending = [x for x in pending if x not in self.places]
