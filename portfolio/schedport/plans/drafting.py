"""Open a plan, and match it with a model by name."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

from sched_model.model import Model
from sched_model.unrolling import reaching
from sched_model.window import INTERVAL_MAX
from sched_tables import is_table_file
from sched_tables.cells import TableError
from sched_tables.reading import read_grids
from sched_tables.table import Table
from schedport.errors import InputError, inside
from schedport.plans.draft import Draft
from schedport.plans.from_table import draft_from_table
from schedport.plans.times import model_time
from schedport.result import Interval, Result
from schedport.tasks.rows import PlannedTask
from schedport.tasks.structure import TaskStructure

_COLUMNS = ("task", "resource", "start", "end")


@dataclass(frozen=True)
class Plan:
    """`place` names it in messages."""

    content: Result | Table
    place: str

    @classmethod
    def of(cls, plan: Result | str | Path) -> "Plan":
        """Take a result, or read a table or a result's file. Raises `InputError`."""
        if isinstance(plan, Result):
            return cls(plan, "the result")
        return cls(_read_table(Path(plan)) if is_table_file(plan) else Result.load(plan), str(plan))

    @property
    def warnings(self) -> list[str]:
        return self.content.warnings if isinstance(self.content, Table) else []

    def draft(self, model: Model) -> Draft:
        """Raises `InputError`."""
        if model.timescale and model.calendars_until < INTERVAL_MAX:
            # The plan may go on after the calendars as written out, and its last task takes time too.
            a_year = model.timescale.steps(timedelta(days=366), "up")
            model = reaching(model, self._last_start(model) + a_year)
        structure = TaskStructure(model)
        if isinstance(self.content, Result):
            return _draft_from_result(self.content, self.place, structure)
        if not structure.tasks:
            raise InputError(f"{self.place}: a table lists tasks, and this model has no intervals")
        return draft_from_table(self.content, structure)

    def _last_start(self, model: Model) -> int:
        """What cannot be read is passed over here, and reported when the plan is matched with the model."""
        starts, content = [0], self.content
        if isinstance(content, Result):
            with suppress(InputError):
                spans = (_on_timescale(span, content, model) for span in content.intervals.values())
                starts += [span.start for span in spans if span]
            return max(starts)
        for row in range(len(content)):
            with suppress(InputError, TableError):
                starts.append(model_time(content.quantity(row, content.column("start")), model.timescale))
        return max(starts)


def _read_table(path: Path) -> Table:
    """Planners add sheets of their own. The plan is the one with its columns, or the one called Plan."""
    try:
        tables = [Table(grid, _COLUMNS) for grid in read_grids(path)]
    except TableError as error:
        raise InputError(str(error)) from None
    plans = [table for table in tables if table.has_column("task") and table.has_column("start")]
    if not plans:
        return tables[0]  # reading it will name the column that it lacks
    if len(plans) > 1 and not (plans := [table for table in plans if table.name.lower() == "plan"]):
        raise InputError(f"{path}: several sheets look like a plan; call the right one 'Plan'")
    return plans[0]


def _draft_from_result(result: Result, place: str, structure: TaskStructure) -> Draft:
    model, draft = structure.model, Draft(structure)
    for interval in model.intervals:
        if interval.name in result.intervals:
            with inside(f"{place}: {interval.name!r}"):
                draft.places[interval.number] = _on_timescale(result.intervals[interval.name], result, model)
    resources = {row.task: row.resource for row in result.tasks}
    for x in filter(draft.places.__contains__, structure.tasks):
        name, span = structure.name(x), draft.places[x]
        chosen = [member for member in structure.family[x] if draft.places.get(member)]
        # If the member that it had is gone from the model, only the result knows its resource.
        is_gone = x in structure.alternatives and len(chosen) == 1
        resource = resources.get(name) if is_gone else structure.resource(chosen)
        draft.rows[x] = PlannedTask(name, resource, span.start, span.end) if span else PlannedTask(name)
    known = {interval.name for interval in model.intervals}
    draft.unknown = {name: place for name in resources or result.intervals if name not in known}
    symbols = {symbol: number for number, symbol in enumerate(model.symbols)}
    for name, value in result.values.items():
        if name in model.variables and name not in model.helpers:
            draft.variables[name] = value if isinstance(value, int) else symbols.get(value, -1)
    return draft


def _on_timescale(span: Interval | None, result: Result, model: Model) -> Interval | None:
    """Next week's model may count from another origin, or in another unit."""
    if span is None or result.timescale is None or model.timescale in (None, result.timescale):
        return span
    moments = result.timescale.moment(span.start), result.timescale.moment(span.end)
    return Interval(*(model_time(moment, model.timescale) for moment in moments))
