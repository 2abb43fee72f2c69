"""The answer of a run, and its JSON form."""

import json
from dataclasses import asdict, dataclass, field, replace
from enum import StrEnum
from pathlib import Path
from typing import Any

from sched_model.timescale import Timescale
from schedport.errors import InputError
from schedport.gantt.chart import Chart
from schedport.tasks.rows import Changes, PlannedTask
from schedport.textfiles import read_text

FORMAT = 1
NOT_NEEDED = "no longer needed"
OUT_OF_TIME = "no solution within the time limit"


def relative_gap(objective: float, bound: float) -> float:
    """Return the distance between the two, as a share of the objective, or of 1 when that is 0."""
    return abs(objective - bound) / max(abs(objective), 1)


class Status(StrEnum):
    """A run ends in one of the first five. A solver may end in any."""

    OPTIMUM = "OPTIMUM"
    """A checked solution, and a proof that none is better."""
    SAT = "SAT"
    """A checked solution."""
    UNSAT = "UNSAT"
    """A proof that there is no solution."""
    TIMEOUT = "TIMEOUT"
    """No answer in time."""
    ERROR = "ERROR"
    """A solver crashed. For a run, every solver failed."""
    STOPPED = "STOPPED"
    """The solver was no longer needed."""
    MEMOUT = "MEMOUT"
    """The solver ran out of memory."""
    UNSUPPORTED = "UNSUPPORTED"
    """The solver cannot take this model."""
    WRONG = "WRONG"
    """The solver gave an invalid solution, or a proof that a checked solution refutes."""


@dataclass(frozen=True)
class Interval:
    """The time that a task occupies: from `start` up to, but not including, `end`."""

    start: int
    end: int

    def __post_init__(self) -> None:
        if not (isinstance(self.start, int) and isinstance(self.end, int)):
            raise ValueError(f"a start and an end are whole numbers, not {self.start!r} and {self.end!r}")


@dataclass(frozen=True)
class Solution:
    """Keyed by the user's names. An absent interval is None."""

    intervals: dict[str, Interval | None] = field(default_factory=dict)
    values: dict[str, int | str] = field(default_factory=dict)


@dataclass(frozen=True)
class SolverReport:
    """What one solver did in a run. `message` says why it failed or stopped."""

    name: str
    version: str | None
    status: Status
    objective: int | None
    seconds: float
    cpu_seconds: float
    peak_memory_mb: int
    message: str | None
    bound: int | None = None


@dataclass(frozen=True)
class TracePoint:
    """A checked solution that was better than all before it."""

    seconds: float
    objective: int | None
    solver: str
    later_objectives: list[int] = field(default_factory=list)
    """With ranked goals, the values of those after the first."""


@dataclass(frozen=True)
class Result:
    """The answer of a run. Every solution in it has been checked against the model."""

    status: Status
    objective: int | None = None
    """The value of the best solution. It is None without a solution or an objective."""
    bound: int | None = None
    """A solver has proved that no solution is better than this."""
    seconds: float = 0.0
    """The wall time of the whole run."""
    intervals: dict[str, Interval | None] = field(default_factory=dict)
    """The best solution's intervals, by name. An absent one is None."""
    values: dict[str, int | str] = field(default_factory=dict)
    """The script's own variables, or all those of an XCSP3 file."""
    solvers: list[SolverReport] = field(default_factory=list)
    trace: list[TracePoint] = field(default_factory=list)
    conflicts: list[str] = field(default_factory=list)
    """A line for each solver whose answer was found to be wrong."""
    warnings: list[str] = field(default_factory=list)
    solutions: list[Solution] | None = None
    """Every solution, if `all` asked for them."""
    sense: str | None = None
    """`minimize`, `maximize`, or None without an objective."""
    variable_count: int | None = None
    constraint_count: int | None = None
    interrupted: bool = False
    """Whether the run was cut short, as by Ctrl-C."""
    chart: Chart | None = field(default=None, repr=False, compare=False)
    """What a notebook draws. It is not part of the JSON."""
    objectives: list[int] = field(default_factory=list)
    """The value of each goal, by rank. The first is `objective`."""
    kpis: dict[str, int] = field(default_factory=dict)
    timescale: Timescale | None = None
    """What the times stand for, if the model has dates."""
    tasks: list[PlannedTask] = field(default_factory=list)
    """The schedule as a planner sees it: the rows of `--table`."""
    changes: Changes | None = None
    """What differs from the plan that the run started from, if it had one."""

    @property
    def gap(self) -> float | None:
        """How far the objective may be from the optimum: 0.01 stands for 1%. It is None without a bound."""
        if self.objective is None or self.bound is None:
            return None
        return relative_gap(self.objective, self.bound)

    def _repr_html_(self) -> str:
        from schedport.gantt.notebook import result_html
        from schedport.tasks.table import table_rows

        plan = table_rows(self.tasks or self._intervals_as_tasks(), self.timescale)
        return result_html(
            self.to_dict(), self.chart or Chart.from_intervals(self.intervals, self.timescale), plan
        )

    def to_dataframe(self) -> Any:
        """Return the rows of `--table` as a pandas DataFrame, with dates if the model has a timescale."""
        from schedport.tasks.table import data_frame

        return data_frame(self.tasks or self._intervals_as_tasks(), self.timescale)

    def _intervals_as_tasks(self) -> list[PlannedTask]:
        """An older result has no `tasks`, and knows neither alternatives nor machines."""
        spans = self.intervals.items()
        return [
            PlannedTask(name, None, span.start, span.end) if span else PlannedTask(name)
            for name, span in spans
        ]

    def to_dict(self) -> dict[str, Any]:
        fields = {"format": FORMAT, **asdict(replace(self, chart=None, tasks=[])), "gap": self.gap}
        fields["tasks"] = [dict(vars(row)) for row in self.tasks]  # `asdict` is slow on many rows
        del fields["chart"]
        if self.solutions is None:
            del fields["solutions"]
        return fields

    def to_json(self) -> str:
        return json.dumps(self.to_dict())

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> "Result":
        known = {
            name: fields[name] for name in cls.__dataclass_fields__ if name in fields and name != "chart"
        }
        known["status"] = Status(fields["status"])
        known["intervals"] = _intervals(fields)
        reports = fields.get("solvers", [])
        known["solvers"] = [SolverReport(**{**each, "status": Status(each["status"])}) for each in reports]
        known["trace"] = [TracePoint(**point) for point in fields.get("trace", [])]
        known["timescale"] = fields.get("timescale") and Timescale(**fields["timescale"])
        known["tasks"] = [PlannedTask(**row) for row in fields.get("tasks", [])]
        known["changes"] = fields.get("changes") and Changes.from_dict(fields["changes"])
        if "solutions" in fields:
            known["solutions"] = [Solution(_intervals(each), each["values"]) for each in fields["solutions"]]
        return cls(**known)

    @classmethod
    def load(cls, path: str | Path) -> "Result":
        """Read a file written by `--json` or `--out`. Raises `InputError`."""
        text = read_text(Path(path))
        try:
            fields = json.loads(text)
            if fields["format"] > FORMAT:
                raise ValueError(f"its format is {fields['format']}, and this release reads {FORMAT}")
            return cls.from_dict(fields)
        except KeyError as error:
            raise InputError(f"{path}: not a schedport result: the key {error} is missing") from None
        except (ValueError, TypeError, AttributeError) as error:
            raise InputError(f"{path}: not a schedport result: {error}") from None


def _intervals(fields: dict[str, Any]) -> dict[str, Interval | None]:
    return {name: span and Interval(span["start"], span["end"]) for name, span in fields["intervals"].items()}
