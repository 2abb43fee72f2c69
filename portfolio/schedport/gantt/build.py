"""The chart of a solution: machines first, then the other tasks, state functions and cumulative functions."""

from sched_model.checker import read_schedule
from sched_model.model import Model
from schedport.gantt.calendars import setup_times
from schedport.gantt.chart import Chart
from schedport.gantt.colors import task_colors
from schedport.gantt.functions import profile_rows, state_rows
from schedport.gantt.tasks import TaskRows
from schedport_xcsp.instance import Values


def build_chart(model: Model, values: Values) -> Chart:
    """`values` is a solution of the model. With nothing to draw, the chart has no rows and says why."""
    if not model.intervals:
        return _lifted_chart(model, values)
    schedule = read_schedule(model, values)
    for x, (start, _) in setup_times(schedule).items():
        schedule.starts[x] = start  # while it waits for its calendar to open, a setup holds no crew
    tasks = TaskRows(schedule, task_colors(model))
    rows = (*tasks.rows(), *state_rows(schedule), *profile_rows(schedule))
    is_drawn = any(schedule.present) or any(row.levels for row in rows)
    return Chart(
        rows if is_drawn else (), why_empty="no interval is present in the solution", clock=model.timescale
    )


def _lifted_chart(model: Model, values: Values) -> Chart:
    from schedport.gantt.lifted import lifted_rows  # lifting is slow to load

    rows = lifted_rows(model, values)
    return Chart(
        tuple(rows) if any(row.bars for row in rows) else (),
        why_empty="the model has no intervals, and no task was found on a machine or a cumulative resource",
    )
