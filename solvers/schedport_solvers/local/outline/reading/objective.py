"""Split the objective into peaks, time costs, and the costs of modes and of successions."""

from collections.abc import Iterator
from contextlib import suppress

from sched_model.names import field_of
from schedport_solvers.local.outline.evaluation import NoValue, objective_term
from schedport_solvers.local.outline.parts import END, NONE, START, Outline, Peak, Point, Reach, TimeCost
from schedport_solvers.local.outline.reading.curves import pieces_of, time_costs
from schedport_solvers.local.outline.reading.draft import Draft
from schedport_solvers.local.outline.reading.successions import Successions
from schedport_solvers.local.outline.reading.terms import (
    by_start,
    fields_by_task,
    period_overlapped,
    seen_in,
    simplified,
    time_name,
    time_of,
    views_of,
)
from schedport_xcsp.linear import linear_form, linear_sum
from schedport_xcsp.terms import Op, Term, names_in


def read_objective(draft: Draft) -> None:
    outline, objective = draft.outline, draft.model.objective
    outline.prices_exactly = False
    if objective and (term := objective_term(objective)) is not None:
        with suppress(NoValue):
            _read_sum(draft, simplified(draft, term), 1 if objective.minimize else -1)
    for modes in outline.tasks:
        least = min([mode.cost for mode in modes])
        outline.constant += least
        for mode in modes:
            mode.cost -= least
    outline.time_costs = _merged(outline.time_costs)
    _read_lone_cost_as_peak(outline)
    if not (outline.prices_exactly or _has_costs(outline)):
        # Short schedules are the likeliest to meet every limit, and to suit an objective that is unknown.
        presences = [tuple(range(len(modes) - modes[-1].is_absent)) for modes in outline.tasks]
        reaches = [Reach(Point(task, END, modes), 0) for task, modes in enumerate(presences) if modes]
        outline.peaks.append(Peak(1, 0, tuple(reaches)))


def _has_costs(outline: Outline) -> bool:
    has_successions = any(machine.costs != NONE for machine in outline.machines)
    has_modes = any(mode.cost for task in outline.tasks for mode in task)
    return bool(outline.peaks or outline.time_costs or has_successions or has_modes)


def _read_sum(draft: Draft, term: Term, sign: int) -> None:
    outline, successions = draft.outline, Successions(draft)
    weights, outline.constant = linear_sum([(sign, term)])
    outline.prices_exactly = True
    for part, weight in weights.items():
        try:
            fields = fields_by_task(draft, part)
            if fields is not None and len(fields) == 1:
                _read_task_cost(draft, part, weight, *fields.popitem())
            elif not successions.absorb(part, weight):
                outline.peaks.append(_peak(draft, part, weight))
        except NoValue:
            outline.prices_exactly = False
    successions.finish()


def _read_task_cost(draft: Draft, term: Term, weight: int, task: int, names: list[str]) -> None:
    """Absorb a cost that depends on one task. Raises `NoValue`."""
    for view, modes in views_of(draft, task, names):
        weights, constant = linear_sum([(weight, seen_in(draft, term, view))])
        for mode in modes:
            draft.outline.tasks[task][mode].cost += constant
        for part, factor in weights.items():
            for single, own_modes in _by_one_time(draft, part, task, modes):
                name, point = _lone_time(single, own_modes)
                fixed, costs = time_costs(pieces_of(Op("mul", (factor, single)), name), point)
                draft.outline.time_costs += costs
                for mode in own_modes:
                    draft.outline.tasks[task][mode].cost += fixed


def _by_one_time(
    draft: Draft, term: Term, task: int, modes: tuple[int, ...]
) -> Iterator[tuple[Term, tuple[int, ...]]]:
    """Split a cost into some that each depend on the start or on the end, with the modes that pay them."""
    if len(set(names_in(term))) == 1:
        yield term, modes
    elif period := period_overlapped(term, task):
        # The overlap is the part of the period that has passed by the end, less that by the start.
        for side, sign in (END, 1), (START, -1):
            passed = Op("min", (Op("max", (time_name(task, side), period[0])), period[1]))
            yield Op("mul", (sign, passed)), modes
    else:
        for mode in modes:
            shortest, longest = draft.outline.tasks[task][mode].length
            if shortest < longest:
                raise NoValue
            yield by_start(term, task, shortest), (mode,)


