"""The way between a solution of an outline and the values of the model's names."""

from sched_model.model import Model
from sched_model.names import field_name, order_name
from schedport_solvers.local.outline.parts import NONE, Outline, Solution
from schedport_solvers.local.outline.pricing import chosen_modes
from schedport_xcsp.instance import Values


def interval_values(model: Model, outline: Outline, solution: Solution) -> dict[str, int]:
    """Return the presences, the times and sizes of the present intervals, and the order of ties."""
    values = {field_name(each.number, "present"): 0 for each in model.intervals if each.optional}
    instants: dict[int, int] = {}  # the task of each interval that has no length
    for task, mode in enumerate(chosen_modes(outline, solution)):
        start, end = int(solution.starts[task]), int(solution.ends[task])
        for number in mode.intervals:
            interval = model.intervals[number]
            values[field_name(number, "start")], values[field_name(number, "end")] = start, end
            if interval.optional:
                values[field_name(number, "present")] = 1
            if interval.has_own_size and mode.calendar != NONE:
                work = outline.calendars[mode.calendar].work_of(start, end, mode.work)
                values[field_name(number, "size")] = work or 0
            if start == end:
                instants[number] = task
    ranks = range(len(outline.tasks)) if solution.ranks is None else solution.ranks
    in_order = sorted(instants, key=lambda number: (ranks[instants[number]], instants[number]))
    places = {number: place for place, number in enumerate(in_order)}
    for sequence in model.sequences if places else ():
        tied = [position for position, number in enumerate(sequence.intervals) if number in places]
        tied.sort(key=lambda position: places[sequence.intervals[position]])
        if tied != sorted(tied):  # otherwise the positions say the same
            values |= {order_name(sequence.number, "tie", position): i for i, position in enumerate(tied)}
    return values


def variable_values(model: Model, outline: Outline, intervals: Values) -> dict[str, int]:
    """Give each variable a value: that of a field that is tied to it, else the guess, else its least."""
    values = {name: domain.lo for name, domain in model.variables.items()}
    for interval in model.intervals if values else ():
        start = intervals.get(field_name(interval.number, "start"))
        if start is None:
            continue
        end = intervals[field_name(interval.number, "end")]
        for field, term in interval.ties:
            if isinstance(term, str) and term in values:
                values[term] = intervals.get(field_name(interval.number, field), end - start)
    return values | outline.guesses


def solution_of(model: Model, outline: Outline, values: Values) -> Solution | None:
    """Read a solution of the model, or return None if it uses a mode that the outline lacks."""
    absent = {
        x.number for x in model.intervals if x.optional and not values.get(field_name(x.number, "present"))
    }
    starts, ends, modes = [], [], []
    task_of: dict[int, int] = {}  # for the intervals of no length
    for task, ways in enumerate(outline.tasks):
        present = {number for mode in ways for number in mode.intervals} - absent
        mode = next((index for index, way in enumerate(ways) if present == set(way.intervals)), None)
        if mode is None:
            return None
        number = min(present, default=NONE)
        starts.append(values.get(field_name(number, "start"), 0))
        ends.append(values.get(field_name(number, "end"), 0))
        modes.append(mode)
        if starts[-1] == ends[-1]:
            task_of |= dict.fromkeys(present, task)
    ranks = list(range(len(modes)))
    for sequence in model.sequences if task_of else ():
        for position, number in enumerate(sequence.intervals):
            if number in task_of:
                tie = values.get(order_name(sequence.number, "tie", position), 0)
                ranks[task_of[number]] = tie * len(sequence.intervals) + position
    return Solution(starts, ends, modes, ranks)
