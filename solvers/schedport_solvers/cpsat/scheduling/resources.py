"""`noOverlap` and `cumulative`."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

from schedport_solvers.cpsat import arithmetic, ranges
from schedport_solvers.cpsat.affine import FALSE, TRUE, Affine, constant, weighted_sum
from schedport_solvers.cpsat.encoder import Encoder
from schedport_solvers.cpsat.scheduling.choices import Equations
from schedport_solvers.cpsat.scheduling.modes import Modes
from schedport_solvers.cpsat.scheduling.tasks import Demand, Task, Timeline
from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain

Resource = c.NoOverlap | c.NoOverlapBoxes | c.Cumulative

_MOST_LANES = 256


class Resources:
    def __init__(self, encoder: Encoder, equations: Equations, modes: Modes, timeline: Timeline) -> None:
        self._encoder, self._model = encoder, encoder.model
        self._equations, self._modes, self._timeline = equations, modes, timeline

    def post(self, constraint: Resource) -> None:
        match constraint:
            case c.NoOverlap(origins, lengths, zero_ignored):
                self._no_overlap([(x,) for x in origins], [(x,) for x in lengths], zero_ignored)
            case c.NoOverlapBoxes(corners, sizes, zero_ignored):
                self._no_overlap(corners, sizes, zero_ignored)
            case c.Cumulative():
                self._cumulative(constraint)

    def _originals(self, terms: c.Terms) -> list[Affine]:
        """See through the copies that XCSP3 forces on a model, such as `height = 3 * presence`."""
        result = self._encoder.simples(terms)
        for position, value in enumerate(result):
            original = self._equations.expanded(value, 1)
            (lo, hi), (least, most) = self._model.bounds(value), self._model.bounds(original)
            by_mode = self._equations.by_mode(value)
            if lo <= least and most <= hi and not (by_mode and (least > 0 or hi == 1)):
                result[position] = original
        return result

    def _no_overlap(self, origins: Sequence[c.Terms], lengths: Sequence[c.Terms], zero_ignored: bool) -> None:
        model, boxes = self._model, []
        for corner, sizes in zip(map(self._originals, origins), map(self._originals, lengths), strict=True):
            present = model.all_of([model.holds(size, "ne", 0) for size in sizes]) if zero_ignored else TRUE
            if zero_ignored:
                sizes = list(map(self._when_not_zero, sizes))
            if present != FALSE:
                boxes.append([Task(start, size, present) for start, size in zip(corner, sizes, strict=True)])
        if len(boxes) < 2:
            return
        shortest = min((model.bounds(side.length)[0] for box in boxes for side in box), default=0)
        if len(boxes[0]) == 1 and shortest >= 0:
            self._timeline.no_overlap([box[0] for box in boxes])
        elif len(boxes[0]) == 2 and shortest >= (0 if zero_ignored else 1):
            if not (self._lanes(boxes) or self._lanes([box[::-1] for box in boxes])):
                xs, ys = ([self._timeline.interval(box[axis]) for box in boxes] for axis in (0, 1))
                model.add("no_overlap_2d", f"x_intervals:{xs} y_intervals:{ys}")
        else:
            for first, second in combinations(boxes, 2):
                sides = [*zip(first, second, strict=True), *zip(second, first, strict=True)]
                apart = [model.holds(a.start + a.length, "le", b.start) for a, b in sides]
                model.clause(apart, tuple(side.present for side in (*first, *second)))

    def _lanes(self, boxes: list[list[Task]]) -> bool:
        """Post boxes that are all one unit high as a machine for each row, if they are."""
        model = self._model
        for _, row in boxes:
            lo, hi = model.bounds(row.start)
            if row.length != constant(1) or hi - lo >= _MOST_LANES:
                return False
        lanes: dict[int, list[Task]] = defaultdict(list)
        for task, row in boxes:
            inside = {value: model.holds(row.start, "eq", value) for value in model.values(row.start)}
            model.exactly_one(list(inside.values()))
            for value, literal in inside.items():
                placed = self._modes.in_own_mode(task._replace(present=literal))
                lanes[value].append(placed._replace(present=model.all_of([task.present, literal])))
        for tasks in lanes.values():
            self._timeline.no_overlap(tasks)
        return True

    def _when_not_zero(self, size: Affine) -> Affine:
        """Return a constant for a size that has just one value besides 0."""
        if len(size.pairs) == 1 and ranges.size(self._model.domains[size.pairs[0][0]]) == 2:
            lo, hi = self._model.bounds(size)
            if lo == 0:
                return constant(hi)
        return size

    def _cumulative(self, constraint: c.Cumulative) -> None:
        model, (operator, limit) = self._model, constraint.condition
        columns = map(self._originals, (constraint.origins, constraint.lengths, constraint.heights))
        demands = [
            (Task(start, length, model.holds(length, "gt", 0)), height)
            for start, length, height in zip(*columns, strict=True)
            if model.bounds(length)[1] > 0
        ]
        self._encoder.meet(constant(0), constraint.condition)
        consuming = all(model.bounds(height)[0] >= 0 for _, height in demands)
        if consuming and operator in ("le", "lt") and not isinstance(limit, Domain):
            capacity = self._encoder.value(limit) - int(operator == "lt")
            self._capacity(demands, model.simple(arithmetic.maximum(model, [capacity, constant(0)])))
            return
        for task, _ in demands:
            for moment in (task.start, task.start + task.length):
                self._encoder.meet(self._load(demands, moment), constraint.condition, (task.present,))

    def _load(self, demands: Sequence[Demand], moment: Affine) -> Affine:
        model, parts = self._model, []
        for task, height in demands:
            begun = model.holds(task.start, "le", moment)
            running = model.all_of([task.present, begun, model.holds(task.start + task.length, "gt", moment)])
            parts.append((1, model.choice(running, height, constant(0))))
        return weighted_sum(parts)

    def _capacity(self, demands: Sequence[Demand], capacity: Affine) -> None:
        """Tasks of which no two fit together are a machine."""
        parts = [part for task, height in demands for part in self._sharpened(task, height)]
        if not capacity.pairs and all(
            not height.pairs and height.constant <= capacity.constant < 2 * height.constant
            for _, height in parts
        ):
            self._timeline.no_overlap([task for task, _ in parts])
        else:
            self._timeline.cumulative(self._modes.merged(parts), capacity)

    def _sharpened(self, task: Task, height: Affine) -> list[Demand]:
        """Trade variable sizes for optional tasks. The task is present when its length is positive."""
        model, level = self._model, self._when_not_zero(height)
        if (task.length.pairs or level.pairs) and (parts := self._modes.split(task, height)) is not None:
            return parts
        present = (
            task.present if level == height else model.all_of([task.present, model.holds(height, "ne", 0)])
        )
        if level == constant(0) or present == FALSE:
            return []
        length = self._when_not_zero(task.length)
        return [(self._modes.in_own_mode(Task(task.start, length, present)), level)]
