"""`noOverlap` and `cumulative` as they stand, for those that lifting leaves as plain constraints."""

from collections.abc import Sequence
from itertools import combinations

from schedport_solvers.cpsat import arithmetic
from schedport_solvers.cpsat.affine import FALSE, TRUE, Affine, constant, weighted_sum
from schedport_solvers.cpsat.constraints.dispatch import post
from schedport_solvers.cpsat.encoder import Encoder
from schedport_solvers.cpsat.model import SatModel
from schedport_solvers.cpsat.scheduling.tasks import Demand, Task
from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain

Packing = c.NoOverlap | c.NoOverlapBoxes | c.Cumulative


def _starts(terms: c.Terms, encoder: Encoder) -> list[Affine]:
    starts = encoder.simples(terms)
    encoder.model.starts.update(index for start in starts for index, _ in start.pairs)
    return starts


@post.register
def _no_overlap(constraint: c.NoOverlap, encoder: Encoder) -> None:
    corners, sizes = [(x,) for x in constraint.origins], [(x,) for x in constraint.lengths]
    _boxes(corners, sizes, constraint.zero_ignored, encoder)


@post.register
def _no_overlap_boxes(constraint: c.NoOverlapBoxes, encoder: Encoder) -> None:
    _boxes(constraint.origins, constraint.lengths, constraint.zero_ignored, encoder)


def _boxes(
    origins: Sequence[c.Terms], lengths: Sequence[c.Terms], zero_ignored: bool, encoder: Encoder
) -> None:
    model, timeline, boxes = encoder.model, encoder.timeline, []
    for corner, extents in zip(origins, lengths, strict=True):
        starts, sizes = _starts(corner, encoder), encoder.simples(extents)
        present = model.all_of([model.holds(size, "ne", 0) for size in sizes]) if zero_ignored else TRUE
        if present != FALSE:
            boxes.append([Task(start, size, present) for start, size in zip(starts, sizes, strict=True)])
    if len(boxes) < 2:
        return
    shortest = min((model.bounds(side.length)[0] for box in boxes for side in box), default=0)
    if len(boxes[0]) == 1 and shortest >= 0:
        timeline.no_overlap([box[0] for box in boxes])
    elif len(boxes[0]) == 2 and shortest >= (0 if zero_ignored else 1):
        xs, ys = ([timeline.interval(box[axis]) for box in boxes] for axis in (0, 1))
        model.add("no_overlap_2d", f"x_intervals:{xs} y_intervals:{ys}")
    else:
        for first, second in combinations(boxes, 2):
            sides = [*zip(first, second, strict=True), *zip(second, first, strict=True)]
            apart = [model.holds(a.start + a.length, "le", b.start) for a, b in sides]
            model.clause(apart, tuple(side.present for side in (*first, *second)))


@post.register
def _cumulative(constraint: c.Cumulative, encoder: Encoder) -> None:
    model, (operator, limit) = encoder.model, constraint.condition
    starts = _starts(constraint.origins, encoder)
    lengths, heights = encoder.simples(constraint.lengths), encoder.simples(constraint.heights)
    demands = [
        (Task(start, length, model.holds(length, "gt", 0)), height)
        for start, length, height in zip(starts, lengths, heights, strict=True)
        if model.bounds(length)[1] > 0 and height != constant(0)
    ]
    encoder.meet(constant(0), constraint.condition)  # the load where no task runs
    consuming = all(model.bounds(height)[0] >= 0 for _, height in demands)
    if consuming and operator in ("le", "lt") and not isinstance(limit, Domain):
        capacity = encoder.value(limit) - int(operator == "lt")
        encoder.timeline.cumulative(demands, model.simple(arithmetic.maximum(model, [capacity, constant(0)])))
        return
    for task, _ in demands:
        for moment in (task.start, task.start + task.length):
            encoder.meet(_load(model, demands, moment), constraint.condition, (task.present,))


def _load(model: SatModel, demands: Sequence[Demand], moment: Affine) -> Affine:
    parts = []
    for task, height in demands:
        begun = model.holds(task.start, "le", moment)
        running = model.all_of([task.present, begun, model.holds(task.start + task.length, "gt", moment)])
        parts.append((1, model.choice(running, height, constant(0))))
    return weighted_sum(parts)
