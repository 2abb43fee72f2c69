"""The chart of a solution: machines first, then the other tasks, state functions and cumulative functions.

A model without intervals, such as an XCSP3 file, is drawn with the tasks and resources that lifting finds.
"""

from dataclasses import replace

from sched_draw.drawing import Row
from sched_model.checker import read_schedule
from sched_model.model import Model
from schedport.gantt.chart import Chart, colors_by_name
from schedport.gantt.colors import task_colors
from schedport.gantt.functions import profile_rows, state_rows
from schedport.gantt.tasks import TaskRows
from schedport_xcsp.instance import Values


def build_chart(model: Model, values: Values) -> Chart:
    """`values` is a solution of the model. With nothing to draw, the chart has no rows and says why."""
    if not model.intervals:
        return _lifted_chart(model, values)
    schedule = read_schedule(model, values)
    tasks = TaskRows(schedule, task_colors(model))
    rows = (*tasks.rows(), *state_rows(schedule), *profile_rows(schedule))
    is_drawn = any(schedule.present) or any(row.levels for row in rows)
    return Chart(rows if is_drawn else (), why_empty="no interval is present in the solution")


def _lifted_chart(model: Model, values: Values) -> Chart:
    from sched_model.lifting import lift  # slow to load

    stated = tuple(each for each in model.constraints if "redundant" not in each.source.classes)
    lifted = lift(replace(model, constraints=stated))
    schedule = read_schedule(lifted.model, lifted.lifted(values))
    names = [interval.name for interval in lifted.model.intervals]
    colors = colors_by_name(names)
    tasks = TaskRows(schedule, [colors[name] for name in names], is_lifted=True)
    rows = [*tasks.rows(), *profile_rows(schedule)]
    return Chart(
        tuple(_moved(row, -lifted.shift) for row in rows) if any(row.bars for row in rows) else (),
        why_empty="the model has no intervals, and no task was found on a machine or a cumulative resource",
    )


def _moved(row: Row, shift: int) -> Row:
    parts = {
        name: tuple(
            replace(each, start=each.start + shift, end=each.end + shift) for each in getattr(row, name)
        )
        for name in ("bars", "setups", "pauses", "levels", "limits")
    }
    return replace(row, **parts)  # type: ignore[arg-type]