def _lone_time(term: Term, modes: tuple[int, ...]) -> tuple[str, Point]:
    name, *others = set(names_in(term))
    if others or (time := time_of(name)) is None:
        raise NoValue
    return name, Point(*time, modes)


def _peak(draft: Draft, term: Term, weight: int) -> Peak:
    """Read a maximum of times. Raises `NoValue`."""
    reaches: list[Reach] = []
    certain, possible = [], []  # values that the maximum always reaches, and those that it may reach
    for part, sign, offset in _maximised(term, 1 if weight > 0 else -1, 0):
        if isinstance(part, int):
            certain.append(sign * part + offset)
            continue
        cases = list(_cases(draft, part, sign))
        floors = [floor + offset for floor, _ in cases]
        certain.append(min(floors))
        possible += [floor + offset for floor, reach in cases if reach is None or floor > reach.offset]
        reaches += [Reach(reach.point, reach.offset + offset) for _, reach in cases if reach]
    if max(possible, default=max(certain)) > max(certain):
        raise NoValue
    return Peak(abs(weight), max(certain), tuple(reach for reach in reaches if reach.point.modes))


def _maximised(term: Term, sign: int, offset: int) -> Iterator[tuple[Term, int, int]]:
    """Yield the `(part, sign, offset)` whose greatest `sign * part + offset` is that of the term."""
    if isinstance(term, Op) and term.name == ("max" if sign > 0 else "min"):
        for operand in term.args:
            yield from _maximised(operand, sign, offset)
        return
    weights, constant = linear_form(term) if isinstance(term, Op) else ({term: 1}, 0)
    if len(weights) == 1 and term not in weights and abs(factor := sum(weights.values())) == 1:
        yield from _maximised(next(iter(weights)), sign * factor, offset + sign * constant)
    else:
        yield term, sign, offset


def _cases(draft: Draft, term: Term, sign: int) -> Iterator[tuple[int, Reach | None]]:
    """For each group of modes, yield `sign * term` as the greater of a floor and a reach."""
    field = field_of(term) if isinstance(term, str) else None
    if sign > 0 and field and field[1] == "end" and not draft.model.intervals[field[0]].optional:
        yield 0, Reach(draft.point(field[0], END), 0)  # the usual case, in short
        return
    fields = fields_by_task(draft, term)
    if fields is None or len(fields) != 1:
        raise NoValue
    for view, modes in views_of(draft, *fields.popitem()):
        left = seen_in(draft, Op("mul", (sign, term)), view)
        if isinstance(left, int):
            yield left, None
            continue
        name, point = _lone_time(left, modes)
        floor, costs = time_costs(pieces_of(left, name), point)
        if costs and (len(costs) > 1 or costs[0][2:] != (0, 1, 0)):
            raise NoValue
        yield floor, Reach(point, floor - costs[0].due) if costs else None


def _merged(costs: list[TimeCost]) -> list[TimeCost]:
    """Add up the costs that have the same point and the same due date."""
    totals: dict[tuple[Point, int], TimeCost] = {}
    for point, due, early, tardy, late in costs:
        known = totals.get((point, due), TimeCost(point, due))
        totals[point, due] = TimeCost(point, due, known.early + early, known.tardy + tardy, known.late + late)
    return [cost for cost in totals.values() if any(cost[2:])]


def _read_lone_cost_as_peak(outline: Outline) -> None:
    """The end of a final task is a makespan, and engines are to see it as one."""
    costs = outline.time_costs
    if outline.peaks or len({(cost.point.task, *cost[2:]) for cost in costs}) != 1:
        return
    modes = [mode for cost in costs for mode in cost.point.modes]
    if len(set(modes)) == len(modes) and costs[0].tardy > 0 and not (costs[0].early or costs[0].late):
        outline.peaks = [Peak(costs[0].tardy, 0, tuple(Reach(cost.point, -cost.due) for cost in costs))]
        outline.time_costs = []
