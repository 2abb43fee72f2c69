"""A compiled model: the truth for a run, and the way from a solver's solution to the user's names."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from sched_model import checker
from sched_model.model import Model
from sched_model.names import field_name
from sched_model.solutions import read_values
from sched_model.storage import load_model
from schedport.result import Interval, Solution
from schedport_xcsp import checker as plain_checker
from schedport_xcsp.errors import FormatError
from schedport_xcsp.instance import Instance, Values
from schedport_xcsp.solutions import completed, read_solution
from schedport_xcsp.terms import Term, op

MODEL_FILE, INSTANCE_FILE = "model.json", "instance.xml"


class Judgement(NamedTuple):
    """What a solution breaks, or else its objective, if the model has one."""

    violation: str | None = None
    objective: int | None = None


@dataclass(frozen=True)
class Problem:
    """`path` is the file that holds `model`: a `.json` model, or XCSP3."""

    path: Path
    model: Model

    @classmethod
    def from_file(cls, path: Path) -> "Problem":
        """Raises `FormatError` or `Unsupported`."""
        model = load_model(path)
        return cls(path.resolve(), model)

    @classmethod
    def from_folder(cls, folder: Path) -> "Problem":
        """Read what `sched_core.export.export_model` left."""
        if (folder / MODEL_FILE).exists():
            return cls.from_file(folder / MODEL_FILE)
        plain = cls.from_file(folder / INSTANCE_FILE)
        notes = json.loads((folder / "notes.json").read_bytes())
        hidden = frozenset(notes["hidden"])
        helpers = frozenset(name for name in plain.model.variables if name.partition("[")[0] in hidden)
        return cls(plain.path, replace(plain.model, helpers=helpers, warnings=tuple(notes["warnings"])))

    @property
    def is_xcsp3(self) -> bool:
        """Whether every solver can read `path` as it is."""
        return self.path.suffix.lower() != ".json"

    @cached_property
    def plain_part(self) -> Instance:
        """The model's variables, XCSP3 constraints and objective. For an XCSP3 file, that is all of it."""
        return self.model.plain_part()

    @cached_property
    def decisions(self) -> frozenset[str]:
        """The names that make up a solution."""
        return frozenset(self.model.decisions())

    @cached_property
    def own_variables(self) -> list[str]:
        """The variables that the user declared."""
        return [name for name in self.model.variables if name not in self.model.helpers]

    def read(self, solution: Values | str) -> Values:
        """Return the values of a solution on the model's names, and no others. Raises `FormatError`."""
        if self.is_xcsp3:
            return read_plain(solution, self.plain_part)
        if isinstance(solution, str):
            values = read_values(solution, self.model)
        else:
            values = completed({}, self.plain_part) | _integers(solution) | self.model.period_times()
        return {name: value for name, value in values.items() if name in self.decisions or ".tie" in name}

    def judge(self, values: Values) -> Judgement:
        """Check a solution against what the user stated."""
        violation, objectives = self.judge_goals(values)
        return Judgement(violation, objectives[0] if objectives else None)

    def judge_goals(self, values: Values) -> tuple[str | None, list[int]]:
        """Return what a solution breaks, or else the value of each goal."""
        known = values
        if self.is_xcsp3:
            violation = plain_checker.find_violation(self.plain_part, values)
        else:
            known = schedule = checker.read_schedule(self.model, values)
            violation = next(checker.violations(schedule), None)
        if violation:
            return violation, []
        return None, [plain_checker.objective_value(goal, known) for goal in self.model.goals]

    def figures(self, values: Values) -> tuple[list[int], dict[str, int]]:
        """Return the goals' values in a checked solution, by rank, and the KPIs."""
        schedule = checker.read_schedule(self.model, values)
        return checker.goal_values(schedule), checker.kpi_values(schedule)

    def visible_terms(self) -> Iterator[Term]:
        """Yield terms whose values differ exactly when two solutions look different to the user."""
        yield from self.own_variables
        for interval in self.model.intervals:
            for time in (field_name(interval.number, "start"), field_name(interval.number, "end")):
                yield op("if", interval.presence, time, -1) if interval.optional else time

    def decode(self, values: Values) -> Solution:
        """Return a checked solution under the user's names."""
        model, schedule = self.model, checker.read_schedule(self.model, values)
        places = zip(model.intervals, schedule.present, schedule.starts, schedule.ends, strict=True)
        intervals = {
            x.name: Interval(start, end) if present else None
            for x, present, start, end in places
            if not x.is_period
        }
        own = {
            name: model.symbols[values[name]] if name in model.symbolic else values[name]
            for name in self.own_variables
        }
        return Solution(intervals, own)


def read_plain(solution: Values | str, instance: Instance) -> dict[str, int]:
    """Return a value for each variable of an XCSP3 instance. Raises `FormatError`."""
    if isinstance(solution, str):
        return read_solution(solution, instance)
    return completed(_integers(solution), instance)


def _integers(values: Values) -> dict[str, int]:
    if not all(isinstance(value, int) for value in values.values()):
        raise FormatError("a value is not an integer")
    return {str(name): int(value) for name, value in values.items()}  # a plugin may give True for 1
