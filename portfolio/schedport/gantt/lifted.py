"""The rows of a model without intervals, such as an XCSP3 file, from the structure that lifting finds.

The lifted model is first dressed for one solution: each task is named after its start, a resource of capacity
1 becomes a machine, and a task that takes up nothing of a machine leaves it.
"""

from dataclasses import replace
from typing import TypeVar

from sched_draw.drawing import Bar, Level, Row
from sched_model.building import add
from sched_model.checker import Schedule, read_schedule
from sched_model.constructs.levels import LevelLimit
from sched_model.constructs.sequences import Disjunctive, Sequence
from sched_model.lifting import Lifted, lift
from sched_model.model import Model
from schedport.gantt.chart import colors_by_name
from schedport.gantt.functions import profile_rows
from schedport.gantt.tasks import TaskRows
from schedport_xcsp.constraints import Constraint
from schedport_xcsp.instance import Values
from schedport_xcsp.terms import term_text

Timed = TypeVar("Timed", bound=Bar | Level)


def lifted_rows(model: Model, values: Values) -> list[Row]:
    """Return the rows for a solution, in the model's own time."""
    stated = tuple(each for each in model.constraints if "redundant" not in each.source.classes)
    lifted = lift(replace(model, constraints=stated))
    solution = lifted.lifted(values)
    dressed = _dressed(lifted, read_schedule(lifted.model, solution))
    schedule = read_schedule(dressed, solution)
    colors = colors_by_name(interval.name for interval in dressed.intervals)
    tasks = TaskRows(schedule, [colors[interval.name] for interval in dressed.intervals], is_lifted=True)
    return [_moved(row, -lifted.shift) for row in (*tasks.rows(), *profile_rows(schedule))]


def _dressed(lifted: Lifted, schedule: Schedule) -> Model:
    model = lifted.model
    intervals = tuple(
        replace(interval, name=term_text(add(place.start, place.offset - lifted.shift)))
        for interval, place in zip(model.intervals, lifted.placements, strict=True)
    )
    constraints: list[Constraint] = []
    for number, rule in enumerate(model.constraints, start=len(model.sequences)):
        if isinstance(rule, LevelLimit) and (rule.least, rule.most) == (None, 1):
            users = [x for _, x, height, _ in rule.profile.pieces if x is not None and schedule.value(height)]
            constraints.append(Disjunctive(_busy_members(number, [(x, 0) for x in users], schedule)))
        elif isinstance(rule, Disjunctive) and rule.zero_ignored:
            typed = list(zip(rule.sequence.intervals, rule.sequence.types, strict=True))
            constraints.append(replace(rule, sequence=_busy_members(number, typed, schedule)))
        else:
            constraints.append(rule)
    # Rows then come from the rules alone, in their order.
    sequences = tuple(replace(sequence, is_declared=False) for sequence in model.sequences)
    return replace(model, intervals=intervals, sequences=sequences, constraints=tuple(constraints))


def _busy_members(number: int, typed: list[tuple[int, int]], schedule: Schedule) -> Sequence:
    """Return a sequence of these intervals and types, without those that are present for no time."""
    kept = [
        (x, kind) for x, kind in typed if not schedule.present[x] or schedule.starts[x] < schedule.ends[x]
    ]
    return Sequence(number, "", tuple(x for x, _ in kept), tuple(kind for _, kind in kept))


def _moved(row: Row, shift: int) -> Row:
    def moved(items: tuple[Timed, ...]) -> tuple[Timed, ...]:
        return tuple(replace(item, start=item.start + shift, end=item.end + shift) for item in items)

    return replace(
        row,
        bars=moved(row.bars),
        setups=moved(row.setups),
        levels=moved(row.levels),
        limits=moved(row.limits),
    )
