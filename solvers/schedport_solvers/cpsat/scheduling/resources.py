"""`noOverlap` and `cumulative`."""

from collections.abc import Sequence
from itertools import combinations

from schedport_solvers.cpsat import arithmetic, ranges
from schedport_solvers.cpsat.affine import FALSE, TRUE, Affine, Literal, constant, weighted_sum
from schedport_solvers.cpsat.encoder import Encoder
from schedport_solvers.cpsat.model import Model
from schedport_solvers.cpsat.scheduling.tasks import Task, Timeline
from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain

Resource = c.NoOverlap | c.NoOverlapBoxes | c.Cumulative


def post_resource(constraint: Resource, encoder: Encoder, timeline: Timeline) -> None:
    match constraint:
        case c.NoOverlap(origins, lengths, zero_ignored):
            _no_overlap([(x,) for x in origins], [(x,) for x in lengths], zero_ignored, encoder, timeline)
        case c.NoOverlapBoxes(corners, sizes, zero_ignored):
            _no_overlap(corners, sizes, zero_ignored, encoder, timeline)
        case c.Cumulative():
            _cumulative(constraint, encoder, timeline)


def _no_overlap(
    origins: Sequence[c.Terms],
    lengths: Sequence[c.Terms],
    zero_ignored: bool,
    encoder: Encoder,
    timeline: Timeline,
) -> None:
    model, boxes = encoder.model, []
    for corner, sizes in zip(map(encoder.simples, origins), map(encoder.simples, lengths), strict=True):
        counts = model.all_of([model.holds(size, "ne", 0) for size in sizes]) if zero_ignored else TRUE
        if counts != FALSE:
            boxes.append([Task(start, size, counts) for start, size in zip(corner, sizes, strict=True)])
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


def _cumulative(constraint: c.Cumulative, encoder: Encoder, timeline: Timeline) -> None:
    model = encoder.model
    starts, lengths, heights = map(
        encoder.simples, (constraint.origins, constraint.lengths, constraint.heights)
    )
    tasks = [Task(x, size, model.holds(size, "gt", 0)) for x, size in zip(starts, lengths, strict=True)]
    demands = [(task, height) for task, height in zip(tasks, heights, strict=True) if task.present != FALSE]
    operator, limit = constraint.condition
    if (
        operator in ("le", "lt")
        and not isinstance(limit, Domain)
        and all(model.bounds(h)[0] >= 0 for h in heights)
    ):
        capacity = encoder.value(limit) - int(operator == "lt")
        model.compare(capacity, "ge", 0)
        _capacity(timeline, demands, model.simple(arithmetic.maximum(model, [capacity, constant(0)])))
        return
    for task, _ in demands:
        for moment in (task.start, task.start + task.length):
            encoder.meet(_load(model, demands, moment), constraint.condition, (task.present,))


def _load(model: Model, demands: Sequence[tuple[Task, Affine]], moment: Affine) -> Affine:
    def running(task: Task) -> Literal:
        begun, over = (
            model.holds(task.start, "le", moment),
            model.holds(task.start + task.length, "le", moment),
        )
        return model.all_of([begun, ~over])

    return weighted_sum((1, model.choice(running(task), height, constant(0))) for task, height in demands)


def _capacity(timeline: Timeline, demands: Sequence[tuple[Task, Affine]], capacity: Affine) -> None:
    """A height of 0 or one constant is an optional task. Tasks that exclude each other are a machine."""
    model, sharpened = timeline.model, []
    for task, height in demands:
        lo, hi = model.bounds(height)
        if lo == 0 and len(height.pairs) == 1 and ranges.size(model.domains[height.pairs[0][0]]) == 2:
            task = task._replace(present=model.all_of([task.present, model.holds(height, "eq", hi)]))
            height = constant(hi)
        if hi > 0:
            sharpened.append((task, height))
    if not capacity.pairs and all(
        not h.pairs and h.constant <= capacity.constant < 2 * h.constant for _, h in sharpened
    ):
        timeline.no_overlap([task for task, _ in sharpened])
    else:
        timeline.cumulative(sharpened, capacity)
