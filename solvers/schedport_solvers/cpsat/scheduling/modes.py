"""Tasks that are the modes of one activity, seen as that activity."""

from collections import defaultdict
from collections.abc import Sequence

from schedport_solvers.cpsat.affine import Affine, Literal, constant, truth, variable, weighted_sum
from schedport_solvers.cpsat.scheduling.choices import Choice, Equations
from schedport_solvers.cpsat.scheduling.tasks import Demand, Task, Timeline
from schedport_xcsp.domains import Domain


class Modes:
    def __init__(self, equations: Equations, timeline: Timeline) -> None:
        self._equations, self._timeline = equations, timeline
        self._selected: dict[frozenset[tuple[Literal, int]], Affine] = {}

    def split(self, task: Task, height: Affine) -> list[Demand] | None:
        """Return a task for each mode that uses something, if one choice fixes the length and the height."""
        heights = self._equations.by_mode(height)
        if heights is None:
            return None
        fixed = dict.fromkeys(heights, task.length.constant)
        lengths = self._equations.by_mode(task.length) if task.length.pairs else fixed
        if lengths is None or lengths.keys() != heights.keys():
            return None
        return [
            (Task(task.start, constant(length), mode), constant(heights[mode]))
            for mode, length in lengths.items()
            if length > 0 and heights[mode] > 0
        ]

    def in_own_mode(self, task: Task) -> Task:
        """Give a constant length to a task that is present in just one mode."""
        length = (self._equations.by_mode(task.length) or {}).get(task.present)
        if length is None:
            return task
        return task._replace(length=constant(length))

    def merged(self, demands: Sequence[Demand]) -> list[Demand]:
        """Make one mandatory task, of variable length and height, from the modes of each activity.

        It weighs on the resource before its mode is chosen, which optional tasks do not.
        """
        result: list[Demand] = []
        groups: dict[tuple[Affine, Choice], dict[Literal, Demand]] = defaultdict(dict)
        for task, height in demands:
            choice = self._equations.choice(task.present)
            if choice and not (
                task.length.pairs or height.pairs or task.present in groups[task.start, choice]
            ):
                groups[task.start, choice][task.present] = task, height
            else:
                result.append((task, height))
        for (start, choice), members in groups.items():
            lengths = {mode: task.length.constant for mode, (task, _) in members.items()}
            if len(members) < 2:
                result += members.values()
                continue
            heights = {mode: members[mode][1].constant if mode in members else 0 for mode in choice}
            result.append((Task(start, self._length(start, choice, lengths)), self._select(heights)))
        return result

    def _length(self, start: Affine, choice: Choice, lengths: dict[Literal, int]) -> Affine:
        """Prefer the variable that the precedences use, so that both share one end."""
        for length, _ in self._timeline.ends_of(start.pairs[0][0]) if start.pairs else ():
            values = self._equations.by_mode(variable(length))
            if (
                values
                and lengths.items() <= values.items()
                and self._timeline.model.bounds(variable(length))[0] > 0
            ):
                return variable(length)
        shortest = min(lengths.values())
        return self._select({mode: lengths.get(mode, shortest) for mode in choice})

    def _select(self, values: dict[Literal, int]) -> Affine:
        key, model = frozenset(values.items()), self._timeline.model
        if key not in self._selected:
            self._selected[key] = result = model.new_variable(Domain.of(values.values()).ranges)
            if result.pairs:
                model.compare(result, "eq", weighted_sum((value, truth(x)) for x, value in values.items()))
                self._equations.define(result.pairs[0][0], values)
        return self._selected[key]
