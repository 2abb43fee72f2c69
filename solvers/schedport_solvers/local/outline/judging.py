"""Whether a solution keeps every rule of an outline. Nothing is printed that has not passed here."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from operator import itemgetter

from sched_model.constructs.base import FORBIDDEN
from schedport_solvers.local.outline.parts import NONE, Mode, NeighbourOf, Outline, Ranges, Solution
from schedport_solvers.local.outline.pricing import Visit, chosen_modes, machine_orders
from schedport_solvers.local.outline.segments import state_faults


def find_fault(outline: Outline, solution: Solution) -> str | None:
    """Describe the first rule that the solution breaks, or return None when it is valid."""
    return next(_faults(outline, solution), None)


def first_met(ranges: Ranges, start: int, end: int) -> tuple[int, int] | None:
    """Return the first range with `first < end` and `start <= last`, or None."""
    index = bisect_left(ranges, start, key=itemgetter(1))
    return ranges[index] if index < len(ranges) and ranges[index][0] < end else None


def fits_mode(outline: Outline, mode: Mode, start: int, end: int) -> bool:
    """Whether a present mode allows these times, whatever the other tasks do."""
    length = end - start
    if not (mode.start[0] <= start <= mode.start[1] and mode.end[0] <= end <= mode.end[1]):
        return False
    size = (
        length if mode.calendar == NONE else outline.calendars[mode.calendar].work_of(start, end, mode.work)
    )
    if size is None or not mode.length[0] <= length <= mode.length[1]:
        return False
    closures = (
        (mode.closed_starts, start, start + 1),
        (mode.closed_ends, end, end + 1),
        (mode.breaks, start, end),
    )
    for closed, since, until in closures:
        if closed != NONE and first_met(outline.closed[closed], since, until):
            return False
    for field, first, step in mode.strides:
        if ({"start": start, "end": end, "length": length, "size": size}[field] - first) % step:
            return False
    return True


def _faults(outline: Outline, solution: Solution) -> Iterator[str]:
    chosen = chosen_modes(outline, solution)
    for task, (mode, start, end) in enumerate(zip(chosen, solution.starts, solution.ends, strict=True)):
        if mode.intervals and not fits_mode(outline, mode, start, end):
            yield f"task {task} cannot run on [{start}, {end}) in mode {solution.modes[task]}"
    yield from _choice_faults(outline, solution, chosen)
    yield from _timing_faults(outline, solution)
    orders = machine_orders(outline, solution)
    for machine, order in enumerate(orders):
        yield from _machine_faults(outline, machine, order)
    yield from _order_faults(outline, solution, orders)
    yield from _level_faults(outline, solution, chosen)
    yield from state_faults(outline, solution, chosen)


def _choice_faults(outline: Outline, solution: Solution, chosen: list[Mode]) -> Iterator[str]:
    left = list(outline.budgets)
    for mode in chosen:
        for budget, amount in mode.spending:
            left[budget] -= amount
    yield from (f"budget {budget} is overspent" for budget, amount in enumerate(left) if amount < 0)
    for group in outline.ties:
        if len(set(map(solution.takes, group))) > 1:
            yield f"only some of {group} are taken"


def _timing_faults(outline: Outline, solution: Solution) -> Iterator[str]:
    takes, time = solution.takes, solution.time
    for lag in outline.lags:
        if time(lag.before) + lag.delay > time(lag.after) and takes(lag.before) and takes(lag.after):
            yield f"{lag} is missed"
    for main, members in outline.spans:
        tasks = [member.task for member in members if takes(member)]
        if bool(tasks) != takes(main):
            yield f"task {main.task} is not present together with what it spans"
        elif tasks:
            hull = min(solution.starts[task] for task in tasks), max(solution.ends[task] for task in tasks)
            if hull != (solution.starts[main.task], solution.ends[main.task]):
                yield f"task {main.task} does not span {hull}"


def _machine_faults(outline: Outline, number: int, order: list[Visit]) -> Iterator[str]:
    for earlier, later in pairwise(order):
        if earlier.end > later.start:
            yield f"tasks {earlier.task} and {later.task} overlap on machine {number}"
    machine = outline.machines[number]
    if machine.setups == NONE:
        return
    setups = outline.matrices[machine.setups]
    binding: dict[int, Visit] = {}  # of each type, the latest task so far
    for later in order:
        for earlier in binding.values():
            gap = setups[earlier.type][later.type]
            if gap == FORBIDDEN or earlier.end + gap > later.start:
                yield f"no setup fits between tasks {earlier.task} and {later.task} on machine {number}"
        if machine.is_direct:
            binding.clear()
        binding[later.type] = later


def _order_faults(outline: Outline, solution: Solution, orders: list[list[Visit]]) -> Iterator[str]:
    if not (
        outline.shared_orders or outline.adjacencies or outline.neighbour_lengths or outline.neighbour_lags
    ):
        return
    places = [{visit.task: place for place, visit in enumerate(order)} for order in orders]
    takes = solution.takes
    for machines, jobs in outline.shared_orders:
        taken = [job for job in jobs if all(map(takes, job))]
        rows = sorted([places[m][part.task] for m, part in zip(machines, job, strict=True)] for job in taken)
        if any(a > b for one, two in pairwise(rows) for a, b in zip(one, two, strict=True)):
            yield f"machines {machines} do not share an order"
    for machine, first, second in outline.adjacencies:
        if takes(first) and takes(second) and places[machine][first.task] + 1 != places[machine][second.task]:
            yield f"task {second.task} does not come right after task {first.task}"

    def visit_of(neighbour: NeighbourOf) -> Visit | None:
        machine, anchor, forward = neighbour
        place = places[machine][anchor.task] + (1 if forward else -1) if takes(anchor) else NONE
        return orders[machine][place] if 0 <= place < len(orders[machine]) else None

    for rule in (rule for rule in outline.neighbour_lengths if takes(rule.subject)):
        task, size = rule.subject.task, rule.boundary if takes(rule.neighbour.anchor) else rule.absent
        if visit := visit_of(rule.neighbour):
            size = rule.by_type[visit.type]
        mode = rule.applied(outline.tasks[task][solution.modes[task]], size)
        if mode is None or not fits_mode(outline, mode, solution.starts[task], solution.ends[task]):
            yield f"task {task} does not have the size {size}"
    for point, neighbour, delay, boundary, absent in outline.neighbour_lags:
        other = boundary if takes(neighbour.anchor) else absent
        if visit := visit_of(neighbour):
            other = visit.start if neighbour.forward else visit.end
        room = other - solution.time(point) if neighbour.forward else solution.time(point) - other
        if takes(point) and room < delay:
            yield f"task {point.task} is too close to the neighbour of task {neighbour.anchor.task}"


def _level_faults(outline: Outline, solution: Solution, chosen: list[Mode]) -> Iterator[str]:
    changes: list[dict[int, int]] = [defaultdict(int) for _ in outline.levels]
    for mode, start, end in zip(chosen, solution.starts, solution.ends, strict=True):
        for level, during, after in mode.loads:
            changes[level][start] += during
            changes[level][end] += after - during
    profiles = []
    for number, level_changes in enumerate(changes):
        limits = {limit.time: limit for limit in outline.levels[number].limits}
        times, heights, height, limit = sorted({*level_changes, *limits}), [], 0, limits[0]
        for time in times:
            height, limit = height + level_changes[time], limits.get(time, limit)
            heights.append(height + limit.base)
            if not limit.least <= height <= limit.most:
                yield f"level {number} is out of its limits at time {time}"
        profiles.append((times, heights))
    for task, (mode, start, end) in enumerate(zip(chosen, solution.starts, solution.ends, strict=True)):
        for level, least, most in mode.guards if start < end else ():
            times, heights = profiles[level]
            met = heights[bisect_right(times, start) - 1 : bisect_left(times, end)]
            if min(met) < least or max(met) > most:
                yield f"level {level} is out of its limits while task {task} runs"
