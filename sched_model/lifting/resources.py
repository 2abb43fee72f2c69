"""Resources as machines, and as limits on a cumulative function."""

from collections import defaultdict
from typing import NamedTuple

from sched_model.building import add
from sched_model.constructs.levels import LevelLimit, Piece, Profile
from sched_model.lifting.draft import Draft, Stint, stated_at
from sched_model.lifting.machines import Machines
from sched_model.lifting.statement import Resource, Statement
from sched_model.lifting.uses import Use
from schedport_xcsp.constraints import Condition
from schedport_xcsp.domains import Domain
from schedport_xcsp.linear import linear_form
from schedport_xcsp.terms import Term


class _Load(NamedTuple):
    stint: Stint
    height: Term
    lane: int


def add_resource(
    resource: Resource, uses: list[Use], statement: Statement, draft: Draft, machines: Machines
) -> bool:
    """State a resource with constructs, and say whether that was possible."""
    loads = [load for use in uses for load in _loads(use, resource, statement)]
    if not all(load.stint.is_possible for load in loads):
        return False
    # A task that stands twice on a machine has to avoid itself, which a sequence cannot say.
    has_twins = len({(load.stint, load.lane) for load in loads}) < len(loads)
    if resource.condition is not None and (has_twins or not _is_unary(loads, resource.condition)):
        if (limits := _limits(resource.condition)) is None:
            return False
        pieces = tuple([Piece("pulse", draft.interval_of(stint), height) for stint, height, _ in loads])
        draft.rules.append(LevelLimit(Profile(pieces), *limits, **stated_at([resource.origin])))
        return True
    if has_twins:
        return False
    lanes: dict[int, list[int]] = defaultdict(list)
    for stint, _, lane in loads:
        lanes[lane].append(draft.interval_of(stint))
    for lane in sorted(lanes):
        machines.add(lanes[lane], resource.zero_ignored, [resource.origin])
    return True


def _loads(use: Use, resource: Resource, statement: Statement) -> list[_Load]:
    """Return one load if the use is alike in all modes, and else one for each mode in which it counts."""
    task, offsets, lengths, heights, lanes = use
    modes = [
        mode
        for mode in task.modes
        if heights[mode] != 0 and (lengths is None or lengths[mode] > 0 or not resource.zero_ignored)
    ]

    def own_length(mode: int) -> int | None:
        if lengths is None or (
            task.lengths is not None and offsets[mode] == 0 and lengths[mode] == task.lengths[mode]
        ):
            return None
        return lengths[mode]

    shapes = [(offsets[mode], own_length(mode), heights[mode], lanes[mode]) for mode in modes]
    if len(modes) == task.choice.size and len(set(shapes)) == 1:
        offset, length, height, lane = shapes[0]
        flag, height = (1, height) if task.is_given else _flag_and_height(height, statement)
        return [_Load(Stint(task, None, offset, length, flag), height, lane)]
    return [
        _Load(Stint(task, mode, offset, length), height, lane)
        for mode, (offset, length, height, lane) in zip(modes, shapes, strict=True)
    ]


def _flag_and_height(height: Term, statement: Statement) -> tuple[Term, Term]:
    """A height of `3 * flag` is a height of 3 on an interval that is present when the flag is 1."""
    if not isinstance(height, int):
        weights, constant = linear_form(height)
        if len(weights) == 1 and constant == 0 and statement.is_flag(next(iter(weights))):
            return next(iter(weights.items()))
    return 1, height


def _limits(condition: Condition) -> tuple[Term | None, Term | None] | None:
    """Return the least and the greatest level, if the condition is no more than those."""
    relation, operand = condition
    if isinstance(operand, Domain):
        return operand.ranges[0] if relation == "in" and len(operand.ranges) == 1 else None
    return {
        "le": (None, operand),
        "lt": (None, add(operand, -1)),
        "ge": (operand, None),
        "gt": (add(operand, 1), None),
        "eq": (operand, operand),
    }.get(relation)


def _is_unary(loads: list[_Load], condition: Condition) -> bool:
    """Say whether each load fits by itself, and no two fit together."""
    least, most = _limits(condition) or (None, None)
    heights = sorted(load.height for load in loads if isinstance(load.height, int))
    if least is not None or not isinstance(most, int) or not heights or len(heights) < len(loads):
        return False
    return heights[0] > 0 and heights[-1] <= most and (sum(heights[:2]) > most or most == 1)
