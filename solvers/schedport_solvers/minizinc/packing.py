"""Constraints on tasks, boxes and bins. A global is used only where it means just what XCSP3 does."""

from collections.abc import Sequence
from itertools import combinations

from schedport_solvers.minizinc.expressions import Expression, any_of, compared, hull
from schedport_solvers.minizinc.model import Model
from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain
from schedport_xcsp.terms import Term, op


def _ends(model: Model, origins: c.Terms, lengths: c.Terms) -> list[Expression]:
    return model.terms.numbers(op("add", *pair) for pair in zip(origins, lengths, strict=True))


def no_overlap(model: Model, k: c.NoOverlap) -> None:
    origins, lengths = model.terms.numbers(k.origins), model.terms.numbers(k.lengths)
    _ends(model, k.origins, k.lengths)  # refuses an end that overflows
    if len(origins) < 2:
        return
    # Gecode's `disjunctive_strict` lets a task of length 0 lie inside another.
    if hull(lengths)[0] >= (0 if k.zero_ignored else 1):
        model.post_global("disjunctive", origins, lengths)
    else:
        _post_pairs(model, [(term,) for term in k.origins], [(term,) for term in k.lengths], k.zero_ignored)


def no_overlap_boxes(model: Model, k: c.NoOverlapBoxes) -> None:
    origins = [model.terms.numbers(axis) for axis in zip(*k.origins, strict=True)]
    lengths = [model.terms.numbers(axis) for axis in zip(*k.lengths, strict=True)]
    if len(origins) == 2 and all(hull(axis)[0] > 0 for axis in lengths):
        for corner, size in zip(k.origins, k.lengths, strict=True):
            _ends(model, corner, size)
        model.post_global("diffn", *origins, *lengths)
    else:
        _post_pairs(model, k.origins, k.lengths, k.zero_ignored)


def _post_pairs(model: Model, origins: Sequence[c.Terms], lengths: Sequence[c.Terms], ignoring: bool) -> None:
    zero, boxes = model.terms.number(0), []
    for corner, size in zip(origins, lengths, strict=True):
        flat = [compared("eq", side, zero) for side in model.terms.numbers(size) if side.lo <= 0 <= side.hi]
        boxes.append((model.terms.numbers(corner), _ends(model, corner, size), flat if ignoring else []))
    for (a, a_ends, a_flat), (b, b_ends, b_flat) in combinations(boxes, 2):
        apart = [compared("le", end, start) for end, start in zip(a_ends + b_ends, b + a, strict=True)]
        model.post(any_of([*a_flat, *b_flat, *apart]))


def cumulative(model: Model, k: c.Cumulative) -> None:
    accepts = model.tester(k.condition)
    model.post(accepts(model.terms.number(0)))
    _ends(model, k.origins, k.lengths)
    heights = model.terms.numbers(k.heights)
    if not heights:
        return
    capacity = _capacity(k.condition, sum(height.hi for height in heights))
    if capacity is None or hull(heights)[0] < 0:
        _post_loads_at_events(model, k)
        return
    lengths, demands = [], []
    for length, height in zip(k.lengths, k.heights, strict=True):
        # Solvers differ on a task that takes no time, unless it also takes no resource.
        least = model.terms.number(length).lo
        lengths.append(model.terms.number(length if least >= 0 else op("max", length, 0)))
        demands.append(model.terms.number(height if least > 0 else op("mul", op("gt", length, 0), height)))
    model.terms.total(demands)
    model.post_global(
        "cumulative", model.terms.numbers(k.origins), lengths, demands, model.terms.number(capacity).text
    )


def _capacity(condition: c.Condition, highest: int) -> Term | None:
    """Return the upper limit that the condition amounts to for loads of 0 and more, if it is one."""
    relation, operand = condition
    if not isinstance(operand, Domain):
        return {"le": operand, "lt": op("sub", operand, 1)}.get(relation)
    if relation == "in" and len(operand.ranges) == 1 and 0 in operand:
        return min(operand.hi, highest)
    return None


def _post_loads_at_events(model: Model, k: c.Cumulative) -> None:
    """The load changes only where a task starts or ends."""
    ends = [op("add", *pair) for pair in zip(k.origins, k.lengths, strict=True)]
    for time in dict.fromkeys([*k.origins, *ends]):
        shares = [
            op("mul", height, op("and", op("le", origin, time), op("lt", time, end)))
            for origin, end, height in zip(k.origins, ends, k.heights, strict=True)
        ]
        model.post_condition(model.terms.total(model.terms.numbers(shares)), k.condition)


def bin_packing(model: Model, k: c.BinPacking) -> None:
    def load(number: Term) -> Expression:
        shares = [op("mul", size, op("eq", item, number)) for item, size in zip(k.bins, k.sizes, strict=True)]
        return model.terms.total(model.terms.numbers(shares))

    bins = model.terms.numbers(k.bins)
    for number, condition in enumerate(k.conditions):
        model.post_condition(load(number), condition)
    if k.condition is None:
        return
    accepts, (relation, limit) = model.tester(k.condition), k.condition
    lo, hi = hull(bins) if bins else (0, -1)
    if hi - lo >= 2 * len(bins):  # far more bins than items, so look at the bin of each item
        for item in k.bins:
            model.post(accepts(load(item)))
        return
    empty_is_fine = relation == "le" and isinstance(limit, int) and limit >= 0
    for number in range(lo, hi + 1):
        unused = [] if empty_is_fine else [model.terms.test(op("notin", number, op("set", *k.bins)))]
        model.post(any_of([accepts(load(number)), *unused]))
